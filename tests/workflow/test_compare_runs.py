"""Edited and mixed beats, and conditions, through the whole workflow."""

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import METACHRON, planned, run, snakemake

from metachron import read_beat

pytestmark = pytest.mark.slow

COARSE = {"mesh": {"along": 12, "around": 4}, "friction": {"phases": 12}, "animation": {"frames": 4}}
DENSE = COARSE | {"coupling": {"model": "many-body"}, "lattice": {"size": [4, 4], "spacing_um": 4}}


def configured(folder, keys):
    (folder / "c.yaml").write_text(yaml.safe_dump(keys, sort_keys=False))
    return "--configfile", "c.yaml"


def test_conditions_keep_their_order_their_names_and_their_warnings_and_share_their_solves(tmp_path):
    conditions = {
        "wild type": {},
        "=half$": {"tissue.immotile_share": 0.5},
        "007": {"beat.amplitude": 0.5, "tissue.coverage": 0.37, "tissue.cell_um": 9},
        "again": {"seed": 2},
    }
    words = configured(tmp_path, DENSE | {"tissue": {"imposed": "in-phase"}, "conditions": conditions})
    output = run([METACHRON, "run", "--cores", 2, *words], tmp_path)
    folder = tmp_path / "results" / "default"
    table = pd.read_csv(folder / "compare" / "compare.csv", dtype={"condition": str})
    assert table["condition"].tolist() == ["wild type", "'=half$", "007", "again"]
    assert table["power_pw"][3] == table["power_pw"][0] > table["power_pw"][1]
    assert table["beat_tip_swing_um"][2] == pytest.approx(read_beat().edited(0.5).features.tip_swing_um, rel=0.01)
    assert len(list(folder.rglob("responses.npz"))) == 2
    assert "From 'wild type' to '=half$': " in output and "the power falls by" in output
    assert "From 'wild type' to 'again': no main result differs" in output
    assert "Warning: In the condition '007': tissue.coverage" in output
    assert "In the condition '=half$': The 8 immotile cilia" in output
    assert not planned(snakemake(tmp_path, "compare", "--dry-run", *words))


def test_a_mixed_tissue_gives_each_kind_its_results_and_checks_its_beats(tmp_path):
    read_beat("fulford-blake", 7).write(tmp_path / "short.json")
    tissue = {"starts": 1, "cycles": 16, "checks": ["beat"], "immotile_share": 0.25, "beat_shares": {"short": 0.25}}
    keys = DENSE | {"beats": {"short": {"path": "short.json", "frequency_hz": 20}}, "tissue": tissue}
    output = snakemake(tmp_path, "tissue", "beat", *configured(tmp_path, keys))
    folder = tmp_path / "results" / "default"
    kinds = pd.read_csv(folder / "tissue" / "kinds.csv").set_index("beat")
    assert kinds[["cilia", "length_um"]].to_numpy().tolist() == [[8, 10], [4, 7], [4, 10]]
    assert kinds["frequency_hz"].tolist() == pytest.approx([32, 20, 0], rel=0.25)
    cilia = pd.read_csv(folder / "tissue" / "cilia.csv")
    assert (cilia["phase"].isna() == (cilia["beat"] == "immotile")).all()
    own, refit = (read_beat(folder / place / "beat" / "beat.json") for place in ("beats/short", "refit/beats/short"))
    assert own.distance(refit) == pytest.approx(0.01, rel=0.05)
    power = pd.read_csv(folder / "tissue" / "tissue.csv").set_index("measure").loc["power_pw"]
    assert 1e-4 < abs(power["other_beat"] / power["first_start"] - 1) < 0.3
    assert "With the beat refitted within its tracing error" in output and "The beat 'short': The tip swings" in output


def test_a_mirrored_beat_mirrors_the_wave_of_a_lattice_in_a_comparison_and_in_a_scan(tmp_path):
    keys = COARSE | {
        "coupling": {"model": "averaged"},
        "friction": {"phases": 12, "background": "none", "tolerance": 0.05},
        "lattice": {"size": [8, 8]},
        "basins": {"trajectories": 32, "max_cycles": 2000},
        "conditions": {"traced": {}, "mirrored": {"beat.sideways": -1}},
        "scan": {"key": "beat.sideways", "values": [-1, 1], "checked_points": 1, "checked_starts": 2},
    }
    output = snakemake(tmp_path, "compare", "scan", *configured(tmp_path, keys))
    table, scan = (pd.read_csv(tmp_path / "results" / "default" / name / f"{name}.csv") for name in ("compare", "scan"))
    assert table["n1"][0] == -table["n1"][1] != 0 or np.isnan(table["direction_deg"]).all()
    assert table["row_axis_deg"][0] == pytest.approx(-table["row_axis_deg"][1])
    assert (
        scan[["n1", "n2", "fraction"]].to_numpy().tolist() == table[["n1", "n2", "fraction"]].to_numpy()[::-1].tolist()
    )
    assert "In the condition 'mirrored'" in output and "The exact model" in output
