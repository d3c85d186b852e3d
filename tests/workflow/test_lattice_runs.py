"""Runs on a user's lattice: the averaged model, defects, the target coupling, and maps."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from helpers import TEST_CONFIG, UNCHECKED_TABLES, configured, snakemake

from metachron import Averaged, Carpet, Lattice, Tissue, find_basins, find_waves, read_friction

pytestmark = pytest.mark.slow
FEW = {"trajectories": 16, "max_cycles": 1500}
WAVE = ["n1", "n2", "count"]


def result(folder, name, run="default"):
    return pd.read_csv(folder / "results" / run / name)


def test_an_averaged_run_says_so_and_is_checked_in_the_exact_model(tmp_path, table):
    arguments = configured(tmp_path, UNCHECKED_TABLES, coupling={"model": "averaged"}, basins=FEW)
    output = snakemake(tmp_path, "basins", "coupling", *arguments)
    exact, averaged = (find_waves(Carpet(Lattice(size=8), model))["stable"] for model in (table, Averaged(table)))
    for text in (
        "come from the averaged model",
        "coupled to 8 neighbours. From the strongest down, they are at ±(9, 15.6), ±(-9, 15.6), ",
        "In the exact model, the dominant wave stays stable",
        f"In the exact model, {(exact == averaged).sum()} of the 64 verdicts on stability agree",
        "Nothing was checked without the cut-off: ready tables come without their beat",
        "It is stabilised by the pairs at ±(",
        "basins, coupling",
    ):
        assert text in output


def test_the_square_lattice_is_checked_without_a_wave_and_its_disorder_is_explained(tmp_path):
    keys = ["lattice={type: square, size: [12, 12]}", "friction={background: none}", "coupling={model: averaged}"]
    keys.append("basins={trajectories: 16, max_cycles: 4000}")
    output = snakemake(tmp_path, "coupling", "--configfile", TEST_CONFIG, "--config", *keys)
    assert "No wave dominates" in output and "Without the cut-off, " in output
    assert "The pair at ±(0, 18) µm is the suspect" in output and "Removing it bears this out" in output
    verdicts = json.loads((tmp_path / "results" / "test" / "reach" / "verdicts.json").read_text())["no_cut_off"]
    assert verdicts["agree"] == 144 - verdicts["stable"] - verdicts["stable_there"] + 2 * verdicts["stable_in_both"]


def test_a_table_with_vacancies_and_two_frequencies_gives_the_basins_of_the_library(tmp_path):
    lattice, kept = Lattice(size=8), np.delete(np.arange(64), 10)
    hertz = 20 + 0.04 * (kept % 2)
    x, y = lattice.positions[kept].T
    # The same cilia in a picture whose strokes point to the right, as a lab would give them.
    cilia = pd.DataFrame({"x_um": y + 100, "y_um": 300 - x, "stroke_deg": 0, "frequency_hz": hertz})
    cilia.round(2).to_csv(tmp_path / "cilia.csv", index=False)
    arguments = configured(tmp_path, UNCHECKED_TABLES, tissue={"path": "cilia.csv", "boundary": "periodic"}, basins=FEW)
    output = snakemake(tmp_path, *arguments)
    assert "63 cilia stand on the 64 lattice points of a periodic box of 8 × 8" in output and "20 to 20.04 Hz" in output
    assert "basins, layout, local_waves" in output
    tissue = Tissue(lattice.positions[kept], 90, hertz / hertz.mean(), periods_um=Tissue.of(lattice).periods_um)
    expected = find_basins(Carpet(tissue, read_friction(UNCHECKED_TABLES)), 16, max_cycles=1500).iloc[0]
    assert result(tmp_path, "basins/basins.csv").iloc[0][WAVE[:2]].tolist() == expected[WAVE[:2]].tolist()
    assert "needs a lattice without vacancies" in snakemake(tmp_path, "noise", *arguments, ok=False)
    assert "cilia.csv: " in snakemake(tmp_path, *arguments, "--config", "lattice={size: [6, 6]}", ok=False)


def test_a_point_of_a_map_is_the_run_with_its_two_keys(tmp_path):
    scan = {"key": "tissue.detuned_share", "values": [0, 0.25], "second_key": "lattice.size", "second_values": [6, 8]}
    keys = {"coupling": {"model": "averaged"}, "basins": FEW, "tissue": {"detuning": 0.004}}
    arguments = configured(tmp_path, UNCHECKED_TABLES, scan=scan | {"checked_points": 1}, **keys)
    assert "the exact model " in snakemake(tmp_path, "scan", *arguments)
    assert result(tmp_path, "scan/scan.csv").query("value == 0")["median_order"].min() > 0.99  # none stopped early
    changes = ["run=one", "tissue={detuned_share: 0.25}"]
    snakemake(tmp_path, "results/one/basins/basins.csv", *arguments, "--config", *changes)
    point = result(tmp_path, "scan/basins.csv").query("value == 0.25 and second_value == 8")
    alone = result(tmp_path, "basins/basins.csv", "one")
    assert len(alone) and point[[*WAVE, "order"]].to_numpy().tolist() == alone[[*WAVE, "order"]].to_numpy().tolist()


def test_a_relaxation_time_is_in_the_beats_of_the_thicker_fluid_and_a_detuning_of_zero_is_none(tmp_path):
    keys = {"coupling": {"model": "averaged"}, "basins": {"trajectories": 80}, "mechanics": {"viscosity_mpa_s": 3}}
    arguments = configured(tmp_path, UNCHECKED_TABLES, **keys)
    output = snakemake(tmp_path, "results/default/basins/basins.csv", "results/default/waves/waves.csv", *arguments)
    best = result(tmp_path, "basins/basins.csv").iloc[0]
    cycles = -1 / result(tmp_path, "waves/waves.csv")["max_exponent"][best["wave"]]
    assert float(re.search(r"relaxation time is (\d+) beats", output)[1]) == pytest.approx(cycles, rel=0.05)
    changes = ["run=zero", "tissue={detuned_share: 0.5, detuning: 0}"]
    snakemake(tmp_path, "results/zero/basins/basins.csv", *arguments, "--config", *changes)
    assert result(tmp_path, "basins/basins.csv", "zero").iloc[0][WAVE].equals(best[WAVE])


def test_a_map_without_a_cut_off_marks_the_points_at_which_cilia_touch(tmp_path):
    keys = ["lattice={size: [4, 4]}", "coupling={model: averaged, cut_off: false}", "basins={trajectories: 4}"]
    keys.append("scan={values: [8, 18], second_key: lattice.rotation_deg, second_values: [0, 10], checked_points: 1}")
    snakemake(tmp_path, "scan", "--configfile", TEST_CONFIG, "--config", *keys)
    table = result(tmp_path, "scan/scan.csv", "test").set_index(["value", "second_value"])
    assert table["refused"].notna().tolist() == [True, False, True, False]
    assert table.loc[(18, 0), "kind"] == "antiphase"
    assert result(tmp_path, "scan/checks.csv", "test")["value"].tolist() == [18]
