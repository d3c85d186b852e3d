"""The comparison with experiments measures what it says. Whether the model agrees is a result, and is not tested."""

import numpy as np
import pandas as pd
import pytest

from metachron import ManyBody, read_beat, simulate
from metachron.carpet.mechanics import CHLAMYDOMONAS_EFFICIENCY, VOLVOX_EFFICIENCY
from metachron.experiments import chlamydomonas, colony, pairs, paramecium
from metachron.experiments.real_cells import bundled_cell
from metachron.experiments.runs import measured_run
from metachron.experiments.table import in_words
from metachron.figures.experiments import draw
from metachron.plot import style

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("experiments")]


def test_the_bundled_volvox_beat_is_the_published_one(reference):
    assert read_beat("volvox").distance(read_beat(reference("volvox_beat_fourier.csv"))) < 1e-4


def test_the_efficiency_that_checks_use_is_the_calibrated_one():
    assert pairs.calibrated_efficiency() == pytest.approx(VOLVOX_EFFICIENCY, abs=0.01)


def test_a_detuned_pair_locks_within_its_range_and_slips_beyond_it():
    carpet = pairs.pair(pairs.flagellum(0.8), opposed=True)  # which is symmetric
    half_width = 2 * np.pi * pairs.coupling(carpet)
    for share, slips in ((0.93, False), (1.07, True)):
        phases = simulate(carpet, [0, np.pi], 120, frequencies=1 + share * half_width * np.array([-0.5, 0.5]))[1]
        assert (np.ptp(np.diff(phases)) > 2 * np.pi) == slips


def test_small_runs_reach_the_table_the_summary_and_the_figure(tmp_path):
    def run(carpet):
        with pytest.warns(UserWarning, match="too short for a sound mean"):
            return measured_run(carpet, 1, 0, 4, tmp_path / "run.npz", "")

    colonies = [{"case": case} | run(colony.colony(case, 20, 0.8)) for case in ("held_even", "free_front-faster")]
    box = {"geometry": "pooled", "side": 4} | run(paramecium.carpet(paramecium.CILIATES["pooled"], 4))
    table = pd.DataFrame([*colony.rows(pd.DataFrame(colonies)), *paramecium.wave_rows(pd.DataFrame([box]))])
    assert colonies[0]["speed_um_per_s"] == 0 < table.set_index("quantity")["ours"]["swimming speed"]
    assert "of 5 predictions agree" in next(in_words(table))
    style.save(draw(table), tmp_path / "figure.png")


def test_chlamydomonas_locks_as_phase_reduction_says_and_as_measured_at_the_efficiency_that_checks_use():
    cell = bundled_cell()
    model = ManyBody(cell.beat, panels=pairs.PANELS)

    def half_width_hz(*mechanics):
        return chlamydomonas.half_width_hz(chlamydomonas.held_cell(cell, model, *mechanics), 770)

    assert half_width_hz(1, None) == pytest.approx(7.2, rel=0.04)  # of another bead model, to first order
    assert half_width_hz(CHLAMYDOMONAS_EFFICIENCY, 840) == pytest.approx(
        2.3, rel=0.2
    )  # two standard deviations of the cells
