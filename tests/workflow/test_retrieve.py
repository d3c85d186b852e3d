"""The authors' data come from git repositories, here local ones, and are checked by hash."""

import hashlib
import json
import shutil

import pandas as pd
import pytest
from helpers import ROOT, TEST_CONFIG, run, snakemake

from metachron import InputError
from metachron.pipeline.retrieve import DATASETS, Dataset, expected_hashes, retrieve


def committed(folder):
    """The folder as REPOSITORY@COMMIT, after which a later commit deletes everything."""
    git = ["git", "-c", "user.name=a", "-c", "user.email=a@b"]
    for words in (["init"], ["add", "."], ["commit", "-m", "data"]):
        run([*git, *words], folder)
    commit = run([*git, "rev-parse", "HEAD"], folder).strip()
    for words in (["rm", "-r", "."], ["commit", "-m", "later"]):
        run([*git, *words], folder)
    return f"{folder.as_uri()}@{commit}"


def test_the_listed_files_of_the_commit_are_retrieved_only_if_all_have_their_hashes(tmp_path):
    (data := tmp_path / "repository" / "data").mkdir(parents=True)
    for name in ("a b.dat", "c.dat", "unlisted.dat"):
        (data / name).write_text(name)
    source, dataset, folder = committed(data.parent), Dataset("traces", "data"), tmp_path / "out"
    hashes = {name: hashlib.sha256(name.encode()).hexdigest() for name in ("a b.dat", "c.dat")}
    for given, listed, message in [
        (source, hashes | {"c.dat": "0" * 64}, "c.dat is not the file that we know"),
        (source, hashes | {"d.dat": "0" * 64}, "has no data/d.dat"),
        (source[:-40] + "1" * 40, hashes, "did not give the commit"),
        (source[:-40] + "main", hashes, "REPOSITORY@COMMIT"),
    ]:
        with pytest.raises(InputError, match=f"retrieve.traces: .*{message}"):
            retrieve(given, dataset, listed, folder)
        assert not folder.exists()
    retrieve(source, dataset, hashes, folder)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {name: name for name in hashes}


def test_the_default_run_retrieves_nothing(tmp_path):
    assert "retrieve" not in snakemake(tmp_path, "--dry-run").replace(str(tmp_path), "")


@pytest.mark.slow
def test_the_shipped_config_retrieves_the_authors_traces_and_compares_with_their_tables(tmp_path, reference_data):
    sources = {}
    for name in ("paramecium-traces", "paramecium-shapes", "published-friction-all"):
        repository = tmp_path / DATASETS[name].key
        shutil.copytree(reference_data / name, repository / DATASETS[name].path, copy_function=shutil.copyfile)
        for folder in repository.glob("**/"):
            folder.chmod(0o755)
        sources[DATASETS[name].key] = committed(repository)
    arguments = ["--configfile", TEST_CONFIG, ROOT / "config" / "authors-traces.yaml"]
    arguments += ["--config", f"retrieve={json.dumps(sources)}"]
    assert "paramecium-traces was read as" in snakemake(tmp_path, "friction", "retrieve", *arguments)
    compared = pd.read_csv(tmp_path / "results" / "authors-traces" / "friction" / "comparison.csv")
    assert len(compared) == 5 and compared["difference"].max() < 0.1  # Γii and four offsets, on a coarse mesh
    copies = [path for path in (tmp_path / "results" / "authors-data").glob("p*/**/[!.]*") if path.is_file()]
    assert len(copies) == sum(len(expected_hashes(name)) for name in DATASETS) > 100
    for copy in copies:
        assert copy.read_bytes() == (reference_data / copy.relative_to(tmp_path / "results/authors-data")).read_bytes()
    assert "Nothing to be done" in snakemake(tmp_path, "friction", "retrieve", *arguments)
