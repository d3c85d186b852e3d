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


class PlacedPatch:
    """A `mobility.Operator`. It takes over the large arrays of `reuse_buffers_of`, which may then no longer be used."""

    _near: Neighbours
    _on_grid: OnGrid | None
    _cached_tensors: Array
    _packed: Array
    _sums: Array

    def __init__(self, patch: Patch, points_um: Array, reuse_buffers_of: "PlacedPatch | None") -> None:
        self._patch, self._has_cache = patch, False
        points, self._scale = patch.region.from_centre(points_um), np.empty(len(points_um), dtype=np.float32)
        _to_bead_units(points, patch.region.radius_um, self._scale)
        self._near = Neighbours(
            points,
            patch.shifts,
            _WITHIN * patch.cut_off,
            _CLOSE * patch.cut_off,
            reuse_buffers_of._near.capacity if reuse_buffers_of else 8,
        )
        self._on_grid = (
            patch.grid.place(points, reuse_buffers_of._on_grid if reuse_buffers_of else None) if patch.grid else None
        )

        ends, blocks = self._near.close.cumsum(), len(self._near.points)
        self._entries = ends - self._near.close
        self._bounds = self._entries.searchsorted(np.arange(PARTS + 1) * (ends[-1] / PARTS))  # equal work for all
        is_large_enough = reuse_buffers_of is not None and len(reuse_buffers_of._cached_tensors) >= ends[-1]
        self._cached_tensors = (
            reuse_buffers_of._cached_tensors
            if reuse_buffers_of and is_large_enough
            else aligned_zeros(ends[-1] * 5 // 4, 3, LANES)
        )
        self._packed = reuse_buffers_of._packed if reuse_buffers_of else aligned_zeros(blocks, 3, LANES)
        self._sums = reuse_buffers_of._sums if reuse_buffers_of else aligned_zeros(PARTS, blocks + LANES + 1, 3, LANES)

    def _product(self, forces: Array, from_cache: bool) -> Array:
        near, patch, flows = self._near, self._patch, np.empty_like(forces)
        add_up = cached_near_flows if from_cache else near_flows
        add_up(
            near.points, near.order, self._scale, near.tiles, near.counts, self._entries, self._bounds,
            patch.shifts, np.float32(1 / patch.cut_off), self._cached_tensors, self._packed, self._sums, forces, flows,
        )  # fmt: skip
        self._has_cache = True
        if patch.grid is not None and self._on_grid is not None:
            patch.grid.add_flows(self._on_grid, self._scale, forces, flows)
        return flows

    def flows(self, forces: Array) -> Array:
        return self._product(forces, from_cache=False)

    def approximate_flows(self, forces: Array) -> Array:
        return self._product(forces, from_cache=self._has_cache)
