"""The run folder tells the truth about what made its results."""

import hashlib
import json
import os
import re
import shutil

import pandas as pd
import pytest
from helpers import (
    METACHRON,
    OF_WAVES,
    ROOT,
    UNCHECKED_TABLES,
    append,
    configured,
    insert,
    planned,
    rows,
    run,
    snakemake,
)

from metachron.pipeline.fingerprints import of_user_data

KEEPS_TO_ONE_THREAD = "import numba\nassert numba.get_num_threads() == 1\n"


def test_a_large_file_is_hashed_again_only_when_it_has_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reads, plain = [], hashlib.file_digest
    monkeypatch.setattr(hashlib, "file_digest", lambda *arguments: reads.append(1) or plain(*arguments))
    (video := tmp_path / "v.tif").write_bytes(bytes(5_000_000))
    first, written = of_user_data(["v.tif"]), video.stat()
    assert of_user_data(["v.tif"]) == first and len(reads) == 1
    video.write_bytes(b"1" + bytes(4_999_999))
    os.utime(video, ns=(written.st_atime_ns, written.st_mtime_ns))
    assert of_user_data(["v.tif"]) != first


@pytest.mark.slow
def test_a_copied_folder_is_kept_for_the_same_config_and_remade_for_another(tmp_path):
    snakemake(tmp_path, "waves", *configured(tmp_path, UNCHECKED_TABLES))
    other = tmp_path / "elsewhere"
    shutil.copytree(tmp_path / "results" / "default", other / "results" / "b")
    os.utime(other / "results" / "b" / "friction" / "pairs.csv")  # as if it had been copied last
    arguments = ["waves", *configured(other, UNCHECKED_TABLES, run="b")]
    assert "Nothing to be done" in snakemake(other, *arguments)
    assert "run: b" in (other / "results" / "b" / "config.yaml").read_text()
    snakemake(other, *arguments, "--config", "lattice={size: [4, 4]}")
    assert rows(other, "b") == 16


@pytest.mark.slow
def test_a_change_in_the_code_or_the_users_file_reruns_what_uses_it(tmp_path, checkout):
    copy, workflow = checkout
    library = copy / "src" / "metachron"
    shutil.copytree(UNCHECKED_TABLES, tmp_path / "tables")
    arguments = ["waves", *configured(tmp_path, "tables")]

    def recorded():
        return json.loads((tmp_path / "results" / "default" / "provenance.json").read_text())["library"]

    workflow(*arguments)
    first = recorded()
    append(library / "stokes" / "kernels.py", "CHANGED = 1\n")
    append(library / "base" / "progress.py", "# only a comment\n")
    assert "Nothing to be done" in workflow(*arguments, "-n")
    append(library / "analysis" / "waves.py", "CHANGED = 1\n")
    assert planned(workflow(*arguments, "-n")) == OF_WAVES
    append(library / "pipeline" / "build.py", "CHANGED = 1\n")
    assert planned(workflow(*arguments, "-n")) == {"ready_tables", *OF_WAVES}
    workflow(*arguments)
    assert recorded() != first
    append(tmp_path / "tables" / "self.csv", "# changed\n")
    assert planned(workflow(*arguments, "-n")) == {"ready_tables", *OF_WAVES}


def test_renaming_an_offsets_folder_changes_the_fingerprint(tmp_path):
    (folder := tmp_path / "t=18_0_0.0 a=0_0").mkdir()
    (folder / "g12_ft.dat").write_text("n1 n2 coeff")
    before = of_user_data([str(tmp_path)])
    folder.rename(tmp_path / "t=36_0_0.0 a=0_0")
    assert of_user_data([str(tmp_path)]) != before


@pytest.mark.slow
def test_a_stage_a_key_and_a_model_can_be_added_as_the_docs_say(tmp_path, checkout):
    copy, workflow = checkout
    library, text = copy / "src" / "metachron" / "pipeline", (ROOT / "docs" / "development.md").read_text()
    rule, script, key, model, entry = re.findall(r"```python\n(.*?)```", text.split("## Adding a stage")[1], re.DOTALL)
    append(copy / "workflow" / "rules" / "waves.smk", "\n\n" + rule)
    (copy / "scripts" / "waves" / "speeds.py").write_text(script + KEEPS_TO_ONE_THREAD)
    insert(library / "config.py", "class CouplingConfig(Section):\n", "    " + key)
    (library / "models" / "repulsive.py").write_text(model)
    insert(library / "config.py", '"a sine coupling",\n}\n', entry)
    small = "lattice={size: [4, 4]}"

    def spread(repulsion):
        keys = f"coupling={{model: repulsive, repulsion: {repulsion}}}"
        workflow("results/default/waves/speeds.csv", "--config", keys, small)
        return pd.read_csv(tmp_path / "results" / "default" / "waves" / "speeds.csv")["speed"].std()

    assert spread(0.2) == pytest.approx(2 * spread(0.1))


@pytest.mark.slow
def test_a_cluster_job_computes_the_config_that_it_was_submitted_with(tmp_path):
    """The mock queue edits the config, then runs the job."""
    mocks = {
        "sbatch": """sed -i 's/- 8/- 4/' c.yaml; echo "$@" >> submitted
            for word; do case "$word" in --wrap=*) bash -c "${word#--wrap=}" >> jobs.log 2>&1 </dev/null;; esac; done
            wc -l < submitted""",
        "srun": 'while [ "${1#-}" != "$1" ] || [ ! -x "$1" ]; do shift; done; exec "$@"',
        "sacct": "seq -f '%g|COMPLETED' $(wc -l < submitted)",
        "squeue": "true",
        "sacctmgr": "echo lab",
        "sinfo": "echo 'main*'",
        "scontrol": "true",
    }
    (tmp_path / "bin").mkdir()
    for name, body in mocks.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/bash\n{body}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    arguments = ["waves", *configured(tmp_path, UNCHECKED_TABLES), "--profile", ROOT / "profiles" / "slurm"]
    arguments += ["--slurm-init-seconds-before-status-checks", 1, "--latency-wait", 2]
    snakemake(tmp_path, *arguments, PATH=f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    assert "- 4" in (tmp_path / "c.yaml").read_text()
    assert rows(tmp_path) == 64
    assert "size: [8, 8]" in (tmp_path / "results" / "default" / "config.yaml").read_text()
    assert "-t 61 " in (tmp_path / "submitted").read_text()


@pytest.mark.slow
def test_both_commands_take_every_config_flag_as_typed(tmp_path):
    arguments = ["waves", *configured(tmp_path, UNCHECKED_TABLES), "--config", "run=1.10"]
    snakemake(tmp_path, *arguments, "--config", "lattice={size: [010, 2]}")
    assert rows(tmp_path, "1.10") == 20
    (tmp_path / "default").mkdir()
    run([METACHRON, "run", *arguments, "--config", "lattice.size=[2,2]"], tmp_path)
    assert rows(tmp_path, "1.10") == 4


@pytest.mark.slow
def test_results_of_an_earlier_config_are_named_and_kept_out_of_the_summary(tmp_path):
    arguments = configured(tmp_path, UNCHECKED_TABLES, basins={"trajectories": 4})
    assert "dominant wave" in snakemake(tmp_path, "results/default/basins/basins.csv", *arguments)
    output = snakemake(tmp_path, "waves", *arguments, "--config", "lattice={size: [4, 4]}")
    assert "dominant wave" not in output
    assert "files in basins/ are from an earlier config" in output
