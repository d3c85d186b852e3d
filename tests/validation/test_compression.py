"""The low-rank coupling and the two walls, against solves that take no short cut."""

import numpy as np
import pytest
import tolerances

from metachron.base.fourier import phase_grid
from metachron.friction.checks import compare_walls
from metachron.friction.method import Method
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.friction.scene import Scene
from metachron.geometry.bravais import Bravais
from metachron.mesh.tube import TubeMesh
from metachron.stokes.many import dense_friction_matrix, friction_matrix
from metachron.stokes.walls import Group

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("compression")]
METHOD = Method(TubeMesh(along=40, around=6))


@pytest.fixture(scope="module")
def responses(beat):
    return solve_responses(beat, METHOD.mesh, phase_grid(10), "exact", 4)


@pytest.mark.parametrize("spacing", [18, 14])
def test_the_chosen_rank_matches_a_dense_solve_of_three_cilia(responses, spacing):
    lattice, chosen = Bravais(spacing_um=spacing), [responses[n] for n in (9, 4, 7)]  # the first two at their closest
    bases, rank = np.array([[0, 0], [0, 1], [-1, 1]]) @ lattice.vectors, choose_rank(responses, lattice, METHOD)[0]
    dense = dense_friction_matrix([response.tube for response in chosen], bases)
    reduced = friction_matrix(Group([one.reduced(rank).at(base) for one, base in zip(chosen, bases, strict=True)]))
    assert np.abs(reduced - dense).max() < tolerances.LOW_RANK * np.abs(np.triu(dense, 1)).max()


def test_a_tighter_tolerance_takes_a_higher_rank(responses):
    loose, tight = (choose_rank(responses, Bravais(spacing_um=14), Method(tolerance=value)) for value in (1e-2, 1e-5))
    assert tight[0].size > loose[0].size
    assert tight[1] < 1e-5


def test_the_screening_by_the_ring_matches_a_dense_solve_of_ten_cilia(beat):
    """The weak sideways pair, whose coupling the ring changes most."""
    i, j, pose = solve_responses(beat, TubeMesh(along=24, around=4), np.pi * np.array([1.4, 0.4, 1]), "exact", 4)
    scene, rank = Scene.of(Bravais(), METHOD, np.array([1, 0])), choose_rank([i, j, pose], Bravais(), METHOD)[0]
    dense = dense_friction_matrix([i.tube, j.tube] + [pose.tube] * 8, np.vstack([scene.moving, scene.resting]))
    found = scene.solve_pair([i.reduced(rank), j.reduced(rank)], [pose.reduced(rank)])[0][0, 1, 0, 1]
    assert found == pytest.approx(dense[0, 1], rel=2e-3)


def test_the_disk_and_the_exact_wall_agree(beat):
    assert compare_walls(beat, Bravais(), METHOD)[0]["difference"].abs().max() < tolerances.WALL_MODELS
