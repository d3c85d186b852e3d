"""The model without a cut-off, against solves and sums that share none of its compression."""

from dataclasses import replace

import numpy as np
import pytest
import tolerances
from helpers import fitted_order
from hypothesis import given
from hypothesis import strategies as st

from metachron import Carpet, Lattice, ManyBody, phase_speeds, simulate
from metachron.analysis.basins import random_start
from metachron.analysis.pumping import wave_pumping
from metachron.base.arrays import integer_grid, rms
from metachron.base.fourier import phase_grid
from metachron.carpet import reference
from metachron.carpet.drive import Drive
from metachron.carpet.manybody.torus import Torus
from metachron.carpet.state import State
from metachron.friction.method import Method
from metachron.friction.samples import fit_table
from metachron.friction.tabulate import sample_friction
from metachron.geometry.zone import Zone
from metachron.mesh.tube import Tube
from metachron.stokes.cilium import Rank
from metachron.stokes.kernels import mobility
from metachron.stokes.layer import Factorised
from metachron.stokes.many import dense_friction_matrix

pytestmark = pytest.mark.xdist_group("many-body")


@pytest.fixture(scope="module")
def carpet(many_body):
    return Carpet(Lattice(size=8), many_body)


def relative_miss(found, exact):
    return rms(found - exact) / rms(exact - 1)


@given(st.sampled_from(["triangular", "square"]), st.integers(1, 12), st.integers(2, 12))
def test_every_cell_is_a_plain_grid_with_the_zones_waves(kind, columns, rows):
    lattice = Lattice(type=kind, size=(columns, rows))
    torus, k = Torus.of(lattice, lattice.box), Zone(lattice).k
    assert sorted(torus.sites(lattice.coordinates)) == list(range(lattice.count))
    assert not torus.sites(lattice.box).any()
    on_grid = torus.wave_vectors[torus.flat(torus.terms(k))]
    np.testing.assert_allclose(
        np.exp(1j * on_grid @ lattice.positions.T), np.exp(1j * k @ lattice.positions.T), atol=1e-9
    )


@pytest.mark.parametrize(
    "lattice", [Lattice(size=(3, 2)), Lattice(type="square", size=2, spacing_um=16, rotation_deg=20)]
)
def test_an_open_patch_has_the_speeds_of_an_uncompressed_solve(many_body, lattice):
    """At phases off the grid of the model's own solves."""
    carpet, mesh = Carpet(replace(lattice, boundary="open"), many_body), many_body.responses[0].tube.mesh
    phases = random_start(carpet, 1, 0)
    tubes = [Tube(many_body.beat, phase, mesh) for phase in phases]
    lone = [dense_friction_matrix([tube], np.zeros((1, 2))).item() for tube in tubes]
    exact = np.linalg.solve(dense_friction_matrix(tubes, lattice.positions), lone)
    assert relative_miss(phase_speeds(carpet, phases), exact) < tolerances.MANY_BODY


@pytest.mark.parametrize("index", [[0, 0, 0, 0], [13, 2, 9, 16]], ids=["in phase", "unlike phases"])
def test_a_periodic_cell_has_the_speeds_of_a_brute_force_sum_of_images(many_body, index):
    """Sums over squares of images converge as 1/side, so two of them give the limit."""
    lattice = Lattice(size=2)
    cilia = [
        many_body.responses[n].reduced(Rank(8, 3)).at(base) for n, base in zip(index, lattice.positions, strict=True)
    ]
    nodes, size, sums = np.vstack([cilium.nodes for cilium in cilia]), len(cilia[0].unit_force), []
    for side in (8, 16):
        shifts = integer_grid(*[range(-side, side + 1)] * 2) @ lattice.box @ lattice.vectors
        sums.append(sum(mobility(nodes, nodes + np.append(shift, 0), wall=True) for shift in shifts))
    total = sums[1] + (sums[1] - sums[0]) * 8.5 / 8
    drive, resistance = np.zeros((4 * size, 4)), np.zeros_like(total)
    for n, cilium in enumerate(cilia):
        own = slice(n * size, (n + 1) * size)
        total[own, own] -= mobility(cilium.nodes, cilium.nodes, wall=True)
        drive[own, n], resistance[own, own] = cilium.unit_force, cilium.resistance
    lone = np.array([cilium.own for cilium in cilia])
    friction = np.diag(lone) - drive.T @ total @ np.linalg.solve(np.eye(len(total)) + resistance @ total, drive)
    found = phase_speeds(Carpet(lattice, many_body), phase_grid(20)[index])
    assert relative_miss(found, np.linalg.solve(friction, lone)) < tolerances.MANY_BODY


