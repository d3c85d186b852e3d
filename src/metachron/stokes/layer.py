"""The single-layer operator for piecewise-constant tractions f: u(x) = ∫ G(x, y) f(y) dS(y), tested by Galerkin."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.linalg import LinAlgError, cho_solve, cholesky, solve_triangular

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.mesh.triangles import TriangleMesh, union
from metachron.stokes import kernels
from metachron.stokes.quadrature import DEFAULT_ORDER, duffy_rule, graded_rules, touching


def _triangles(surface: TriangleMesh) -> tuple[Array, Array, Array]:
    corners = np.ascontiguousarray(surface.corners, dtype=float)
    radii = np.linalg.norm(corners - corners.mean(axis=1, keepdims=True), axis=-1).max(axis=1)
    return corners, surface.areas, radii


def single_layer(surface: TriangleMesh, wall: bool, order: int = DEFAULT_ORDER) -> Array:
    """The symmetric (3T, 3T) matrix ∬ G dS dS; `wall` adds the images of a no-slip plane z = 0."""
    count, contacts = len(surface.faces), touching(surface)
    corners, areas, radii = _triangles(surface)
    matrix, singular = np.empty((3 * count, 3 * count)), np.zeros((count, count), dtype=bool)
    # Duffy rules converge slowly on slender triangles, which therefore get higher orders.
    slenderness = np.sum((corners - np.roll(corners, 1, axis=1)) ** 2, axis=-1).max(axis=1) / (2 * areas)
    orders = order + np.minimum(np.round(0.55 * slenderness), 6).astype(int)
    for adjacency, (pairs, first, second) in contacts.items():
        singular[pairs[:, 0], pairs[:, 1]] = True
        needed = orders[pairs].max(axis=1)
        for each in np.unique(needed):
            some, rule = needed == each, duffy_rule(int(each), adjacency)
            shapes = surface.vertices[first[some]], surface.vertices[second[some]]
            kernels.touching_pairs(pairs[some].astype(np.int64, order="C"), *shapes, areas, rule, wall, matrix)
    kernels.regular_pairs(corners, areas, radii, *graded_rules(order), singular, wall, matrix)
    return matrix


def potential(points: Array, surface: TriangleMesh, wall: bool) -> Array:
    """The (3P, 3T) matrix that takes tractions to velocities at points in the fluid."""
    matrix = np.empty((3 * len(points), 3 * len(surface.faces)))
    targets = np.ascontiguousarray(points, dtype=float)
    kernels.potential(targets, *_triangles(surface), *graded_rules(DEFAULT_ORDER), wall, matrix)
    return matrix


def flow(points: Array, surface: TriangleMesh, tractions: Array, wall: bool) -> Array:
    """Velocities (P, 3) made by tractions (T, 3)."""
    pieces = np.array_split(points, 1 + len(points) // 256)
    return np.concatenate([potential(piece, surface, wall) @ tractions.ravel() for piece in pieces]).reshape(-1, 3)


def _without_null_vectors(surfaces: Sequence[TriangleMesh], wall: bool, order: int) -> Array:
    """A uniform pressure on a closed surface drives no flow. Penalising it changes no other solution."""
    matrix, start = single_layer(union(surfaces), wall, order), 0
    for surface in surfaces:
        normal = surface.vector_areas.ravel()
        own = matrix[start : start + len(normal), start : start + len(normal)]
        scaled = normal * np.trace(own) / len(normal) / (normal @ normal)
        for row, value in zip(own, normal, strict=True):
            row += value * scaled
        start += len(normal)
    return matrix


class Factorised:
    """The Cholesky factorisation A = UᵀU of the operator of one or more closed surfaces, with no compression.

    The exact operator is positive definite, so if the factorisation fails the quadrature is refined.
    """

    def __init__(self, surfaces: Sequence[TriangleMesh], wall: bool, order: int = DEFAULT_ORDER) -> None:
        for attempt in (order, order + 2, order + 4):
            with suppress(LinAlgError):
                matrix = _without_null_vectors(surfaces, wall, attempt)
                self._upper = cholesky(matrix.T, overwrite_a=True, check_finite=False)
                return
        raise InputError(
            "The boundary-element matrix is not positive definite: panels are too slender for the quadrature, or the "
            "tube bends into itself. Raise mesh.along, or lower mesh.radius_um or beat.modes."
        )

    def half_solve(self, loads: Array) -> Array:
        """U⁻ᵀ·loads, so that aᵀA⁻¹b = half_solve(a)ᵀ·half_solve(b)."""
        return solve_triangular(self._upper, loads, trans="T", check_finite=False)

    def tractions(self, loads: Array) -> Array:
        """A⁻¹·loads, where a load is the surface velocity integrated over each face."""
        return cho_solve((self._upper, False), loads, check_finite=False)
