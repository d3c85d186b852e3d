"""Which places are neighbours, and which of them stand together in cells or rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import Delaunay, KDTree

from metachron.base.arrays import Array

_WIDEST_CELL_UM = 30.0  # a wider group without a label is a patch of tissue
_ROW_ASPECT = 4.0  # a group so many times longer than wide is a row


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two or more `places` (n, 2) in µm, joined by the bonds of a Delaunay triangulation.

    Unlike a place's nearest few, those neighbours span both directions wherever the places do.
    """

    places: Array

    @property
    def count(self) -> int:
        return len(self.places)

    @cached_property
    def nearest_um(self) -> float:
        """The median distance to the nearest place."""
        return float(np.median(KDTree(self.places).query(self.places, 2)[0][:, 1]))

    @cached_property
    def row_axis(self) -> Array | None:
        """The unit vector along the places, if they form a single row."""
        variances, axes = np.linalg.eigh(np.cov(self.places.T, bias=True))
        width = np.sqrt(max(variances[0], 0))
        return axes[:, 1] if width < 0.35 * self.nearest_um else None

    @cached_property
    def triangles(self) -> Array:
        if self.row_axis is not None:
            return np.empty((0, 3), dtype=int)
        return Delaunay(self.places).simplices

    @cached_property
    def _edges(self) -> Array:
        if self.row_axis is not None:
            in_turn = np.argsort(self.places @ self.row_axis)
            return np.column_stack([in_turn[:-1], in_turn[1:]])
        sides = self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        return np.unique(np.sort(sides, axis=1), axis=0)

    def lengths(self, pairs: Array) -> Array:
        return np.linalg.norm(self.steps(pairs), axis=1)

    def steps(self, pairs: Array) -> Array:
        """The vector from the first place of each pair to the second."""
        return self.places[pairs[:, 1]] - self.places[pairs[:, 0]]

    @cached_property
    def longest_bond_um(self) -> float:
        """Longer edges run along the outline, or across a hole."""
        return 1.8 * float(np.quantile(self.lengths(self._edges), 0.75))

    @cached_property
    def bonds(self) -> Array:
        """Pairs of neighbours, (bonds, 2)."""
        return self._edges[self.lengths(self._edges) <= self.longest_bond_um]

    def surroundings(self) -> sparse.csr_array:
        """(places, bonds): 1 for the bonds of a place and those of its neighbours."""
        numbers = np.repeat(np.arange(len(self.bonds)), 2)
        shape = self.count, len(self.bonds)
        own = sparse.csr_array((np.ones(len(numbers)), (self.bonds.ravel(), numbers)), shape=shape)
        return (own @ own.T @ own > 0).astype(float)

    def clusters(self) -> Array | None:
        """Each place's group by single-linkage clustering, if clear gaps divide the places into groups; otherwise None.

        Places are linked up to a growing distance. Groups are clear if they last while that distance grows by half.
        """
        links = sparse.coo_array((self.lengths(self._edges), self._edges.T), shape=(self.count, self.count))
        tree = minimum_spanning_tree(links)

        def linked(distance: float) -> tuple[Array, Array]:
            short = tree.copy()
            short.data[short.data > distance] = 0
            short.eliminate_zeros()
            groups = connected_components(short, directed=False)[1]
            return groups, np.bincount(groups)

        for distance in self.nearest_um * 1.1 * 1.15 ** np.arange(14):
            groups, sizes = linked(distance)
            if sizes.max() > 0.8 * self.count:
                return None
            most_are_grouped = sizes[sizes >= 3].sum() >= 0.9 * self.count
            if most_are_grouped and len(linked(1.5 * distance)[1]) >= 0.85 * len(sizes):
                return groups
        return None


@dataclass(frozen=True, eq=False)
class Groups:
    """Cilia that stand together. `of` numbers each one's group, and `kind` is cells, rows or patches."""

    of: Array
    kind: str
    centres: Array
    radius_um: float
    row_axis: Array

    @property
    def count(self) -> int:
        return len(self.centres)

    def members(self) -> sparse.csr_array:
        """(groups, cilia): takes a value for each cilium to each group's mean."""
        shares = 1 / np.bincount(self.of)[self.of]
        return sparse.csr_array((shares, (self.of, np.arange(len(self.of)))))


def _described(mesh: Mesh, of: Array, labelled: bool) -> Groups:
    sizes = np.bincount(of)
    centres = np.column_stack([np.bincount(of, part) for part in mesh.places.T]) / sizes[:, None]
    x, y = (mesh.places - centres[of]).T
    moments = np.column_stack([np.bincount(of, part) for part in (x * x, x * y, x * y, y * y)]) / sizes[:, None]
    moments = moments[sizes > 1].reshape(-1, 2, 2)
    width, length = np.sqrt(np.median(np.linalg.eigvalsh(moments).clip(0), axis=0))
    radius = float(np.hypot(width, length))
    if length > _ROW_ASPECT * max(width, mesh.nearest_um / 3):
        kind = "rows"
    elif labelled or 2 * 2**0.5 * radius < _WIDEST_CELL_UM:  # the diameter of a disc with that rms radius
        kind = "cells"
    else:
        kind = "patches"
    return Groups(of, kind, centres, radius, np.linalg.eigh(moments.sum(axis=0))[1][:, 1])


def find_groups(mesh: Mesh, labels: Array | None) -> Groups | None:
    """From the labels if those gather the cilia, and otherwise from the gaps between them."""
    if labels is not None:
        of = np.unique(np.asarray(labels).astype(str), return_inverse=True)[1]
        if 2 <= of.max() + 1 <= mesh.count / 2:
            groups = _described(mesh, of, labelled=True)
            # Labels that are mixed among each other name kinds of cilia, not cells.
            if groups.kind == "rows" or Mesh(groups.centres).nearest_um > groups.radius_um:
                return groups
    clusters = mesh.clusters()
    return None if clusters is None else _described(mesh, clusters, labelled=False)