def test_the_middle_of_a_growing_open_carpet_tends_to_the_periodic_one(many_body):
    sides, limit = np.array([17, 33, 65]), phase_speeds(Carpet(Lattice(size=2), many_body), np.full(4, 4.4))[0]
    middles = [
        phase_speeds(Carpet(Lattice(size=n, boundary="open"), many_body), np.full(n * n, 4.4))[n * n // 2]
        for n in sides
    ]
    assert fitted_order(sides, limit - np.array(middles)) == pytest.approx(-1, abs=0.05)


@pytest.mark.slow
def test_speeds_converge_in_rank_and_taper(many_body):
    lattice = Lattice(size=6)
    models = [many_body, *(ManyBody.from_responses(many_body.responses, tolerance=t) for t in (2e-3, 5e-4))]
    carpets = [Carpet(lattice, model) for model in models]
    for phases in (random_start(carpets[0], 1, 0), 0.3 * np.cos(lattice.positions @ carpets[0].zone.k[1]) + 4):
        *coarse, fine = (phase_speeds(carpet, phases) for carpet in carpets)
        assert [
            relative_miss(speeds, fine) < model.tolerance for speeds, model in zip(coarse, models, strict=False)
        ] == [True] * 2
    assert carpets[0].coupling.cilium.rank < carpets[2].coupling.cilium.rank
    assert carpets[0].coupling.sums.reach_um < carpets[2].coupling.sums.reach_um / 4


def test_at_wide_spacing_the_pair_tables_of_all_offsets_give_the_same_speeds(many_body):
    """Reflections fall off as the cube of the spacing."""
    lattice = Lattice(type="chain", size=3, spacing_um=60, rotation_deg=70, boundary="open")
    samples = sample_friction(many_body.responses, lattice, Method(background="none"), [[1], [2]])
    phases = np.array([4.4, 1.0, 5.0])
    pairs, full = (phase_speeds(Carpet(lattice, model), phases) for model in (fit_table(samples, 9), many_body))
    assert relative_miss(full, pairs) < tolerances.MANY_BODY


@pytest.mark.parametrize(
    "lattice", [Lattice(size=(5, 3)), Lattice(size=(9, 10)), Lattice(size=3, boundary="open"), Lattice(size=(47, 3))]
)
def test_the_fast_solver_follows_its_plain_twin(many_body, lattice):
    carpet = Carpet(lattice, many_body)
    start, integrator = random_start(carpet, 1, 0), carpet.coupling.integrator(steps=128)
    end, period = reference.one_cycle(carpet, start, 1e-7, 1.02)
    integrator.load([0], State.unbent(start[None]), Drive(1.02))
    integrator.advance(1)
    assert rms(integrator.states.phases[0] + 2 * np.pi - end) < tolerances.MANY_BODY * rms(end - 2 * np.pi - start)
    assert integrator.times[0] == pytest.approx(period, abs=1e-4)


def test_a_trajectory_does_not_depend_on_those_before_it(carpet):
    integrator, ends = carpet.coupling.integrator(), []
    for number in (0, 1, 0):
        integrator.load([0], State.unbent(random_start(carpet, 1, number)[None]))
        integrator.advance(3)
        ends.append(integrator.states.phases)
    np.testing.assert_array_equal(ends[0], ends[2])


@pytest.mark.parametrize("label", [(-4, 2), (-3, 2), (0, 0)])
def test_frequencies_and_exponents_are_those_of_perturbations_followed_in_time(carpet, label):
    solver, k, x = carpet.coupling.waves, carpet.zone.k[carpet.zone.wave_at(label)], carpet.lattice.positions
    wave = solver.wave(k)
    spectrum = solver.spectrum(wave).real
    mode = 1 + np.argmax(spectrum[1:])
    nudge = 2e-3 * np.cos(x @ carpet.zone.k[mode])
    (times, plain), (_, nudged) = (
        simulate(carpet, wave.snapshot(x @ k) + size * nudge, 40, every=20, steps=96) for size in (0, 1)
    )
    amplitudes = np.abs(carpet.zone.transform(nudged - plain))[:, mode]
    assert 20 / (times[2] - times[1]) == pytest.approx(wave.omega, abs=3e-5)
    assert np.log(amplitudes[2] / amplitudes[1]) / 20 == pytest.approx(spectrum[mode], rel=tolerances.DECAY_RATE)


def test_without_the_cut_off_the_papers_dominant_wave_grows_and_its_neighbour_decays(many_body):
    """The values are those of an independent trial code, on the default mesh; this one is coarse."""
    carpet = Carpet(Lattice(), many_body)
    waves = [carpet.coupling.waves.wave(carpet.zone.k[carpet.zone.wave_at(label)]) for label in ([-7, 4], [-8, 4])]
    exponents = [carpet.coupling.waves.spectrum(wave)[1:].real.max() for wave in waves]
    assert exponents == pytest.approx([0.0039, -0.016], rel=0.25)
    assert [wave.omega for wave in waves] == pytest.approx([0.9997, 1.0016], abs=5e-4)


@pytest.mark.slow
def test_free_phases_diffuse_under_noise(many_body):
    sparse = Carpet(Lattice(size=40, spacing_um=300), many_body)
    times, phases = simulate(sparse, np.zeros(1600), 4, every=4, noise=1e-3)
    assert phases[1].var() == pytest.approx(2e-3 * 2 * np.pi * times[1], rel=3 * (2 / 1600) ** 0.5)


def test_distant_cilia_pump_and_dissipate_as_a_lone_one_does(many_body):
    fluxes, powers = [], []
    for response in many_body.responses:
        surface = response.tube.surface
        load = surface.integrate(response.tube.velocities).ravel()
        tractions = Factorised([surface], wall=True).tractions(load)
        fluxes.append(surface.areas * surface.corners[..., 2].mean(axis=1) @ tractions.reshape(-1, 3)[:, :2] / np.pi)
        powers.append(load @ tractions)
    row = wave_pumping(Carpet(Lattice(size=2, spacing_um=300), many_body), 1, 10).iloc[0]
    assert list(row[["qx_um3_per_ms", "qy_um3_per_ms", "power_fw"]]) == pytest.approx(
        [*np.mean(fluxes, 0), np.mean(powers)], rel=tolerances.MANY_BODY
    )
