"""A tissue in parts, called islands, that lie so far apart that no grid should cover the space between them.

Each island has its own mobility. Between islands only the leading term of the multipole expansion counts: a cilium acts
through the moment Σ z f of its forces, and feels a shear flow. That is interpolated bilinearly on a coarse square mesh.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from metachron.base.arrays import Array, integer_grid
from metachron.base.jit import compiled
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.patch import Patch, PlacedPatch
from metachron.stokes.beads.region import Region
from metachron.stokes.beads.split import cheapest_split, product_cost
from metachron.stokes.far_field import far_field

_GAP = 6  # the least, in heights of the layer, at the default tolerance
_MAX_ISLANDS = 8
_MAX_NODES = 600
_CALL_COST = 3000  # of one more island, in the unit of `product_cost`


def part_of(region: Region, cilia: Array) -> Region:
    tissue = region.tissue
    return replace(region, tissue=Tissue(tissue.positions[cilia], tissue.stroke_deg[cilia]))


def _separated(bases: Array, gap_um: float) -> Array:
    """Each base's island. Bases in squares that touch belong together, so islands are at least a square apart."""
    squares, square_of = np.unique(bases // gap_um, axis=0, return_inverse=True)
    pairs = KDTree(squares).query_pairs(1.5, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(squares),) * 2)
    return connected_components(links, directed=False)[1][square_of]


def find_islands(region: Region, tolerance: float) -> list[Array] | None:
    """The cilia of each island, or None if the tissue costs less in one piece."""
    if region.tissue.periodic:
        return None
    bases, gap_um = region.tissue.positions, _GAP * region.top_um * (0.01 / tolerance) ** 0.5
    while (island_of := _separated(bases, gap_um)).max() >= _MAX_ISLANDS:
        gap_um *= 1.5
    islands = [np.flatnonzero(island_of == number) for number in range(island_of.max() + 1)]
    if len(islands) == 1:
        return None
    apart = sum(product_cost(part_of(region, cilia), tolerance) + _CALL_COST for cilia in islands)
    return islands if apart < product_cost(region, tolerance) else None


def _mesh(bases: Array, step: float) -> tuple[Array, sparse.csr_array]:
    """The nodes around the bases, and each node's share (nodes, bases) in each base."""
    corners = (np.floor(bases / step)[:, None] + integer_grid(range(2), range(2))).reshape(-1, 2)
    owners = np.repeat(np.arange(len(bases)), 4)
    shares = np.prod(1 - np.abs(bases[owners] / step - corners), axis=1)
    nodes, node_of = np.unique(corners, axis=0, return_inverse=True)
    return nodes * step, sparse.csr_array((shares, (node_of, owners)))


def beads_of(cilia: Array, each: int) -> Array | slice:
    """As a slice where they follow each other, which spares a copy."""
    if cilia[-1] - cilia[0] + 1 == len(cilia):
        return slice(cilia[0] * each, (cilia[-1] + 1) * each)
    return (cilia[:, None] * each + np.arange(each)).ravel()


class Islands:
    """A `mobility.Mobility`."""

    def __init__(self, region: Region, islands: list[Array], tolerance: float) -> None:
        parts, bases = [part_of(region, cilia) for cilia in islands], region.tissue.positions
        self.patches = [Patch(part, cheapest_split(part, tolerance)) for part in parts]
        self.beads = [beads_of(cilia, region.beads) for cilia in islands]
        self.cilia = len(bases)

        gap = min(KDTree(bases[cilia]).query(np.delete(bases, cilia, axis=0))[0].min() for cilia in islands)
        step = gap / 12
        while len((mesh := _mesh(bases, step))[0]) > _MAX_NODES and step < gap / 4:
            step *= 1.2
        nodes, self.shares = mesh[0], mesh[1].astype(np.float32)
        self.back = self.shares.T.tocsr()
        island_of = np.empty(len(bases), dtype=int)
        for number, cilia in enumerate(islands):
            island_of[cilia] = number
        node_island = island_of[KDTree(bases).query(nodes)[1]]
        self._nodes, self._node_island = nodes, node_island
        first, second = np.nonzero(node_island[:, None] != node_island)
        between = np.zeros((len(nodes), 2, len(nodes), 2), dtype=np.float32)
        between[first, :, second] = far_field(nodes[first] - nodes[second])
        self.between = between.reshape(2 * len(nodes), -1)

    def far_flow(self, island: int, points_um: Array, bead_points_um: Array, forces: Array) -> Array:
        """The flow (points, 2) along the wall at points near one island, from the forces on all the others."""
        heights = bead_points_um[:, 2].clip(0).astype(np.float32).reshape(self.cilia, -1)
        moments, shear = self.shares @ _moments(heights, forces.astype(np.float32)), np.zeros((len(points_um), 2))
        for node in np.flatnonzero(self._node_island != island):
            shear += far_field(points_um[:, :2] - self._nodes[node]) @ moments[node]
        return points_um[:, 2:] * shear

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> "PlacedIslands":
        earlier = reuse_buffers_of.parts if isinstance(reuse_buffers_of, PlacedIslands) else [None] * len(self.patches)
        parts = [
            patch.at(points_um[beads], old) for patch, beads, old in zip(self.patches, self.beads, earlier, strict=True)
        ]
        return PlacedIslands(self, parts, points_um[:, 2].clip(0).astype(np.float32).reshape(self.cilia, -1))


@compiled
def _moments(heights: Array, forces: Array) -> Array:
    """Σ z f along x and y, for each cilium."""
    moments, beads = np.zeros((len(heights), 2), dtype=np.float32), heights.shape[1]
    for i in range(len(heights)):
        for bead in range(beads):
            for axis in range(2):
                moments[i, axis] += heights[i, bead] * forces[np.uintp(i * beads + bead), axis]
    return moments


@compiled
def _add_shear(heights: Array, shear: Array, flows: Array) -> None:
    for i in range(len(heights)):
        for bead in range(heights.shape[1]):
            for axis in range(2):
                flows[np.uintp(i * heights.shape[1] + bead), axis] += heights[i, bead] * shear[i, axis]


@dataclass(frozen=True, eq=False)
class PlacedIslands:
    """A `mobility.Operator`. `heights` are those of the beads, (cilia, beads)."""

    islands: Islands
    parts: list[PlacedPatch]
    heights: Array

    def _product(self, forces: Array, approximate: bool) -> Array:
        islands, flows = self.islands, np.empty_like(forces)
        for beads, part in zip(islands.beads, self.parts, strict=True):
            flows[beads] = part.approximate_flows(forces[beads]) if approximate else part.flows(forces[beads])
        at_nodes = islands.shares @ _moments(self.heights, forces)
        _add_shear(self.heights, islands.back @ (islands.between @ at_nodes.ravel()).reshape(-1, 2), flows)
        return flows

    def flows(self, forces: Array) -> Array:
        return self._product(forces, approximate=False)

    def approximate_flows(self, forces: Array) -> Array:
        return self._product(forces, approximate=True)
