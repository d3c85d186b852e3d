"""Bodies through the whole workflow."""

import meshio
import numpy as np
import pandas as pd
import pytest
import trimesh
import yaml
from helpers import ROOT, planned, snakemake

pytestmark = pytest.mark.slow

COARSE = {"mesh": {"along": 16, "around": 4}, "friction": {"phases": 12}, "animation": {"frames": 4}}
COARSE |= {"coupling": {"model": "many-body"}, "fields": {"resolution": 12, "tracer_cycles": 1}}


def configured(folder, keys):
    (folder / "c.yaml").write_text(yaml.safe_dump(COARSE | keys, sort_keys=False))
    return "--configfile", "c.yaml"


def means(path):
    return pd.read_csv(path).set_index("measure").iloc[:, 0]


def test_chlamydomonas_swims_and_has_its_flow_and_its_body_for_paraview(tmp_path):
    words = configured(tmp_path, yaml.safe_load((ROOT / "config/examples/chlamydomonas.yaml").read_text()))
    output, folder = snakemake(tmp_path, "body", "fields", *words), tmp_path / "results/chlamydomonas"
    assert means(folder / "imposed/imposed.csv")["speed_um_per_s"] == pytest.approx(71.4, rel=0.05)
    assert "A body.resolution of 0.769 changes the speed by" in output and "Warning" not in output
    assert meshio.read(folder / "fields/paraview/body.vtu").points.max(axis=0) == pytest.approx([2.776, 2.776, 3.727])
    path = pd.read_csv(folder / "tissue/path.csv").iloc[-1]
    assert path["z_um"] / path["time_s"] == pytest.approx(
        means(folder / "imposed/imposed.csv")["speed_um_per_s"], rel=1e-3
    )
    assert not planned(snakemake(tmp_path, "body", "fields", "--dry-run", *words))


def test_a_mesh_with_a_mouth_beats_freely_and_checks_its_resolution(tmp_path):
    ball = trimesh.creation.icosphere(3)
    trimesh.Trimesh(ball.vertices * [24, 14, 14] + [100, 0, 0], ball.faces).export(tmp_path / "cell.obj")
    keys = {
        "body": {"path": "cell.obj", "um_per_unit": 0.5, "front": [1, 0, 0], "cilia": 8, "free": False},
        "mouth": {"centre": [160, 0, 0], "radius_um": 2, "cycles": 2, "tracers": 64},
        "tissue": {"starts": 1, "cycles": 18, "checks": ["resolution"]},
    }
    output, folder = snakemake(tmp_path, *configured(tmp_path, keys)), tmp_path / "results/default"
    assert "cell.obj was read as" in output and "At another resolution of the body" in output
    power = pd.read_csv(folder / "tissue/tissue.csv").set_index("measure").loc["power_pw"]
    assert 0 < abs(power["other_resolution"] / power["first_start"] - 1) < 0.01
    assert np.load(folder / "feeding/maps.npz")["rim_um"][:, 2] == pytest.approx(30, abs=0.1)
    assert means(folder / "feeding/feeding.csv")["flow_rate_um3_per_s"] > 0
    assert {"body.png", "body.gif", "feeding.png"} <= {path.name for path in (folder / "figures").iterdir()}


def test_a_scan_and_conditions_give_what_reaches_the_mouth(tmp_path):
    keys = {
        "sphere": {"radius_um": 8, "cilia": 4, "free": False},
        "tissue": {"imposed": "in-phase"},
        "mouth": {"centre": [0, 0, 60], "radius_um": 1, "cycles": 2, "tracers": 64},
        "scan": {"key": "mouth.radius_um", "values": [1, 2]},
        "conditions": {"held": {}, "free": {"sphere.free": True}},
    }
    output = snakemake(tmp_path, "scan", "compare", *configured(tmp_path, keys))
    small, large = pd.read_csv(tmp_path / "results/default/scan/scan.csv")["flow_rate_um3_per_s"]
    assert large == pytest.approx(4 * small, rel=0.01)
    assert "the swimming speed rises by" in output and "the flow into the mouth rises by" in output


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"body": {"semi_axes_um": [5, 5, 9]}, "sphere": {"radius_um": 5}}, "each give the body's shape"),
        ({"body": {"semi_axes_um": [5, 5, 9]}, "mouth": {"centre": [0, 0, 9]}}, "no opening"),
        ({"beat": {"example": "chlamydomonas"}, "lattice": {"spacing_um": 3}}, "cannot stand on a flat wall"),
        ({"beat": {"example": "chlamydomonas"}, "body": {"semi_axes_um": [30, 30, 40], "cilia": 2}}, "would pass into"),
    ],
)
def test_what_cannot_run_is_refused_before_any_job(tmp_path, keys, reason):
    assert reason in snakemake(tmp_path, "--dry-run", *configured(tmp_path, keys), ok=False)
