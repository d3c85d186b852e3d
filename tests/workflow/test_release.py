"""What users wrote and stored with earlier releases keeps working, and gives the same numbers."""

import json
import runpy
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, snakemake

from metachron import Carpet, read_tissue
from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.carpet.state import Trajectory
from metachron.files.stored import read_arrays, read_json

RELEASE = ROOT / "tests" / "data" / "release1"
SECOND = ROOT / "tests" / "data" / "release2"
THIRD = ROOT / "tests" / "data" / "release3"
FOURTH = ROOT / "tests" / "data" / "release4"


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
        if "kind" in old:  # that release gave the waves on the zone's edge the direction of one alias
            is_tied = new["kind"].isin(["antiphase", "ambiguous"])
            assert np.all(np.hypot(new["kx_per_um"], new["ky_per_um"])[is_tied] > 0.2)
            names = [name for name in ("kind", "direction_deg") if name in old]
            old.loc[is_tied, names] = new.loc[is_tied, names]
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-3, atol=1e-4, obj=path.name)
    for path in RELEASE.glob("kept/**/*.json"):
        new = json.loads((folder / path.relative_to(RELEASE / "kept")).read_text())
        assert json.loads(path.read_text()).keys() <= new.keys()


@pytest.mark.slow
def test_a_program_of_the_second_release_prints_the_same_numbers(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["program.py", str(SECOND)])
    runpy.run_path(SECOND / "program.py")
    found = json.loads(capsys.readouterr().out)
    for name, expected in json.loads((SECOND / "program.json").read_text()).items():
        np.testing.assert_allclose(found[name], expected, atol=2e-3, err_msg=name)


@pytest.mark.xdist_group("many-body")
def test_a_checkpoint_of_the_second_release_is_taken_up(tmp_path, many_body):
    saved = Trajectory.read(shutil.copy(SECOND / "0.checkpoint.npz", tmp_path / "0.checkpoint.npz"))
    integrate_with_checkpoints(
        Carpet(read_tissue(SECOND / "cilia.csv"), many_body), saved.states[-1], 22, tmp_path / "0.npz", "kept"
    )
    whole = Trajectory.read(tmp_path / "0.npz")
    np.testing.assert_array_equal(whole.states.phases[:21], saved.states.phases)
    assert np.diff(whole.times)[20] == pytest.approx(np.diff(saved.times)[-1], rel=0.05)


@pytest.mark.slow
def test_a_tissue_of_the_second_release_runs_in_its_old_folder_and_keeps_its_columns(tmp_path):
    folder = shutil.copytree(SECOND / "kept", tmp_path / "results" / "kept")
    shutil.copy(SECOND / "cilia.csv", tmp_path)
    snakemake(tmp_path, "results/kept/tissue/tissue.csv", "--configfile", SECOND / "config.yaml")
    for path in SECOND.glob("kept/tissue/*.csv"):
        assert set(pd.read_csv(path)) <= set(pd.read_csv(folder / "tissue" / path.name))
    old, new = (pd.read_csv(one / "tissue" / "tissue.csv", index_col="measure") for one in (SECOND / "kept", folder))
    assert set(old.index) <= set(new.index)
    assert new["mean"]["frequency_hz"] == pytest.approx(old["mean"]["frequency_hz"], rel=1e-3)
    old, new = (Trajectory.read(one / "tissue" / "starts" / "0.npz") for one in (SECOND / "kept", folder))
    np.testing.assert_allclose(new.states.phases, old.states.phases, atol=0.03)


@pytest.mark.slow
def test_a_program_of_the_third_release_prints_the_same_names_and_numbers(tmp_path):
    found = json.loads(run([sys.executable, "-W", "ignore", THIRD / "program.py", THIRD], tmp_path))
    expected = json.loads((THIRD / "program.json").read_text())
    for name, names in expected["names"].items():
        assert set(names) <= set(found["names"][name])
    frequency, wavelength, direction = found["numbers"].pop("video")
    assert (frequency, wavelength, abs(direction)) == pytest.approx(expected["numbers"]["video"], rel=0.01)
    for name, numbers in found["numbers"].items():
        np.testing.assert_allclose(numbers, expected["numbers"][name], atol=2e-3, err_msg=name)


@pytest.mark.slow
def test_a_config_of_the_third_release_runs_in_its_old_folder_and_keeps_its_columns_and_keys(tmp_path):
    kept, folder = THIRD / "kept", shutil.copytree(THIRD / "kept", tmp_path / "results" / "kept")
    shutil.copy(THIRD / "cilia.csv", tmp_path)
    targets = ["results/kept/tissue/tissue.csv", "results/kept/film/summary.json"]
    assert "Estimate" in snakemake(tmp_path, *targets, "--dry-run", "--configfile", kept / "config.yaml")
    snakemake(tmp_path, *targets, "--configfile", THIRD / "config.yaml")
    readers = {".csv": pd.read_csv, ".json": read_json, ".npz": read_arrays}
    for path in (path for suffix in readers for path in kept.glob(f"**/*{suffix}")):
        read = readers[path.suffix]
        assert set(read(path)) <= set(read(folder / path.relative_to(kept))), path
    old, new = (Trajectory.read(one / "tissue" / "starts" / "0.npz") for one in (kept, folder))
    np.testing.assert_allclose(new.states.phases, old.states.phases, atol=0.01)
    old, new = (read_json(one / "film" / "summary.json")["frequency_hz"] for one in (kept, folder))
    assert new == pytest.approx(old, rel=0.01)


@pytest.mark.slow
def test_a_program_of_the_fourth_release_prints_the_same_names_and_numbers(tmp_path):
    found = json.loads(run([sys.executable, "-W", "ignore", FOURTH / "program.py", FOURTH], tmp_path))
    expected = json.loads((FOURTH / "program.json").read_text())
    for name, names in expected["names"].items():
        assert set(names) <= set(found["names"][name])
    for name, numbers in expected["numbers"].items():
        np.testing.assert_allclose(found["numbers"][name], numbers, rtol=0.01, atol=1e-4, err_msg=name)


@pytest.mark.slow
def test_a_sphere_of_the_fourth_release_runs_in_its_old_folder_and_keeps_its_columns_and_its_motion(tmp_path):
    kept, folder = FOURTH / "kept", shutil.copytree(FOURTH / "kept", tmp_path / "results" / "kept")
    targets = [f"results/kept/{name}.csv" for name in ("tissue/tissue", "tissue/path", "fields/profile")]
    assert "Estimate" in snakemake(tmp_path, *targets, "--dry-run", "--configfile", kept / "config.yaml")
    snakemake(tmp_path, *targets, "--configfile", FOURTH / "config.yaml")
    readers = {".csv": pd.read_csv, ".json": read_json, ".npz": read_arrays}
    for path in (path for suffix in readers for path in kept.glob(f"**/*{suffix}") if path.parent.name != "records"):
        read = readers[path.suffix]
        assert set(read(path)) <= set(read(folder / path.relative_to(kept))), path
    old, new = (Trajectory.read(one / "tissue" / "starts" / "0.npz") for one in (kept, folder))
    np.testing.assert_allclose(new.states.phases, old.states.phases, atol=0.03)
    old, new = (pd.read_csv(one / "tissue" / "tissue.csv", index_col="measure") for one in (kept, folder))
    assert set(old.index) <= set(new.index)
    for name in ("frequency_hz", "power_pw"):  # that release took its means over another time
        assert abs(new["mean"][name] - old["mean"][name]) < 2 * new["error"][name]
