"""What users wrote and stored with the first release keeps working, and gives the same numbers."""

import json
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, snakemake

RELEASE = ROOT / "tests" / "data" / "release1"


def test_a_program_of_the_first_release_prints_the_same_numbers(tmp_path):
    found = json.loads(run([sys.executable, RELEASE / "program.py", RELEASE / "kept"], tmp_path))
    for name, expected in json.loads((RELEASE / "program.json").read_text()).items():
        np.testing.assert_allclose(found[name], expected, rtol=1e-4, atol=1e-4, err_msg=name)


@pytest.mark.slow
def test_a_config_of_the_first_release_runs_in_its_old_folder_and_gives_the_same_tables(tmp_path):
    folder = shutil.copytree(RELEASE / "kept", tmp_path / "results" / "kept")
    snakemake(tmp_path, "waves", "basins", "disorder", "pumping", "--configfile", RELEASE / "config.yaml")
    for path in RELEASE.glob("kept/*/*.csv"):
        old, new = pd.read_csv(path), pd.read_csv(folder / path.relative_to(RELEASE / "kept"))
        if path.name == "trajectories.csv":  # a transient is chaotic, so its course hangs on rounding
            assert set(old) <= set(new)
            old = old.drop(columns=["order", "step", "cycles"])
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-3, atol=1e-4, obj=path.name)
    for path in RELEASE.glob("kept/**/*.json"):
        new = json.loads((folder / path.relative_to(RELEASE / "kept")).read_text())
        assert json.loads(path.read_text()).keys() <= new.keys()
