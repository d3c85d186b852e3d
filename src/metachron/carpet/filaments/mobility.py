"""The flows at all beads of a tissue from the forces on all: pair by pair, or pair by pair nearby and on a grid."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array
from metachron.base.jit import compiled
from metachron.base.simd import LANES, aligned_zeros
from metachron.carpet.filaments import blocks
from metachron.carpet.filaments.beads import raised
from metachron.carpet.filaments.far_grid import FarGrid, levels_for
from metachron.carpet.filaments.kernel import AGAIN, NEAR, PARTS, WHOLE, pair_sum
from metachron.geometry.tissue import Tissue

_SITE_COST = 8, 0.25  # of a grid site, in pairs of beads: for each of its numbers, and each entry of its matrix


@compiled
def _pack(values: Array, order: Array, scale: Array, packed: Array) -> None:
    for place, bead in enumerate(order):
        for axis in range(3):
            packed[place // LANES, axis, place % LANES] = values[bead, axis] * scale[bead]


@compiled
def _unpack(parts: Array, order: Array, scale: Array, far: Array, flows: Array) -> None:
    summed = parts[0].ravel()
    for part in range(1, len(parts)):
        summed += parts[part].ravel()
    for place, bead in enumerate(order):
        for axis in range(3):
            flow = summed[(place // LANES * 3 + axis) * LANES + place % LANES]
            flows[bead, axis] = (flow + far[bead, axis] if len(far) else flow) * scale[bead]


def _sides(tissue: Tissue, swept_um: Array) -> Array:
    """The sides of a parallelogram that holds every bead at all phases."""
    if tissue.periodic:
        return tissue.periods_um
    corners = np.array(np.meshgrid(*swept_um.T)).reshape(3, -1).T
    points = (
        tissue.placed(np.broadcast_to(corners, (tissue.count, *corners.shape)))[..., :2] + tissue.positions[:, None]
    )
    return np.diag(np.maximum(np.ptp(points, axis=(0, 1)), 1))


@dataclass(frozen=True)
class Split:
    """The spacing of the grid, and the distance beyond which it carries the whole mobility."""

    spacing_um: float
    cut_off_um: float


def cheapest_split(tissue: Tissue, swept_um: Array, beads: int, radius_um: float, tolerance: float) -> Split | None:
    """The split at which a product costs least, or None if the direct sum does.

    The grid's error is 0.4 % of the flows with a cut-off of four spacings, and falls as its fourth power. A sparse
    tissue needs a longer one, since little of the flow at a bead comes from other cilia.
    """
    sides, top = _sides(tissue, swept_um), swept_um[1, 2]
    sparseness = np.clip(tissue.nearest_um / (0.4 * top), 1, 5)
    spacings = 4 * sparseness ** (1 / 3) * (0.01 / tolerance) ** (1 / 4)
    tree, costs = KDTree(tissue.positions), {}
    if not tissue.periodic:
        costs[0.0] = (tissue.count * beads) ** 2 / 2
    for spacing in 3 * radius_um * 1.25 ** np.arange(30):
        reach = spacings * spacing + top / 4  # blocks are not points
        near = tree.count_neighbors(tree, reach)
        if tissue.periodic:
            near = max(near, tissue.count**2 * np.pi * reach**2 / abs(np.linalg.det(sides)))
        counts = np.ceil(np.linalg.norm(sides, axis=1) / spacing)
        rank, sites = 3 * levels_for(top, spacing), np.prod(counts if tissue.periodic else 2 * counts + 12)
        on_grid = sites * rank * (_SITE_COST[0] + _SITE_COST[1] * rank) + 150 * tissue.count * beads
        costs[spacing] = near * beads**2 / 2 * min(1, reach / top) + on_grid
    best = min(costs, key=lambda spacing: costs[spacing])
    return Split(best, spacings * best) if best else None


class Mobility:
    """`swept_um` holds the lowest and the highest corner of the box in which a cilium's beads move.

    With a `split` the smooth share is on a grid. Without, all pairs of an open tissue are summed.
    """

    def __init__(self, tissue: Tissue, swept_um: Array, radius_um: float, split: Split | None) -> None:
        self._tissue, self._radius, self._grid, self._cut_off = tissue, radius_um, None, np.inf
        self._centre = tissue.wrapped(tissue.positions).mean(axis=0)  # keeps float32 coordinates small
        self._order, self._partners = np.empty(0, dtype=int), np.empty((1, 2), dtype=np.uint32)
        if split is not None:
            self._cut_off = split.cut_off_um / radius_um
            sides, top = _sides(tissue, swept_um) / radius_um, max(swept_um[1, 2] / radius_um, 2)
            self._grid = FarGrid(sides, top, split.spacing_um / radius_um, self._cut_off, tissue.periodic)
        shifts = tissue.shifts(self._cut_off * radius_um) / radius_um
        self._shifts = shifts[np.round(shifts, 6) @ [1, np.pi] >= 0].astype(np.float32)
        self._kept = aligned_zeros(0, 3, LANES)

    def place(self, points_um: Array) -> None:
        """Take the beads' positions (n, 3)."""
        self._is_kept = False
        points, scale = raised(points_um / self._radius)
        points[:, :2] = (self._tissue.wrapped(points_um[:, :2]) - self._centre) / self._radius
        self._scale = (scale / np.sqrt(8 * np.pi * self._radius)).astype(np.float32)
        count, first_time = -(-len(points) // LANES), len(points) != len(self._order)
        if first_time:
            self._points, self._forces = aligned_zeros(count, 3, LANES), aligned_zeros(count, 3, LANES)
            self._parts, self._order = aligned_zeros(PARTS, count, 3, LANES), np.arange(len(points))
        if self._grid is not None:
            self._grid.place(points)
            self._order = blocks.compact_order(points)
        self._points[-1] = points[self._order[-1], :, None]  # spare lanes hold a copy with no force
        _pack(points.astype(np.float32), self._order, np.ones_like(self._scale), self._points)
        if first_time or self._grid is not None:
            self._starts, self._partners = blocks.find_partners(
                self._points, self._shifts, self._cut_off, len(self._partners)
            )

    def flows(self, forces: Array, rough: bool = False) -> Array:
        """Both are float32 (n, 3). After a first `rough` product, further ones at the same positions are faster, and
        have errors of 0.2 % in each pair."""
        if rough and len(self._kept) < self._starts[-1]:
            self._kept = aligned_zeros(len(self._partners), 3, LANES)
        mode = AGAIN if rough and self._is_kept else WHOLE if self._grid is None else NEAR
        self._is_kept |= rough
        pairs = self._starts, self._partners, self._shifts, self._cut_off**-2, self._kept[: None if rough else 0]
        _pack(forces, self._order, self._scale, self._forces)
        pair_sum(mode)(self._points, self._forces, *pairs, self._parts)
        flows = np.empty_like(forces)
        far = forces[:0] if self._grid is None else self._grid.flows(forces * self._scale[:, None])
        _unpack(self._parts, self._order, self._scale, far, flows)
        return flows
