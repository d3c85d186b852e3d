import sys
from dataclasses import replace

import numba
import numpy as np
import pytest
from helpers import ROOT, fitted_order, run

from metachron import Carpet, InputError, Kuramoto, Lattice, phase_speeds, read_beat, simulate, tabulate_friction
from metachron.analysis.basins import random_start
from metachron.base.arrays import rms
from metachron.base.fourier import basis, series
from metachron.carpet import reference
from metachron.carpet.drive import Drive
from metachron.carpet.pairs.integrator import RESIDUAL, PairIntegrator, sweep_count
from metachron.carpet.state import State


def loaded(carpet, phases, frequencies=1.0, **options):
    integrator = PairIntegrator(carpet.coupling, **options)
    integrator.load([0], State.unbent(phases[None]), Drive(frequencies))
    return integrator


@pytest.mark.parametrize("size", [(1, 2), (2, 2), (3, 4), (5, 3)])
def test_a_small_cell_sums_over_every_periodic_image(table, size):
    carpet, both = Carpet(Lattice(size=size), table), table.with_opposites()
    phases, x = random_start(carpet, 1, 0), carpet.lattice.positions
    to_cell = np.linalg.inv(carpet.lattice.box @ carpet.lattice.vectors)
    plain = np.diag(series(table.own, phases))
    for i, j in np.ndindex(plain.shape):
        for offset, pair in zip(both.offsets_um, both.pairs, strict=True):
            turns = (x[i] + offset - x[j]) @ to_cell
            plain[i, j] += np.allclose(turns, np.round(turns), atol=1e-6) * (
                basis(phases[i], 4) @ pair @ basis(phases[j], 4)
            )
    np.testing.assert_allclose(carpet.coupling.friction_matrix(phases).toarray(), plain, atol=1e-9)


@pytest.mark.parametrize("tiled", [False, True])
@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("size", [(1, 2), (2, 2), (8, 8), (13, 7), (9, 1)])
def test_the_kernel_gives_the_rates_of_its_twin(table, size, boundary, tiled):
    carpet = Carpet(Lattice(size=size, boundary=boundary), table)
    phases, frequencies = 9 * random_start(carpet, 1, 0), 1 + 0.01 * np.cos(random_start(carpet, 1, 1))
    found = loaded(carpet, phases, frequencies, tiled=tiled).rates[0]
    np.testing.assert_allclose(found, phase_speeds(carpet, phases, frequencies), atol=5e-6)


def test_a_threaded_carpet_matches_the_twin_on_any_number_of_threads(carpet):
    large, ends = carpet.resized((130, 100)), []
    phases = random_start(large, 1, 0)
    for threads in (1, numba.config.NUMBA_NUM_THREADS):
        numba.set_num_threads(threads)
        integrator = loaded(large, phases)
        np.testing.assert_allclose(integrator.rates[0], phase_speeds(large, phases), atol=5e-6)
        integrator.advance(2)
        ends.append(integrator.states.phases)
    np.testing.assert_array_equal(*ends)


@pytest.mark.slow
def test_the_kernel_is_right_on_a_processor_without_wide_vectors(tmp_path):
    test = f"{__file__}::test_the_kernel_gives_the_rates_of_its_twin[size2-periodic-False]"
    output = run([sys.executable, "-m", "pytest", test], ROOT, NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path))
    assert "1 passed" in output


def test_a_harder_coupling_gets_the_sweeps_that_it_needs(carpet, table):
    hard = Carpet(carpet.lattice, replace(table, pairs=4.5 * table.pairs))
    assert sweep_count(hard.coupling) > 3 * sweep_count(carpet.coupling)
    for phases in (np.full(64, 4.7), random_start(hard, 1, 0)):
        assert np.abs(loaded(hard, phases).rates[0] - phase_speeds(hard, phases)).max() < RESIDUAL


def test_a_table_that_can_lose_positive_definiteness_is_refused(table):
    with pytest.raises(InputError, match="positive definiteness"):
        Carpet(Lattice(), replace(table, pairs=12 * table.pairs))


def test_a_table_of_another_lattice_is_refused(table):
    with pytest.raises(InputError, match="not on this lattice"):
        Carpet(Lattice(spacing_um=17), table)


def test_one_cycle_ends_where_the_reference_does(carpet):
    start = random_start(carpet, 1, 0)
    end, period = reference.one_cycle(carpet, start, 1e-10)
    integrator = loaded(carpet, start, steps=256)
    integrator.advance(1)
    assert np.abs(integrator.states.phases[0] + 2 * np.pi - end).max() < 5e-6
    assert integrator.times[0] == pytest.approx(period, abs=1e-7)


def test_the_method_is_of_fourth_order_on_adlers_equation():
    """Two oscillators obey Δ' = −2K sin Δ, so tan(Δ/2) decays as exp(−2Kt)."""
    pair, errors, steps = Carpet(Lattice(type="chain", size=[2]), Kuramoto(0.15)), [], np.array([24, 32, 40, 48])
    for count in steps:
        integrator = loaded(pair, np.array([0, 2.5]), steps=int(count))
        integrator.advance(2)
        errors.append(np.diff(integrator.states.phases[0])[0] - 2 * np.arctan(np.tan(1.25) * np.exp(-0.3 * 4 * np.pi)))
    assert fitted_order(steps, errors) == pytest.approx(-4, abs=0.2)


def test_free_phases_diffuse():
    free = Carpet(Lattice(size=(64, 64)), Kuramoto(0))
    times, phases = simulate(free, np.zeros(4096), 20, every=10, noise=1e-3)
    assert phases.var(axis=1)[1:] == pytest.approx(2 * 1e-3 * 2 * np.pi * times[1:], rel=3 * (2 / 4096) ** 0.5)


def test_noise_follows_the_seed(carpet):
    first, again, other = (simulate(carpet, np.zeros(64), 2, noise=1e-4, seed=seed)[1] for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert np.abs(first - other).max() > 0.01


def test_simulate_refuses_phases_that_are_not_finite(carpet):
    with pytest.raises(InputError, match="finite"):
        simulate(carpet, np.full(64, np.nan), 1)


@pytest.mark.slow
def test_a_planar_beat_is_as_accurate_as_the_paramecium_beat_with_compressed_tables_and_fewer_steps(carpet):
    planar = Carpet(
        carpet.lattice, tabulate_friction(read_beat("fulford-blake"), carpet.lattice, panels=(10, 4), phases=24)
    )
    start, errors = random_start(carpet, 1, 0), []
    for each in (carpet, planar):
        exact = reference.one_cycle(each, start, 1e-8)[0] - 2 * np.pi
        errors.append([rms(simulate(each, start, 1, steps=steps)[1][1] - exact) for steps in (None, 512)])
    assert planar.coupling.compressed is not None and planar.integrator().steps < 150
    assert errors[1][0] < 2 * errors[0][0] < 1e-3
    assert errors[0][1] < 5e-6
