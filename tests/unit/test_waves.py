from dataclasses import replace

import numpy as np
import pytest

from metachron import Carpet, Lattice, find_waves, phase_speeds
from metachron.analysis import poincare
from metachron.analysis.infinite import infinite_waves, long_wave_tau
from metachron.analysis.pumping import random_flux, wave_pumping
from metachron.analysis.scaling import nearest_stable
from metachron.analysis.waves import solve_waves
from metachron.carpet import reference
from metachron.carpet.pairs.bloch import exponent_by_eig
from metachron.carpet.state import State

K_I = 2 * np.pi / 18 * np.array([-7 / 16, 3**0.5 / 6])


@pytest.mark.parametrize(("size", "scale"), [((4, 6), 1), ((5, 3), 1), ((24, 22), 1), ((19, 17), 3)])
def test_spectra_equal_a_full_decomposition_of_each_mode(table, size, scale):
    carpet = Carpet(Lattice(size=size), replace(table, pairs=scale * table.pairs))
    floquet, steps = carpet.coupling.waves, np.vstack([[0, 0], carpet.coupling.offsets]) @ carpet.lattice.vectors
    wave, modes = floquet.wave(carpet.zone.k[7]), np.arange(1, carpet.lattice.count, 1 + carpet.lattice.count // 30)
    plain = [exponent_by_eig(wave, np.exp(1j * steps @ q)) * 2 * np.pi / wave.omega for q in carpet.zone.k[modes]]
    np.testing.assert_allclose(floquet.spectrum(wave)[modes], plain, atol=5e-7)


@pytest.mark.parametrize("number", [0, 5])
def test_the_papers_poincare_method_gives_the_bloch_spectrum(table, number):
    carpet = Carpet(Lattice(size=(3, 4)), table)
    floquet, delays = carpet.coupling.waves, carpet.lattice.positions @ carpet.zone.k[number]
    wave, advance = floquet.wave(carpet.zone.k[number]), poincare.poincare_map(carpet, tolerance=1e-10)
    fixed = poincare.fixed_point(advance, -delays, tolerance=1e-9)
    np.testing.assert_allclose(fixed, wave.snapshot(delays), atol=1e-5)
    assert 1 / reference.one_cycle(carpet, fixed, 1e-10)[1] == pytest.approx(wave.omega, abs=1e-8)
    theirs, ours = poincare.floquet_exponents(advance, fixed, step=3e-5), floquet.spectrum(wave)[1:]
    assert np.abs(theirs[:, None] - ours).min(axis=0).max() < 2e-5
    assert np.abs(theirs[:, None] - ours).min(axis=1).max() < 2e-5


def test_the_stable_waves_are_those_that_survive_a_kick(carpet):
    waves, integrator = find_waves(carpet), carpet.coupling.integrator()
    chosen = np.r_[waves["max_exponent"].nsmallest(8).index, waves["max_exponent"].nlargest(8).index]
    kicks = np.random.default_rng(0).normal(0, 0.03, (16, 64))
    integrator.load(np.arange(16), State.unbent(kicks - carpet.zone.k[chosen] @ carpet.lattice.positions.T))
    integrator.advance(600)
    kept = carpet.zone.order_parameters(integrator.states.phases)[np.arange(16), chosen] > 0.99
    assert list(kept) == list(waves["stable"][chosen]) == [True] * 8 + [False] * 8


def test_finite_carpets_approach_the_long_wave_limit_at_second_order(carpet):
    limit, misses = infinite_waves(carpet, K_I[None]).iloc[0], []
    for side in (16, 32, 64):
        sized = carpet.resized(side)
        misses.append(nearest_stable(sized, K_I)["tau"].iloc[0] / long_wave_tau(sized, limit) - 1)
    assert abs(misses[0]) < 0.01
    assert np.array(misses[:-1]) / misses[1:] == pytest.approx(4, rel=0.05)


def test_waves_stable_in_the_infinite_carpet_are_those_stable_in_a_large_one(carpet):
    large, numbers = carpet.resized(96), np.arange(0, 96**2, 173)
    infinite = infinite_waves(carpet, large.zone.k[numbers])["stable"]
    assert infinite.sum() > 3
    assert list(infinite) == list(solve_waves(large, numbers)[0]["stable"])


def test_the_power_of_a_wave_is_the_dissipation_along_its_trajectory(table):
    carpet = Carpet(Lattice(size=(3, 4)), table)
    wave, delays = carpet.coupling.waves.wave(carpet.zone.k[5]), carpet.lattice.positions @ carpet.zone.k[5]
    n, dissipation = np.fft.fftfreq(len(wave.rates), 1 / len(wave.rates)), []
    for theta in np.arange(40) * np.pi / 20:
        phases = theta - delays + (np.exp(1j * np.outer(theta - delays, n)) @ wave.deviation).real
        speeds = 0.2 * phase_speeds(carpet, phases)
        dissipation.append(speeds @ carpet.coupling.friction_matrix(phases) @ speeds / 12)
    assert wave_pumping(carpet, 0.2, 10)["power_fw"][5] == pytest.approx(np.mean(dissipation), rel=1e-6)


def test_without_coupling_waves_pump_on_average_as_random_phases_do(table):
    """Summed over the zone, each neighbour takes every phase lag."""
    carpet = Carpet(Lattice(size=(10, 10)), replace(table, pairs=0 * table.pairs))
    waves, random = wave_pumping(carpet, 0.2, 10), random_flux(carpet, 0.2)
    assert waves[random.columns].mean().to_numpy() == pytest.approx(random.iloc[0].to_numpy(), rel=1e-9)
    assert np.ptp(waves["rate_um3_per_ms"]) > 0.5


@pytest.mark.parametrize(("tolerance", "words"), [("HARMONIC_TAIL", "highest harmonics"), ("_TAIL", "longest-range")])
def test_a_floquet_solver_that_misses_its_tolerance_says_so(table, monkeypatch, tolerance, words):
    monkeypatch.setattr(f"metachron.carpet.pairs.floquet.{tolerance}", 1e-30)
    with pytest.warns(UserWarning, match=f"Floquet solver has not converged.*{words}"):
        infinite_waves(Carpet(Lattice(size=2), table), np.array([[0.1, 0.05]]))
