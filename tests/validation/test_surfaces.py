"""The flat wall repels cilia, and the flow over it is right at any point."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import plain_mobility

from metachron import Lattice, Mechanics, State, Tissue, jitter
from metachron.analysis.fluid.courses import Free
from metachron.base.arrays import integer_grid, rms
from metachron.carpet.filaments.dynamics import free_snapshots, solve
from metachron.geometry.tissue_file import bundle
from metachron.stokes.beads.islands import find_islands
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.sampler import direct_flow
from metachron.stokes.beads.split import candidates
from metachron.stokes.green import green

pytestmark = pytest.mark.xdist_group("many-body")
TOUCHING = Mechanics(efficiency=0.2, stiffness_pn_um2=800, contact_um=1)
TISSUE = jitter(Lattice(size=(3, 2), spacing_um=2, boundary="open"), 0.3, 20)


def bent(count, size=0.5):
    random = np.random.default_rng(3)
    return State(random.uniform(0, 7, count), random.normal(0, size, (count, 4)))


def beads_and_forces(cilia):
    motion = solve(cilia, State.unbent(bent(cilia.placement.count).phases))
    return motion.beads.points.reshape(-1, 3), motion.forces.reshape(-1, 3)


def test_the_wall_repels_a_bent_cilium_in_proportion_to_its_depth_and_leaves_the_traced_beat_alone(many_body):
    cilia = many_body.as_filaments(Tissue([[0, 0]]), TOUCHING)
    beads = cilia.beads(State.unbent(np.array([1.0])))
    assert not cilia.contact.on_points(beads)[0].any()
    lying = [replace(beads, points=beads.points * [1, 1, 0] + [0, 0, height]) for height in (-0.1, -0.2, -0.3)]
    first, second, third = (cilia.contact.on_points(one)[0][0] for one in lying)
    assert not first[:, :2].any() and np.all(first[:, 2] > 0)
    assert third - second == pytest.approx(second - first, rel=1e-3) and np.all(second[:, 2] > first[:, 2])


def test_cilia_touch_across_a_periodic_edge_as_they_would_side_by_side(many_body):
    state, pushes = State.unbent(np.array([1.0, 1.1])), []
    for tissue in (Tissue([[0.3, 5], [-0.3, 5]]), Tissue([[0.3, 5], [39.7, 5]], periods_um=[[40, 0], [7, 40]])):
        cilia = many_body.as_filaments(tissue, TOUCHING)
        pushes.append(cilia.contact.on_points(cilia.beads(state))[0])
    assert rms(pushes[0]) > 0 and rms(pushes[1] - pushes[0]) < 1e-4 * rms(pushes[0])


@pytest.mark.parametrize("boundary", ["open", "periodic"])
def test_the_fast_operator_with_its_slip_is_positive_also_where_it_is_approximate(many_body, boundary):
    cilia = many_body.as_filaments(Lattice(size=(4, 4), spacing_um=1.5, boundary=boundary))
    beads, region = cilia.beads(State.unbent(bent(16).phases)), cilia.surface.region(cilia.chains)
    operator = Patch(region, next(one for one in candidates(region, 0.01) if one.pieces == 1)).at(
        beads.points.reshape(-1, 3)
    )
    units = np.eye(beads.points.size, dtype=np.float32).reshape(beads.points.size, -1, 3)
    slip = np.diag(np.repeat(beads.slip, beads.points[0].size))  # the least that I + tt gives
    for product in (operator.flows, operator.approximate_flows):
        matrix = np.array([product(unit).ravel() for unit in units])
        assert rms(matrix - matrix.T) < 1e-3 * rms(matrix)
        assert np.linalg.eigvalsh((matrix + matrix.T) / 2 + slip).min() > 0.5 * slip.diagonal().min()


def test_a_bead_outside_the_grid_is_refused(many_body):
    cilia = many_body.as_filaments(TISSUE)
    region, points = cilia.surface.region(cilia.chains), beads_and_forces(cilia)[0]
    patch = Patch(region, next(candidates(region, 0.01)))
    for shift in ([40, 0, 0], [0, 0, 8]):
        with pytest.raises(ValueError, match="outside the region"):
            patch.at(points + shift)


@pytest.mark.parametrize("count", [6, 800])
def test_the_flow_anywhere_near_an_open_tissue_is_the_plain_sum(many_body, count):
    two_islands = Tissue((bundle(2, 600)[:, None] + bundle(400, 3.4)).reshape(-1, 2))
    cilia = many_body.as_filaments(TISSUE if count == 6 else two_islands)
    assert (find_islands(cilia.surface.region(cilia.chains), 0.01) is None) == (count == 6)
    beads, base = cilia.beads(State.unbent(bent(count).phases)), cilia.placement.bases[0]
    places, forces = beads.points.reshape(-1, 3), beads.isolated_forces.reshape(-1, 3)
    points = base + np.array([[1, 2, 0], [1, 2, 3], [-4, 3, 12], [15, -9, 20], [0, 0, 90], [200, 150, 40]])
    found = cilia.surface.flow_sampler(cilia.chains, 0.01)(points, places, forces)
    assert not found[0].any()
    assert rms(found - direct_flow(points, places, forces, 0.5)) < 0.01 * rms(found)
    blake = np.einsum("ijab,jb->ia", green(points[3:, None], places, wall=True), forces)
    assert np.all(np.linalg.norm(found[3:] - blake, axis=1) < 0.03 * np.linalg.norm(blake, axis=1))


def test_far_above_a_periodic_carpet_the_flow_is_the_moment_of_the_forces_over_the_area(many_body):
    cilia = many_body.as_filaments(Lattice(type="square", size=3, spacing_um=4))
    places, forces = beads_and_forces(cilia)
    points = integer_grid([-500, 3], [1], [30, 1000])
    found = cilia.surface.flow_sampler(cilia.chains, 0.01)(points, places, forces)
    exact = np.append(places[:, 2] @ forces[:, :2] / 144, 0)
    assert np.linalg.norm(found - exact, axis=1).max() < 0.03 * np.linalg.norm(exact)


def test_the_tolerance_covers_the_forces_and_the_transport(many_body):
    cilia = many_body.as_filaments(Lattice(size=4, spacing_um=3, boundary="open"))
    start = State.unbent(0.3 * bent(16).phases)
    now = list(free_snapshots(cilia, start, np.arange(20) / 40))[-1]
    beads = cilia.beads(now.state)
    mobility = plain_mobility(cilia, beads)
    exact = np.linalg.solve(mobility, (beads.motions[:, 0] * now.phase_speeds[:, None, None]).ravel())
    miss = now.forces.ravel() - exact
    assert miss @ mobility @ miss < 0.01**2 * (exact @ mobility @ exact)
    found, tight = (
        Free(one, start, 1).averages.flows_above[0].mean(axis=0) for one in (cilia, replace(cilia, tolerance=1e-4))
    )
    assert np.linalg.norm(found - tight) < 0.01 * np.linalg.norm(tight)
