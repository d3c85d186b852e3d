"""A state carries its time and its bends, so a run can be stopped, stored and continued, also in an ensemble."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from metachron import Carpet, Flow, InputError, Lattice, Mechanics, State, Tissue, Trajectory, integrate, simulate
from metachron.analysis.tissue.measured import measure_start
from metachron.base.arrays import rms
from metachron.carpet.filaments.stepper import STALLED
from metachron.stokes.beads.wall import FlatWall

pytestmark = pytest.mark.xdist_group("many-body")
SOFT = Mechanics(efficiency=0.2, stiffness_pn_um2=800, viscosity_mpa_s=2)
STARTS = np.random.default_rng(0).uniform(0, 1, (4, 16))


@pytest.fixture(scope="module")
def dense(many_body):
    return Carpet(Lattice(size=4, spacing_um=4), many_body, mechanics=SOFT)


@pytest.mark.parametrize("model", ["tables", "dilute", "bending"])
def test_a_stored_run_goes_on_as_if_it_had_not_stopped(tmp_path, table, many_body, dense, model):
    viscous = Mechanics(viscosity_mpa_s=2)
    lattice, friction = Lattice(size=4), table if model == "tables" else many_body
    carpet = dense if model == "bending" else Carpet(lattice, friction, mechanics=viscous)
    whole = integrate(carpet, STARTS[0], 4)
    whole[:3].write(tmp_path / "run.npz")
    rest = integrate(carpet, Trajectory.read(tmp_path / "run.npz").final, 2)
    assert rest.times == pytest.approx(whole.times[2:], abs=1e-3)
    assert rms(rest.final.coordinates(4) - whole.final.coordinates(4)) < 2e-3
    assert np.array_equal(simulate(carpet, STARTS[0], 4)[1], whole.phases)
    assert (whole.bends.shape[-1], carpet.layout, carpet.model) == (4 * (model == "bending"), carpet.lattice, friction)


def test_bends_are_not_dropped_in_silence(dense, table):
    with pytest.raises(InputError, match="4 bending modes"):
        integrate(Carpet(Lattice(size=4), table), integrate(dense, STARTS[0], 1).final, 1)


def test_a_continued_run_gets_new_noise(table):
    carpet = Carpet(Lattice(size=4), replace(table, pairs=0 * table.pairs))
    first = integrate(carpet, STARTS[0], 1, noise=1e-2)
    second = integrate(carpet, first.final, 1, noise=1e-2)
    assert abs(np.corrcoef(*(np.diff(run.phases, axis=0)[0] for run in (first, second)))[0, 1]) < 0.7


def test_noise_makes_the_phases_of_distant_filaments_diffuse_as_2dt(many_body):
    carpet = Carpet(Tissue.of(Lattice(size=14, spacing_um=300, boundary="open")), many_body)
    times, phases = simulate(carpet, np.zeros(196), 2, noise=1e-3)
    assert phases[-1].var() == pytest.approx(2e-3 * 2 * np.pi * times[-1], rel=0.3)  # three standard errors


def test_cilia_that_stall_are_still_recorded_and_counted(many_body):
    carpet = Carpet(Tissue([[0, 0], [200, 0]]), many_body)
    assert integrate(carpet, [0, 0], 1, frequencies=[1, 0.01]).times[1] == pytest.approx(2 / 1.01, rel=1e-2)
    opposed = Carpet(Tissue([[0, 0], [200, 0]], [0, 270]), many_body, flow=Flow(shear_per_s=330, direction_deg=270))
    found = measure_start(opposed, integrate(opposed, [0, 0], 8).second_half).results
    assert found["stalled"] == 0.5

    stepper = carpet.integrator()
    stepper.load([0], State.unbent(np.zeros((1, 2))))
    motion = stepper._dynamics.motion
    stepper._dynamics.motion = lambda *arguments: replace(found := motion(*arguments), rates=0 * found.rates)
    stepper.advance(1)
    assert stepper.times[0] == pytest.approx(STALLED, abs=0.1)
    assert stepper.states.phases == pytest.approx(-2 * np.pi)


@pytest.mark.usefixtures("all_threads")
def test_threads_on_one_carpet_give_the_results_of_one_thread(dense):
    run = partial(simulate, dense, cycles=2)
    assert isinstance(dense.coupling.cilia.surface, FlatWall) and dense.coupling.cilia.mobility.grid is not None
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(run, STARTS))
    for start, (_, phases) in zip(STARTS, together, strict=True):
        assert np.array_equal(phases, run(start)[1])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.usefixtures("all_threads")
def test_other_processes_give_the_same_results_after_a_threaded_kernel_has_run(dense, many_body, table, method):
    carpets = [dense, Carpet(Lattice(size=4), many_body), Carpet(Lattice(size=4), table)]
    expected = [simulate(carpet, STARTS[0], 1)[1] for carpet in carpets]
    with multiprocessing.get_context(method).Pool(1) as pool:
        found = pool.starmap_async(simulate, [(carpet, STARTS[0], 1) for carpet in carpets]).get(timeout=600)
    assert np.array([phases for _, phases in found]) == pytest.approx(np.array(expected), abs=1e-3)
