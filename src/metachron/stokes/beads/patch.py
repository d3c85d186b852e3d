"""The mobility of one patch of beads, by a particle–mesh splitting (as in P³M; Hockney & Eastwood 1988).

Pairs within a cut-off are summed directly, less the smooth part of their tensor. That smooth part is summed on a grid.
"""

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, share_of, threaded
from metachron.base.simd import LANES, aligned_zeros
from metachron.stokes.beads.grid import FarGrid, OnGrid
from metachron.stokes.beads.neighbours import Neighbours, half_of_the_shifts
from metachron.stokes.beads.pairs import cached_near_flows, near_flows
from metachron.stokes.beads.region import Region
from metachron.stokes.beads.split import Split

# A bead and a block that are so many cut-offs apart add next to nothing to a product, or to a rough one.
_WITHIN, _CLOSE = 0.85, 0.55


@threaded
def _to_bead_units(points: Array, radius_um: float, scale: Array) -> None:
    """Take the points to bead radii and clear of the wall, and find the factor on each one's force and flow."""
    unit, shrink = np.float32(1 / np.sqrt(8 * np.pi * radius_um)), np.float32(1 / radius_um)
    for part in prange(PARTS):
        for bead in share_of(part, len(points)):
            height = points[bead, 2] * shrink
            points[bead, 0], points[bead, 1] = points[bead, 0] * shrink, points[bead, 1] * shrink
            points[bead, 2], scale[bead] = max(height, 1), min(max(height, 0), 1) * unit


class Patch:
    """A `mobility.Mobility`. Without a `split`, all pairs of an open region are summed."""

    def __init__(self, region: Region, split: Split | None) -> None:
        self.region, radius = region, region.radius_um
        self.grid, self.cut_off = None, np.inf
        if split is not None:
            self.cut_off, spacing = split.cut_off_um / radius, split.spacing_um / radius
            sides, top = region.sides_um / radius, max(region.top_um / radius, 2)
            self.grid = FarGrid(sides, top, spacing, split.pieces, self.cut_off, region.tissue.periodic)
        self.shifts = (half_of_the_shifts(region.tissue, self.cut_off * radius) / radius).astype(np.float32)

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> "PlacedPatch":
        return PlacedPatch(self, points_um, reuse_buffers_of if isinstance(reuse_buffers_of, PlacedPatch) else None)


class NearSum:
    """The sum over the pairs of beads that lie `within` a reach, of their tensor less its smooth share.

    Lengths are in bead radii, and each bead's force and flow have their `scale`. A rough sum takes only the pairs that
    are `close`, from a cache. It takes over the large arrays of `reuse_buffers_of`, which may then no longer be used.
    """

    _near: Neighbours
    _cached_tensors: Array
    _packed: Array
    _sums: Array

    def __init__(
        self, points: Array, scale: Array, shifts: Array, cut_off: float, within: float, close: float,
        reuse_buffers_of: "NearSum | None" = None,
    ) -> None:  # fmt: skip
        self._scale, self._shifts, self._cut, self._has_cache = scale, shifts, np.float32(1 / cut_off), False
        earlier = reuse_buffers_of
        self._near = Neighbours(points, shifts, within, close, earlier._near.capacity if earlier else 8)
        ends, blocks = self._near.close.cumsum(), len(self._near.points)
        self._entries = ends - self._near.close
        self._bounds = self._entries.searchsorted(np.arange(PARTS + 1) * (ends[-1] / PARTS))  # equal work for all
        if earlier and len(earlier._cached_tensors) >= ends[-1]:
            self._cached_tensors = earlier._cached_tensors
        else:
            self._cached_tensors = aligned_zeros(ends[-1] * 5 // 4, 3, LANES)
        self._packed = earlier._packed if earlier else aligned_zeros(blocks, 3, LANES)
        self._sums = earlier._sums if earlier else aligned_zeros(PARTS, blocks + LANES + 1, 3, LANES)

    def flows(self, forces: Array, is_rough: bool = False) -> Array:
        near, flows = self._near, np.empty_like(forces)
        add_up = cached_near_flows if is_rough and self._has_cache else near_flows
        add_up(
            near.points, near.order, self._scale, near.tiles, near.counts, self._entries, self._bounds,
            self._shifts, self._cut, self._cached_tensors, self._packed, self._sums, forces, flows,
        )  # fmt: skip
        self._has_cache = True
        return flows


class PlacedPatch:
    """A `mobility.Operator`. It takes over the large arrays of `reuse_buffers_of`, which may then no longer be used."""

    _near: NearSum
    _on_grid: OnGrid | None

    def __init__(self, patch: Patch, points_um: Array, reuse_buffers_of: "PlacedPatch | None") -> None:
        self._grid, earlier, cut_off = patch.grid, reuse_buffers_of, patch.cut_off
        points, self._scale = patch.region.from_centre(points_um), np.empty(len(points_um), dtype=np.float32)
        _to_bead_units(points, patch.region.radius_um, self._scale)
        reaches = _WITHIN * cut_off, _CLOSE * cut_off
        self._near = NearSum(points, self._scale, patch.shifts, cut_off, *reaches, earlier._near if earlier else None)
        self._on_grid = patch.grid.place(points, earlier._on_grid if earlier else None) if patch.grid else None

    def _product(self, forces: Array, is_rough: bool) -> Array:
        flows = self._near.flows(forces, is_rough)
        if self._grid is not None and self._on_grid is not None:
            self._grid.add_flows(self._on_grid, self._scale, forces, flows)
        return flows

    def flows(self, forces: Array) -> Array:
        return self._product(forces, is_rough=False)

    def approximate_flows(self, forces: Array) -> Array:
        return self._product(forces, is_rough=True)
