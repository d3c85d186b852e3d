"""Flagella keep beating near their trace under the loads of a colony, and a run out of the model's range says so."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import plain_rates

from metachron import (
    Carpet,
    Flow,
    InputError,
    ManyBody,
    Mechanics,
    Sphere,
    State,
    Tissue,
    free_beating,
    integrate,
    locking_range,
    read_beat,
    simulate,
)
from metachron.analysis.tissue.measured import measure_start
from metachron.analysis.tissue.report import tissue_in_words
from metachron.analysis.tissue.statements import survival
from metachron.analysis.tissue.tables import main_results
from metachron.base.arrays import rms
from metachron.carpet.filaments.dynamics import solve
from metachron.errors import OutOfRangeWarning

pytestmark = pytest.mark.xdist_group("many-body")
FLAGELLUM = Mechanics(efficiency=0.86, stiffness_pn_um2=840, frequency_hz=33)


@pytest.fixture(scope="module")
def volvox():
    return ManyBody(read_beat("volvox", 19.9), panels=(20, 4))


@pytest.mark.slow
@pytest.mark.filterwarnings("error::metachron.errors.OutOfRangeWarning")  # which any one time step can give
@pytest.mark.parametrize(
    "changes", [{}, {"contact_um": 2}, {"modes": 4}, {"efficiency": 0.7}, {"stiffness_pn_um2": 400}]
)
def test_no_flagellum_of_a_swimming_colony_curls_up_or_stalls(volvox, changes):
    carpet = Carpet(Sphere(35, 60, 15), volvox, mechanics=replace(FLAGELLUM, **changes))
    run = integrate(carpet, np.random.default_rng(1).uniform(0, 2 * np.pi, 60), 16)
    assert np.linalg.norm(run.bends, axis=-1).max() < 1.3
    assert (16 + (run.phases[-1] - run.phases[0]) / (2 * np.pi)).min() > 0.8 * run.times[-1]


@pytest.mark.parametrize("phase", [0.4, 2.6])
def test_a_flagellum_that_starts_curled_recovers_even_with_contact(volvox, phase):
    carpet = Carpet(Sphere(35, 1, free=False), volvox, mechanics=replace(FLAGELLUM, contact_um=2))
    with pytest.warns(OutOfRangeWarning):
        run = integrate(carpet, State(np.array([phase]), np.array([[-6.5, 0, 0.8, 0]])), 3)
    assert np.abs(run.bends[-1]).max() < 0.01 and np.diff(run.times)[-1] == pytest.approx(1, abs=0.01)


@pytest.mark.filterwarnings("ignore:At some time")  # a bend may reach through the wall
def test_the_limit_touches_neither_small_bends_nor_a_drive_that_straightens(many_body):
    cilia = many_body.as_filaments(Tissue([[0, 0]]), replace(FLAGELLUM, frequency_hz=32))
    drive = cilia.beads(State.unbent(np.ones(1))).drag[:, 1:]
    outwards = drive / np.linalg.norm(drive)
    for size, is_plain in ((0.74, True), (-1.4, True), (1.1, False)):
        state = State(np.ones(1), size * outwards)
        exact = plain_rates(cilia, state)
        assert (rms(solve(cilia, state).rates - exact) < 0.01 * rms(exact)) == is_plain


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:At some time", "ignore:The run is too short")
def test_a_load_that_bends_cilia_out_of_range_is_reported_and_gives_no_conclusion(volvox):
    carpet = Carpet(Tissue([[0, 0], [9, 0]]), volvox, mechanics=FLAGELLUM, flow=Flow(shear_per_s=-3000))
    with pytest.warns(OutOfRangeWarning, match="the model does not hold"):
        simulate(carpet, [0, 1], 1)
    beating = free_beating(carpet, [0, 1], 1)
    assert beating.summary["out_of_range"] > 0 and "No conclusion" in str(beating) and "µm/s" not in str(beating)
    starts = pd.DataFrame([measure_start(carpet, beating.course.averages.records).results | {"start": 0}])
    assert (starts["state"].item(), starts["kind"].item()) == ("out of range", "none")
    (words,) = tissue_in_words(main_results(starts, {}), starts, pd.DataFrame(), None)
    assert "No conclusion" in words and survival(starts, pd.DataFrame()).empty
    with pytest.raises(InputError, match="no range is given"):
        locking_range(replace(carpet, flow=Flow(shear_per_s=-30_000)))
