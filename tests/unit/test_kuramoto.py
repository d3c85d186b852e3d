"""The paper's appendix, through the same integrator and analyses as the cilia."""

import numpy as np
import pytest

from metachron import Carpet, Kuramoto, Lattice, find_basins, find_waves, simulate
from metachron.analysis.basins import random_start
from metachron.analysis.infinite import infinite_waves
from metachron.analysis.waves import solve_waves, summarise_waves
from metachron.carpet.state import State

K = 0.03
LATTICES = [
    Lattice(type="chain", size=[12]),
    Lattice(type="square", size=(5, 4)),
    Lattice(type="cubic", size=(7, 7, 6)),
]


def xy_energy(carpet, phases):
    """H = −J Σ_i Σ_j cos(θi − θj) over neighbours, with J = γK/4d and γ = 1."""
    return (
        -K
        / (4 * carpet.lattice.dimension)
        * np.cos(phases[..., None, :] - phases[..., carpet.coupling.neighbours]).sum(axis=(-2, -1))
    )


@pytest.mark.parametrize("lattice", LATTICES, ids=lambda lattice: lattice.type)
def test_exponents_follow_the_closed_form(lattice):
    carpet = Carpet(lattice, Kuramoto(K))
    cosines = np.cos(carpet.zone.k @ lattice.vectors.T)
    np.testing.assert_allclose(
        solve_waves(carpet)[1], -2 * np.pi * K / lattice.dimension * cosines @ (1 - cosines).T, atol=1e-12
    )


def test_a_rings_waves_are_stable_below_a_quarter_of_its_length():
    waves = find_waves(Carpet(Lattice(type="chain", size=[12]), Kuramoto(K)))
    assert sorted(waves["n1"][waves["stable"]]) == [-2, -1, 0, 1, 2]


def test_a_phase_shift_gives_the_cosine_dispersion_and_keeps_the_stability():
    carpet, u = Carpet(LATTICES[0], Kuramoto(K, 0.4)), K * np.sin(0.4)
    waves, lag = find_waves(carpet), carpet.zone.k[:, 0] * 18
    assert waves["omega"].to_numpy() == pytest.approx(1 + u * np.cos(lag))
    assert summarise_waves(carpet, waves)["beta"] == pytest.approx(u / (1 + u))
    assert list(waves["stable"]) == list(np.cos(lag) > 1e-9)
    assert 10 / simulate(carpet, -lag[2] * np.arange(12), 10)[0][-1] == pytest.approx(waves["omega"][2], abs=1e-7)


@pytest.mark.parametrize("lattice", LATTICES, ids=lambda lattice: lattice.type)
def test_the_dynamics_descends_the_xy_energy(lattice):
    carpet = Carpet(lattice, Kuramoto(K))
    start, integrator = random_start(carpet, 1, 0), carpet.coupling.integrator()
    integrator.load([0], State.unbent(start[None]))
    nudges = 1e-5 * np.eye(lattice.count)
    gradient = (xy_energy(carpet, start + nudges) - xy_energy(carpet, start - nudges)) / 2e-5
    np.testing.assert_allclose(integrator.rates[0] - 1, -gradient, atol=1e-7)
    assert np.all(np.diff(xy_energy(carpet, simulate(carpet, start, 30)[1])) < 0)


def test_a_modes_energy_penalty_is_its_decay_rate():
    carpet = Carpet(LATTICES[1], Kuramoto(K))
    mode = 1e-3 * np.cos(carpet.lattice.positions @ carpet.zone.k[6])
    stiffness = 2 * (xy_energy(carpet, mode) - xy_energy(carpet, 0 * mode)) / (mode @ mode)
    assert solve_waves(carpet, [0])[1][0, 6].real == pytest.approx(-2 * np.pi * stiffness, rel=1e-5)


def test_phase_diffusion_follows_the_closed_form():
    carpet, k = Carpet(LATTICES[1], Kuramoto(K)), np.array([[0.7, 0.2], [1.7, 0]]) / 18
    rows = infinite_waves(carpet, k)
    np.testing.assert_allclose(rows[["dxx", "dyy"]], 2 * np.pi * K * 18**2 / 4 * np.cos(18 * k))
    assert list(rows["stable"]) == [True, False]


def test_a_short_ring_always_ends_in_phase():
    basins = find_basins(Carpet(Lattice(type="chain", size=[3]), Kuramoto(K)), 20, max_cycles=500)
    assert basins[["n1", "count", "error"]].to_numpy().tolist() == [[0, 20, 0]]
