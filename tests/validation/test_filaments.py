"""Cilia as chains of beads, against boundary elements, plain sums, symmetries and an outside value."""

from dataclasses import replace

import numpy as np
import pytest
import tolerances
from helpers import fitted_order, plain_rates
from hypothesis import given
from hypothesis import strategies as st
from threadpoolctl import threadpool_info, threadpool_limits

from metachron import (
    Carpet,
    InputError,
    Lattice,
    ManyBody,
    Plane,
    Tissue,
    find_waves,
    jitter,
    phase_speeds,
    simulate,
)
from metachron.analysis.basins import random_start
from metachron.analysis.fluid.beating import free_beating
from metachron.analysis.tissue.encounters import crossings, overlapping
from metachron.base.arrays import integer_grid, rms
from metachron.beat.sources import BUNDLED, fit_shapes
from metachron.carpet.filaments.dynamics import solve, time_stepper
from metachron.carpet.state import State
from metachron.geometry.tissue_file import bundle
from metachron.mesh.tube import Tube
from metachron.stokes.beads.islands import Islands
from metachron.stokes.beads.patch import Patch, PlacedPatch
from metachron.stokes.beads.split import Split, candidates
from metachron.stokes.beads.tensor import bead_matrix, bead_tensor, slip_matrix
from metachron.stokes.green import green
from metachron.stokes.many import dense_friction_matrix

pytestmark = pytest.mark.xdist_group("many-body")


@pytest.fixture(scope="module")
def patch(many_body):
    tissue = jitter(Lattice(size=4, spacing_um=3, boundary="open"), 0.5, 25)
    return Carpet(replace(tissue, frequencies=1 + 0.1 * np.cos(np.arange(16))), many_body)


def relative_miss(found, exact):
    return rms(found - exact) / rms(exact - 1)


def beads_and_forces(many_body, layout):
    cilia = many_body.as_filaments(layout)
    motion = solve(cilia, State.unbent(np.random.default_rng(0).uniform(0, 7, layout.count)))
    return cilia.surface.region(cilia.chains), motion.beads.points.reshape(-1, 3), motion.forces.reshape(-1, 3)


def test_the_bead_tensor_is_blakes_flow_averaged_over_both_spheres():
    cosines, weights = np.polynomial.legendre.leggauss(10)
    c, angle = (part.ravel() for part in np.meshgrid(cosines, np.arange(20) * np.pi / 10))
    sphere, weights = (
        np.column_stack([np.sqrt(1 - c**2) * np.cos(angle), np.sqrt(1 - c**2) * np.sin(angle), c]),
        np.tile(weights, 20) / 40,
    )
    x, y = np.array([0.3, -1, 1.4]), np.array([3, 1.5, 3.1])
    mean = np.einsum("i,j,ijab->ab", weights, weights, green(x + sphere[:, None], y + sphere, wall=True))
    np.testing.assert_allclose(bead_tensor(x, y) / (8 * np.pi), mean, atol=1e-8)


