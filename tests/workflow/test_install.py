"""The installed package outside the checkout."""

import sys
import sysconfig
import venv

import pandas as pd
import pytest
from helpers import METACHRON, ROOT, run

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_inits_and_runs_in_any_folder(tmp_path, stored, source):
    pip = [sys.executable, "-m", "pip"]
    if source == "wheel":
        run([*pip, "wheel", "--no-deps", ROOT], tmp_path)
    elif not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    home, work = tmp_path / "an env", tmp_path / "work"
    venv.create(home)
    run([*pip, "--python", home / "bin" / "python", "install", "--no-deps", package], tmp_path)
    # The dependencies are borrowed. A bare path does not load this checkout's own .pth file.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    work.mkdir()
    metachron, config = home / "bin" / "metachron", work / "config.yaml"
    run([metachron, "init"], work)
    assert "exists already" in run([metachron, "init"], work, ok=False)
    text = (
        config.read_text()
        .replace("size: [16, 16]", "size: [4, 4]")
        .replace("tables: null", f"tables: {stored}/friction")
    )
    config.write_text(text, encoding="utf-16")
    assert str(home) in run([metachron, "run", "waves", "beat", "--cores", "2"], work)
    assert len(pd.read_csv(work / "results" / "default" / "waves" / "waves.csv")) == 16
    assert (work / "results" / "default" / "figures" / "beat_fit.png").exists()
    assert "find_waves" in run([metachron, "run", "waves", "-n", "--profile", "slurm", "--config", "run=cluster"], work)

    run([metachron, "examples"], work)
    cells = work / "config" / "examples" / "cells.yaml"
    assert "cells.csv" in cells.read_text()
    edited = cells.read_text().replace("run: cells", "run: edited")
    cells.write_text(edited)
    assert "cells.yaml differs" in run([metachron, "examples"], work)
    assert "results/edited/tissue" in run([metachron, "run", "-n", "--verbose", "--configfile", cells], work)


def test_a_stage_runs_by_hand_lists_its_files_and_answers_to_its_earlier_name(tmp_path, stored):
    (tmp_path / "c.yaml").write_text("lattice: {size: [4, 4]}")
    assert "Files: model" in run([METACHRON, "stage", "waves/waves"], tmp_path)
    assert run([METACHRON, "stage", "tissue/follow"], tmp_path) == run(
        [METACHRON, "stage", "tissue/integrate"], tmp_path
    )
    stage = [
        METACHRON,
        "stage",
        "infinite/infinite",
        "--configfile",
        "c.yaml",
        f"model={stored / 'friction' / 'table.json'}",
    ]
    assert "needs the file 'infinite'" in run(stage, tmp_path, ok=False)
    run([*stage, "infinite=out.csv"], tmp_path)
    waves = pd.read_csv(tmp_path / "out.csv")
    assert 0 < waves["stable"].sum() < len(waves) and not list(tmp_path.glob("**/records"))
