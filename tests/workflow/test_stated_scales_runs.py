"""A run takes its length and its frequency from the user's files."""

import pandas as pd
import pytest
import yaml
from helpers import planned, snakemake
from tracks import airway_table, timed_table

from metachron import read_beat
from metachron.files.stored import read_json

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("stated scales runs")]

CONFIG = {
    "beat": {"path": "six.csv"},
    "coupling": {"model": "many-body"},
    "lattice": {"size": [4, 4], "spacing_um": 2},
    "tissue": {"imposed": "random", "starts": 1},
    "mesh": {"along": 16, "around": 4},
}
TARGET = "results/default/imposed/imposed.csv"


def test_a_run_has_the_scales_of_its_file_and_follows_them(tmp_path):
    airway_table().to_csv(tmp_path / "six.csv", index=False)
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(CONFIG))
    output, results = snakemake(tmp_path, TARGET, "--configfile", "c.yaml", cores=1), tmp_path / "results" / "default"
    means = pd.read_csv(tmp_path / TARGET, index_col="measure")["mean"]
    # At 10 µm and 32 Hz, this draw of the phases gives 830 µm/s and 0.238 pW.
    assert (means["transport_um_per_s"], means["power_pw"]) == pytest.approx((93, 0.0056), rel=0.03)
    assert "a frequency of 10 Hz, from six.csv" in output and "were assumed" not in output
    beat = read_beat(results / "beat" / "beat.json")
    assert (beat.length_um, beat.frequency_hz) == pytest.approx((6, 10), rel=0.002)
    assert read_json(results / "provenance.json")["scales"]["beat.frequency_hz"] == {"value": 10, "from": "file"}

    again = [TARGET, "--configfile", results / "config.yaml"]
    assert not planned(snakemake(tmp_path, *again, "--dry-run"))
    output = snakemake(tmp_path, *again, "--config", "beat={frequency_hz: 20}", cores=1)
    assert "Note: beat.frequency_hz: 20 Hz is used" in output and "Warning" not in output
    faster = pd.read_csv(tmp_path / TARGET, index_col="measure")["mean"]
    assert faster["transport_um_per_s"] == pytest.approx(2 * means["transport_um_per_s"], rel=1e-3)

    timed_table(6, 5).to_csv(tmp_path / "six.csv", index=False)
    assert {"digitize", "impose"} <= planned(snakemake(tmp_path, TARGET, "--configfile", "c.yaml", "--dry-run"))


def test_the_summary_of_a_bundled_beat_says_what_was_assumed(tmp_path):
    output = snakemake(tmp_path, "results/default/beat/beat.json", cores=1)
    assert "A length of 10 µm and a frequency of 32 Hz were assumed" in output
    assert read_beat(tmp_path / "results/default/beat/beat.json").frequency_hz is None