@given(seed=st.integers(0, 999), width=st.sampled_from([0, 0.01, 0.3, 1, 5]), height=st.sampled_from([0.2, 1, 8]))
def test_the_operator_is_positive_definite_for_any_overlap(seed, width, height):
    """Also for beads that coincide or cut the wall. The beads' own mobility may then be singular, but not negative."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, [width, width, height], (30, 3))
    points[1], tangents = points[0], random.normal(size=(30, 3))
    beads = bead_matrix(points, 0.5)
    np.testing.assert_allclose(beads, beads.T, atol=1e-14)
    assert np.linalg.eigvalsh(beads).min() > -1e-9
    assert np.linalg.eigvalsh(beads + 1e-3 * slip_matrix(tangents)).min() > 0


def test_a_chain_of_beads_has_the_friction_that_the_keaveny_groups_code_gives():
    """One Fulford–Blake cilium of 20 unit beads (github.com/Biofluid-Dynamics-Group/cuda-filaments).

    The default four harmonics would round off the stroke at φ = 0.
    """
    beat, places = (
        fit_shapes(BUNDLED["fulford-blake"], "fourier", 49.4, harmonics=14, modes=14).beat,
        np.linspace(0, 1, 20),
    )
    velocities = beat.velocities(0.0, places).ravel()
    mobility = bead_matrix(beat.positions(0.0, places)[0] + [0, 0, 1.3], 1)
    assert 2 * np.pi * velocities @ np.linalg.solve(mobility, velocities) == pytest.approx(433_164, rel=0.05)

    phases = np.arange(60) * np.pi / 30
    velocities = beat.velocities(phases, places).reshape(60, -1, 1)
    forces = np.linalg.solve(bead_matrix(beat.positions(phases, places) + [0, 0, 1.3], 1), velocities)
    assert np.sum(velocities * forces) / 60 / 49.4**3 == pytest.approx(0.336, rel=0.05)


def test_the_compiled_sum_is_its_twins(many_body):
    tissue = Tissue.of(Lattice(size=(5, 3), spacing_um=1, boundary="open"))
    region, points, forces = beads_and_forces(many_body, tissue)
    exact, direct = (bead_matrix(points, 0.5) @ forces.ravel()).reshape(-1, 3), Patch(region, None).at(points)
    assert rms(direct.flows(forces) - exact) < 1e-5 * rms(exact)
    assert 1e-5 < rms(direct.approximate_flows(forces) - exact) / rms(exact) < 2e-3


@pytest.mark.slow
def test_the_fast_sum_converges_to_the_direct_one(many_body):
    tissue = Tissue.of(Lattice(size=(9, 7), spacing_um=3, boundary="open"))
    region, points, forces = beads_and_forces(many_body, tissue)
    exact, errors = (bead_matrix(points, 0.5) @ forces.ravel()).reshape(-1, 3), []
    for spacings in (4, 7):
        fast = Patch(region, Split(2, 2 * spacings, 2)).at(points)
        errors.append(rms(fast.flows(forces) - exact) / rms(exact))
    assert errors[0] < 0.005
    assert errors[1] < errors[0] / 2


@pytest.mark.slow
def test_the_periodic_fast_sum_is_a_brute_force_sum_of_images(many_body):
    """Sums over squares of images converge as 1/side, so two of them give the limit."""
    tissue = Tissue([[0, 0], [3, 4]], [90, 40], periods_um=[[14, 0], [3, 12]])
    region, points, forces = beads_and_forces(many_body, tissue)
    sums = []
    for side in (10, 20):
        shifts = np.pad(integer_grid(*[range(-side, side + 1)] * 2) @ tissue.periods_um, ((0, 0), (0, 1)))
        tensors = sum(
            bead_tensor(2 * points[:, None], 2 * (points + some[:, None, None])).sum(axis=0)
            for some in np.array_split(shifts, 20)
        )
        sums.append(np.einsum("ijab,jb->ia", tensors, forces) / (4 * np.pi))
    exact = sums[1] + (sums[1] - sums[0]) * 10.5 / 10
    fast = Patch(region, Split(1.5, 8, 2)).at(points)
    assert points[:, 2].min() > 0.5
    assert rms(fast.flows(forces) - exact) < 0.005 * rms(exact)


def test_a_lone_cilium_beats_at_its_own_frequency(many_body):
    times, phases = simulate(Carpet(Tissue([[3, 4]], 20, 1.25), many_body), [1.0], 2, every=2)
    assert (times[1], phases[1, 0]) == pytest.approx((2 / 1.25, 1), abs=1e-4)


@pytest.mark.parametrize("boundary", ["open", "periodic"])
def test_the_dilute_limit_is_the_boundary_element_model(many_body, boundary):
    lattice = Lattice(size=4, boundary=boundary)
    dilute, beads = Carpet(lattice, many_body), Carpet(Tissue.of(lattice), many_body)
    for phases in (random_start(dilute, 1, 0), np.full(16, 4.4)):
        assert relative_miss(phase_speeds(beads, phases), phase_speeds(dilute, phases)) < tolerances.FILAMENTS


def test_a_near_pair_has_the_speeds_of_an_uncompressed_solve(many_body):
    bases, mesh, found, exact = np.array([[0, 0], [3.0, 1]]), many_body.responses[0].tube.mesh, [], []
    for phases in ([4.4, 4.4], [4.0, 4.6], [1.5, 1.5], [2.0, 4.5]):
        tubes = [Tube(many_body.beat, phase, mesh) for phase in phases]
        lone = [dense_friction_matrix([tube], bases[:1]).item() for tube in tubes]
        exact.append(np.linalg.solve(dense_friction_matrix(tubes, bases), lone))
        found.append(phase_speeds(Carpet(Tissue(bases), many_body), phases))
    assert relative_miss(np.array(found), np.array(exact)) < tolerances.FILAMENTS


def test_turning_or_mirroring_a_whole_tissue_changes_nothing(patch, many_body):
    tissue, phases = patch.lattice, random_start(patch, 1, 0)
    speeds, flat = phase_speeds(patch, phases), tissue.positions @ [1, 1j] * np.exp(1j * np.radians(110)) + 500
    turned = Tissue(np.column_stack([flat.real, flat.imag]), tissue.stroke_deg + 110, tissue.frequencies)
    mirrored = Tissue(tissue.positions * [-1, 1], 180 - tissue.stroke_deg, tissue.frequencies)
    assert phase_speeds(Carpet(turned, many_body), phases) == pytest.approx(speeds, abs=1e-4)
    assert phase_speeds(
        Carpet(mirrored, ManyBody(many_body.beat.scaled(-1, 1), panels=(16, 4))), phases
    ) == pytest.approx(speeds, abs=1e-4)
    assert rms(phase_speeds(Carpet(mirrored, many_body), phases) - speeds) > 0.01


def test_the_time_steps_are_of_fourth_order_and_keep_the_tolerance(patch):
    def cycle(steps, tolerance):
        integrator = time_stepper(replace(patch.coupling.cilia, tolerance=tolerance), steps)
        integrator.load([0], State.unbent(start[None]))
        integrator.advance(1)
        return integrator.states.phases[0]

    start = 0.2 * random_start(patch, 1, 0)  # no beads cross, where the mobility has a kink
    steps, limit = np.array([112, 160, 224]), cycle(800, 1e-5)
    assert fitted_order(steps, [rms(cycle(int(n), 1e-5) - limit) for n in steps]) == pytest.approx(-4, abs=0.5)
    assert rms(cycle(160, 0.01) - limit) < 0.01 * rms(limit - start)


@pytest.mark.slow
def test_the_flow_over_a_periodic_carpet_is_the_moment_of_its_forces(many_body):
    """Above all forces, the mean flow is Σ z f / (μ · area). A dense carpet in phase has next to no other."""
    lattice = Lattice(type="square", size=2, spacing_um=3)
    cilia, grid = Carpet(lattice, many_body.with_smoothing(1)).coupling.cilia, np.arange(40) * np.pi / 20
    motions = [solve(cilia, State.unbent(np.full(4, phase))) for phase in grid]
    moments = [np.einsum("nb,nba->a", one.beads.points[..., 2], one.forces)[:2] / 36 for one in motions]
    flows = free_beating(Carpet(lattice, many_body.with_smoothing(1)), np.zeros(4)).flow_above / (2 * np.pi * 32)
    exact = np.average(moments, axis=0, weights=[1 / one.rates[0, 0] for one in motions])
    assert np.linalg.norm(flows.mean(axis=0)[:2] - exact) < 0.04 * np.linalg.norm(exact)  # 1/50 of its peak


def test_cilia_overlap_where_their_centrelines_meet(many_body):
    tip, other_tip = many_body.beat.positions([4.4, 4.4], [1.0])[:, 0, :2]
    facing = many_body.as_filaments(Tissue([[0, 0], tip + other_tip, [50, 0]], [90, 270, 90]))
    assert list(overlapping(facing, State.unbent(np.full(3, 4.4)))) == [True, True, False]
    assert not overlapping(facing, State.unbent(np.array([4.4, 1.5, 0]))).any()


def test_a_line_that_passes_through_another_is_counted_once():
    upright, across = np.linspace([0, 0, 0], [0, 0, 9], 7), np.linspace([-4, 0.3, 5], [5, 0.3, 5], 7)
    tissue, before = Tissue([[0, 0], [-4, 0]]), np.array([upright, across])
    assert crossings(Plane(tissue), before, np.array([upright, across - [0, 0.6, 0]])) == 1
    assert crossings(Plane(tissue), before, np.array([upright, across - [0, 0.2, 0]])) == 0


LAYOUTS = {
    "cells": lambda: Tissue((bundle(7, 14)[:, None] + bundle(19, 0.7)).reshape(-1, 2)),
    "rows": lambda: Tissue(integer_grid(range(32), range(4)) * [0.8, 5]),
    "scattered": lambda: jitter(Lattice(size=11, spacing_um=5, boundary="open"), 0.9, 60),
    "two patches": lambda: Tissue((bundle(2, 400)[:, None] + bundle(64, 3.4)).reshape(-1, 2)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_the_fast_sums_give_the_speeds_of_a_plain_dense_solve(many_body, name):
    """So few cilia would be summed directly, so the grid that many would have is forced on them."""
    cilia = many_body.as_filaments(LAYOUTS[name]())
    region, state = (
        cilia.surface.region(cilia.chains),
        State.unbent(np.random.default_rng(0).uniform(0, 7, cilia.placement.count)),
    )
    if name == "two patches":
        vars(cilia)["mobility"] = Islands(region, np.split(np.arange(128), 2), 0.01)
    else:
        vars(cilia)["mobility"] = Patch(region, next(one for one in candidates(region, 0.01) if one.pieces == 1))
    assert relative_miss(solve(cilia, state).rates, plain_rates(cilia, state)) < tolerances.MANY_BODY


def test_what_needs_exact_waves_is_refused_by_name(patch, many_body, table):
    with pytest.raises(InputError, match="Tissue has no waves"):
        find_waves(patch)
    with pytest.raises(InputError, match="cannot touch"):
        find_waves(Carpet(Lattice(size=4, spacing_um=3.4), many_body))
    with pytest.raises(InputError, match="use ManyBody"):
        Carpet(patch.lattice, table)


def test_blas_leaves_the_cores_to_the_kernel_and_gets_them_back(many_body, monkeypatch):
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    def watched(*arguments):
        during.update(blas_threads())
        return flows(*arguments)

    during, flows = set(), PlacedPatch.flows
    monkeypatch.setattr(PlacedPatch, "flows", watched)
    carpet = Carpet(Lattice(size=2, spacing_um=3, boundary="open"), many_body)
    with threadpool_limits(2, user_api="blas"):
        phase_speeds(carpet, np.arange(4.0))
        assert during == {1}
        assert blas_threads() == {2}
