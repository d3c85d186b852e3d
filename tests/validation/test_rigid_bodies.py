"""The Stokes solver against closed forms."""

from functools import cache

import numpy as np
import pytest
import tolerances
from helpers import ellipsoid, fitted_order

from metachron.mesh.disk import disk_mesh
from metachron.stokes.layer import Factorised

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("bodies")]
HEIGHT = 2.0  # of the unit sphere's centre


@cache
def resistances(subdivisions, axes=(1, 1, 1), wall=None):
    """To translation along x and z, and to rotation about z."""
    body = ellipsoid(subdivisions, axes, (0, 0, HEIGHT))
    others = [disk_mesh(np.zeros((1, 2)), np.empty((0, 2)))] if wall == "disk" else []
    motions = [0 * body.vertices + [1, 0, 0], 0 * body.vertices + [0, 0, 1], np.cross([0, 0, 1], body.vertices)]
    loads = np.column_stack([body.integrate(motion).ravel() for motion in motions])
    loads = np.pad(loads, ((0, sum(other.faces.size for other in others)), (0, 0)))
    return np.sum(loads * Factorised([body, *others], wall == "exact").tractions(loads), axis=0)


def spheroid_drags(ratio):
    """Oberbeck's drags across and along a prolate spheroid of unit width."""
    e = np.sqrt(1 - ratio**-2)
    log = np.log((1 + e) / (1 - e))
    return 16 * np.pi * ratio * e**3 * np.array([2 / (2 * e + (3 * e**2 - 1) * log), 1 / ((1 + e**2) * log - 2 * e)])


def wall_drags():
    """Faxén's expansion along the wall, and Brenner's series towards it."""
    x, a, n = 1 / HEIGHT, np.arccosh(HEIGHT), np.arange(1, 30)
    faxen = 1 / (1 - 9 / 16 * x + x**3 / 8 - 45 / 256 * x**4 - x**5 / 16)
    ratio = (2 * np.sinh((2 * n + 1) * a) + (2 * n + 1) * np.sinh(2 * a)) / (
        4 * np.sinh((n + 0.5) * a) ** 2 - (2 * n + 1) ** 2 * np.sinh(a) ** 2
    )
    return (
        6
        * np.pi
        * np.array([faxen, 4 / 3 * np.sinh(a) * np.sum(n * (n + 1) / ((2 * n - 1) * (2 * n + 3)) * (ratio - 1))])
    )


def assert_second_order(exact, tolerance, column, **body):
    errors = [resistances(level, **body)[column] / exact - 1 for level in (1, 2, 3)]
    assert abs(errors[-1]) < tolerance
    assert fitted_order([1, 1 / 2, 1 / 4], errors) == pytest.approx(2, abs=0.1)


def test_a_translating_sphere_feels_stokes_drag():
    assert_second_order(6 * np.pi, tolerances.FREE_BODY, 0)


def test_a_rotating_sphere_feels_kirchhoffs_torque():
    assert_second_order(8 * np.pi, tolerances.FREE_BODY, 2)


@pytest.mark.parametrize("direction", [0, 1], ids=["across", "along"])
def test_a_prolate_spheroid_feels_oberbecks_drag(direction):
    assert_second_order(spheroid_drags(3)[direction], tolerances.FREE_BODY, direction, axes=(1, 1, 3))


@pytest.mark.parametrize("direction", [0, 1], ids=["faxen", "brenner"])
def test_a_sphere_near_the_exact_wall_feels_the_known_drag(direction):
    errors = [resistances(level, wall="exact")[direction] for level in (1, 2, 3)]
    assert errors[-1] == pytest.approx(wall_drags()[direction], rel=tolerances.NEAR_WALL)
    # Faxén's expansion is itself inexact, so the order comes from successive differences.
    assert fitted_order([1, 1 / 2], np.diff(errors)) == pytest.approx(2, abs=0.2)


def test_a_sphere_near_the_meshed_disk_feels_the_known_drags():
    assert resistances(3, wall="disk")[:2] == pytest.approx(wall_drags(), rel=tolerances.NEAR_WALL)
