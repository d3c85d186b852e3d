"""A smooth closed surface, held as a fine mesh whose vertices lie on it. Lengths are in µm."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array, unit

_NEIGHBOURS = 12  # of a vertex, from whose normals its curvature is fitted


def vector_areas(triangles: Array) -> Array:
    """Each triangle's area times its normal, from the corners (n, 3, 3)."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def enclosed_volume(triangles: Array) -> float:
    """It is negative if they face inwards."""
    return float(np.sum(triangles[:, 0] * vector_areas(triangles)) / 3)


def centre_of_volume(triangles: Array) -> Array:
    volumes = np.sum(triangles[:, 0] * vector_areas(triangles), axis=1)
    return volumes @ triangles.sum(axis=1) / 4 / volumes.sum()


def subdivided(triangles: Array, is_too_large: Callable[[Array], Array]) -> Array:
    """The triangles, each cut into four again and again while it is too large."""
    done = []
    while len(triangles):
        split = is_too_large(triangles)
        done.append(triangles[~split])
        a, b, c = triangles[split].swapaxes(0, 1)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        triangles = np.concatenate(
            [np.stack(one, axis=1) for one in ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))]
        )
    return np.concatenate(done)


@dataclass(frozen=True, eq=False)
class Shape:
    """The `normals` at the `vertices` point into the fluid. If it `is_symmetric`, it is its own mirror image in x and
    in y. `tolerance_um` is how far it may lie from the surface that the user gave. The `matrix` takes that one's
    unit and axes to ours, in which our origin then lay at `origin_um`."""

    vertices: Array
    faces: Array
    normals: Array
    is_symmetric: bool = False
    tolerance_um: float = 0.0
    matrix: Array = field(default_factory=lambda: np.eye(3))
    origin_um: Array = field(default_factory=lambda: np.zeros(3))

    def from_given_axes(self, points: Array) -> Array:
        return points @ self.matrix.T - self.origin_um

    def scaled(self, factor: float) -> "Shape":
        lengths = {name: factor * getattr(self, name) for name in ("vertices", "tolerance_um", "matrix", "origin_um")}
        return replace(self, **lengths)

    @property
    def triangles(self) -> Array:
        return self.vertices[self.faces]

    @cached_property
    def area_um2(self) -> float:
        return float(np.linalg.norm(vector_areas(self.triangles), axis=1).sum())

    @cached_property
    def volume_um3(self) -> float:
        return enclosed_volume(self.triangles)

    @cached_property
    def radius_um(self) -> float:
        """It lies within this distance of the origin."""
        return float(np.linalg.norm(self.vertices, axis=1).max())

    @cached_property
    def corners_um(self) -> Array:
        """The lowest and the highest corner of the box around it."""
        return np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.vertices, balanced_tree=False, compact_nodes=False)  # which is faster for distant points

    @cached_property
    def _curvatures(self) -> Array:
        """The shape operator (vertices, 3, 3), which takes a step along the surface to the change of the normal."""
        others = self._tree.query(self.vertices, _NEIGHBOURS)[1]
        across = np.eye(3) - self.normals[:, :, None] * self.normals[:, None]
        steps, turns = ((values[others] - values[:, None]) @ across for values in (self.vertices, self.normals))
        moments = steps.mT @ steps
        moments += (np.eye(3) - 0.999 * across) * 1e-3 * np.trace(moments, axis1=1, axis2=2)[:, None, None]
        found = np.linalg.solve(moments, steps.mT @ turns)
        return (found + found.mT) / 2

    def nearest(self, points_um: Array) -> tuple[Array, Array]:
        """The height of each of the points (..., 3) above the surface, and the normal under it.

        Around the nearest vertex, the surface is taken to be its osculating paraboloid.
        """
        flat = points_um.reshape(-1, 3)
        vertex = self._tree.query(flat)[1]
        step, normal = flat - self.vertices[vertex], self.normals[vertex]
        rise, turn = np.sum(step * normal, axis=1), np.einsum("nab,nb->na", self._curvatures[vertex], step)
        # From a height, a step along the surface looks longer by this factor.
        spread = (1 + rise * self.mean_curvatures[vertex]).clip(0.5)
        heights = rise + np.sum(step * turn, axis=1) / (2 * spread)
        return heights.reshape(points_um.shape[:-1]), unit(normal + turn / spread[:, None]).reshape(points_um.shape)

    @cached_property
    def mean_curvatures(self) -> Array:
        """At the vertices, in 1/µm. They are positive where the surface is convex."""
        return np.trace(self._curvatures, axis1=1, axis2=2) / 2

    @cached_property
    def is_convex(self) -> bool:
        return bool(np.linalg.eigvalsh(self._curvatures).min() > -0.01 / self.radius_um)

    def curvature_at(self, points_um: Array) -> Array:
        return self.mean_curvatures[self._tree.query(points_um)[1]]

    def projected(self, points_um: Array) -> tuple[Array, Array]:
        """The nearest points of the surface, and the normals there."""
        for _ in range(3):
            heights, normals = self.nearest(points_um)
            points_um = points_um - heights[:, None] * normals
        return points_um, normals
