"""Bending modes about the traced beat.

A mode adds the curvature a·χ(s)/L about one of two normals, which are carried along the cilium without twist. The χ
are orthonormal and vanish at the free tip as (1 − s)², so every mode has the energy ½ (EI/L) a².
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.integrate import cumulative_trapezoid

from metachron.base.arrays import Array, unit
from metachron.beat.series import Beat

_FINE = 8  # points for each bead


def curvatures(fractions: Array, count: int) -> Array:
    """χ (count, fractions): the polynomials (1 − s)², (1 − s)³, ... made orthonormal in turn."""
    nodes, weights = legendre.leggauss(count + 3)
    powers = np.arange(2, 2 + count)[:, None]
    at_nodes = ((1 - nodes) / 2) ** powers
    overlaps = at_nodes * weights / 2 @ at_nodes.T
    return np.linalg.solve(np.linalg.cholesky(overlaps), (1 - fractions) ** powers)


def _parallel_transport(normal: Array, before: Array, after: Array) -> Array:
    """The normal after the least rotation that takes one tangent to the other, which gives a Bishop frame."""
    lean = np.sum(normal * after, axis=-1, keepdims=True) / (1 + np.sum(before * after, axis=-1, keepdims=True))
    return unit(normal - lean * (before + after))


def tangent_changes(beat: Beat, phases: Array, beads: int, count: int) -> Array:
    """∂t/∂a at the middle of each bead, (phases, 2·count, beads, 3). Even modes bend in the plane of the stroke."""
    fractions = np.linspace(0, 1, _FINE * beads + 1)
    tangents = beat.tangents(phases, fractions)
    across = np.empty_like(tangents)
    normal, before = np.array([1.0, 0, 0]), np.array([0, 0, 1.0])
    for n in range(len(fractions)):
        normal = across[:, n] = _parallel_transport(normal, before, tangents[:, n])
        before = tangents[:, n]
    normals = np.stack([across, np.cross(tangents, across)], axis=1)
    bending = curvatures(fractions, count)[:, None, :, None] * normals[:, None]
    rotations = cumulative_trapezoid(bending, fractions, axis=-2, initial=0).reshape(
        len(phases), 2 * count, len(fractions), 3
    )
    middles = slice(_FINE // 2, None, _FINE)
    return np.cross(rotations[:, :, middles], tangents[:, None, middles])
