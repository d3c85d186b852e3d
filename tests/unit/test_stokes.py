import numpy as np
import pytest
import tolerances
from helpers import ellipsoid, fitted_order

from metachron.mesh.disk import disk_mesh
from metachron.mesh.tube import Tube, TubeMesh
from metachron.stokes.cilium import Rank, solve_response
from metachron.stokes.field import isolated_tractions
from metachron.stokes.green import green
from metachron.stokes.kernels import mobility
from metachron.stokes.layer import flow, single_layer
from metachron.stokes.many import dense_friction_matrix, friction_matrix, pair_friction
from metachron.stokes.walls import Disk, Group

MESH = TubeMesh(along=20, around=4)
BASES = np.array([[0.0, 0], [9, 15.6], [-9, 15.6], [18, 0]])


@pytest.fixture(scope="module")
def cilia(beat):
    return [solve_response(Tube(beat, phase, MESH), wall=True).reduced(Rank(10, 3)) for phase in (4.4, 1.3, 3.0, 5.5)]


@pytest.mark.parametrize("wall", [False, True])
def test_the_compiled_kernel_matches_its_twin(wall):
    x, y = np.random.default_rng(0).uniform(0.1, 3, (2, 7, 3))
    np.testing.assert_allclose(
        mobility(x, y, wall), green(x[:, None], y, wall).transpose(0, 2, 1, 3).reshape(21, 21), atol=1e-14
    )


def test_blakes_flow_is_reciprocal_and_incompressible():
    x, y = np.array([0.3, -1, 2]), np.array([1.0, 0.5, 0.7])
    assert green(x, y, True) == pytest.approx(green(y, x, True).T)
    divergence = sum(
        green(x + step, y, True)[i] - green(x - step, y, True)[i] for i, step in enumerate(1e-5 * np.eye(3))
    )
    assert np.abs(divergence).max() / 2e-5 < 1e-9


def test_the_flow_of_a_cilium_sticks_to_the_wall_and_moves_with_its_surface(beat):
    tube = Tube(beat, 4.4, TubeMesh(along=40, around=6))
    tractions = isolated_tractions(tube, 1.0, 4)
    on_wall = np.random.default_rng(0).uniform(-10, 10, (30, 3)) * [1, 1, 0]
    assert np.abs(flow(on_wall, tube.surface, tractions, wall=True)).max() < 1e-12
    fractions = np.array([0.4, 0.6, 0.8])
    inside = flow(tube.points(fractions[:, None] * [1, 0, 0]), tube.surface, tractions, wall=True)
    assert np.abs(inside - beat.velocities(4.4, fractions)[0]).max() < 0.01 * np.abs(inside).max()


def test_matched_panels_come_far_closer_to_the_round_tube(beat):
    def own(**keys):
        return solve_response(Tube(beat, 4.4, TubeMesh(along=20, **keys)), wall=True).matrix[0, 0]

    coarse, middle, fine = (own(around=n) for n in (4, 8, 16))
    limit = fine + (fine - middle) ** 2 / (2 * middle - coarse - fine)  # Aitken
    assert abs(own(around=8, panels="matched") - limit) < 0.2 * abs(middle - limit)


def test_coupling_decays_as_the_inverse_cube_of_distance(cilia):
    distances = np.array([400, 800, 1600])
    couplings = [friction_matrix(Group([cilia[0], cilia[0].at([0, d])]))[0, 1] for d in distances]
    assert fitted_order(distances, couplings) == pytest.approx(-3, abs=0.01)


def test_the_friction_matrix_is_symmetric_and_positive_definite(cilia):
    matrix = friction_matrix(Group([cilium.at(base) for cilium, base in zip(cilia, BASES, strict=True)]))
    assert np.abs(matrix - matrix.T).max() < tolerances.RECIPROCITY * np.abs(matrix[0, 1])
    assert np.linalg.eigvalsh(matrix).min() > 0


def test_eliminating_the_resting_cilia_changes_nothing(cilia):
    placed = [cilium.at(base) for cilium, base in zip(cilia, BASES, strict=True)]
    friction, _ = pair_friction(Group(placed[:1]), Group(placed[1:2]), [Group(placed[2:])])
    assert friction.ravel() == pytest.approx(friction_matrix(Group(placed))[[1, 0], [0, 1]], rel=1e-8)


def test_the_eliminated_disk_matches_one_matrix_over_disk_and_cilia(beat):
    tubes, surface = [Tube(beat, phase, MESH) for phase in (4.4, 1.3)], disk_mesh(BASES[:2], BASES[:0], 0.5)
    placed = [
        solve_response(tube, False).reduced(Rank(20, 3)).at(base) for tube, base in zip(tubes, BASES, strict=False)
    ]
    dense = dense_friction_matrix(tubes, BASES[:2], surface)
    assert friction_matrix(Group(placed, Disk(surface))) == pytest.approx(dense, rel=tolerances.LOW_RANK)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:np.dot.. is faster on contiguous arrays")  # in bempp's own kernels
def test_the_trace_of_each_block_is_twice_bempps_laplace_single_layer():
    import bempp_cl.api as bempp

    surface = ellipsoid(1, axes=(1, 0.8, 1.3))
    space = bempp.function_space(bempp.Grid(surface.vertices.T, surface.faces.T.astype(np.uint32)), "DP", 0)
    laplace = bempp.operators.boundary.laplace.single_layer(space, space, space).weak_form().to_dense()
    ours = single_layer(surface, wall=False).reshape(80, 3, 80, 3).trace(axis1=1, axis2=3)
    np.testing.assert_allclose(ours, 2 * laplace, rtol=1e-3)
