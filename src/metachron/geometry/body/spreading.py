"""Points that are spread evenly over a shape, by Lloyd's relaxation to a centroidal Voronoi tessellation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array, unit
from metachron.base.seeds import generator
from metachron.geometry.body.shape import Shape, subdivided, vector_areas

Density = Callable[[Array], Array]  # from places (n, 3) to the relative number of points in a unit of area there
QUADRANTS = np.array([[1, 1, 1], [-1, 1, 1], [1, -1, 1], [-1, -1, 1]])
_SAMPLES_EACH = 12


class Spread(NamedTuple):
    """The `points` on the surface, its `normals` there, and the `areas` of their Voronoi cells."""

    points: Array
    normals: Array
    areas: Array


def _samples(triangles: Array, count: int, density: Density) -> tuple[Array, Array, Array]:
    """The centres, the vector areas and the densities of pieces of which every point gets several."""

    def shares(some: Array) -> Array:
        return np.linalg.norm(vector_areas(some), axis=1) * density(some.mean(axis=1))

    most = shares(triangles).sum() / count / _SAMPLES_EACH * 2
    pieces = subdivided(triangles, lambda some: shares(some) > most)
    centres = pieces.mean(axis=1)
    return centres, vector_areas(pieces), density(centres)


def _first_guess(places: Array, shares: Array, count: int, random: np.random.Generator) -> Array:
    """Equal shares along a k-d tree's order, in which neighbours follow each other."""
    turn = np.linalg.qr(random.standard_normal((3, 3)))[0]
    order = KDTree(places @ turn, leafsize=1).indices
    totals = np.cumsum(shares[order])
    return order[np.searchsorted(totals, (np.arange(count) + 0.5) / count * totals[-1])]


def spread(shape: Shape, count: int, density: Density, rounds: int, seed: int = 0, mirrored: bool = False) -> Spread:
    """About so many points. If they are `mirrored`, a symmetric shape gets four copies of those of one quadrant."""
    copies = QUADRANTS if mirrored and shape.is_symmetric else QUADRANTS[:1]
    count, random = max(1, round(count / len(copies))), generator(seed, "spreading")
    places, vectors, densities = _samples(shape.triangles, count * len(copies), density)
    areas = np.linalg.norm(vectors, axis=1)
    if len(copies) > 1:  # a piece that straddles a mirror plane is shared between its two sides
        sides = np.sign(np.round(places[:, :2] / shape.radius_um, 9))
        areas = areas * np.prod((sides + 1) / 2, axis=1)
    kept = areas * densities > 0
    places, normals, areas, densities = places[kept], unit(vectors[kept]), areas[kept], densities[kept]
    # A tiny scatter settles the ties of a symmetric mesh, which rounding would otherwise settle anew on each machine.
    places = places + 1e-6 * shape.radius_um * random.standard_normal(places.shape)
    # The normal counts as three more coordinates, so that no cell reaches across a cleft or through a thin part.
    features = np.hstack([places, 0.3 * (areas.sum() / count) ** 0.5 * normals])
    centres, weights = features[_first_guess(places, areas * densities, count, random)], areas * densities**2
    for _ in range(rounds):
        cell = KDTree(centres).query(features)[1]
        totals = np.bincount(cell, weights, count)
        sums = np.column_stack([np.bincount(cell, weights * part, count) for part in features.T])
        centres[totals > 0] = sums[totals > 0] / totals[totals > 0, None]
    points, normals = shape.projected(centres[totals > 0, :3])
    cell_areas = np.bincount(cell, areas, count)[totals > 0]
    points, normals = (np.concatenate(values * copies[:, None]) for values in (points, normals))
    return Spread(points, normals, np.tile(cell_areas, len(copies)))
