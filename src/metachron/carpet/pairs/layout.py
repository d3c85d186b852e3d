"""Where each cilium sits in the integrator's arrays, which are rows ("sites") of 16 lanes.

A batch puts one trajectory in each lane. A single carpet is cut into 16 tiles, one in each lane, so that a site's
neighbours are again whole rows. Where they are not, at a tile's edge, a ghost row collects them from other lanes.
Rows are ordered: sites, one void row of zeros that stands for missing neighbours, ghosts.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.simd import LANES
from metachron.geometry.sites import LatticeSites

TILED_FROM = 2048  # cilia; beyond this a batch of 16 carpets outgrows the processor's cache
_PART = 512  # sites in one unit of threaded work; fixed, so that sums do not depend on the number of threads


@dataclass(frozen=True)
class LaneLayout:
    """`cilia` (sites, lanes), −1 for none; `neighbours` (sites, offsets) as rows; `ghosts` as row · 16 + lane.

    If it is `tiled`, all lanes hold one trajectory.
    """

    cilia: Array
    neighbours: Array
    ghosts: Array
    tiled: bool

    @classmethod
    def without_links(cls, cilia: Array, tiled: bool) -> "LaneLayout":
        return cls(cilia, np.empty((len(cilia), 0), dtype=int), np.empty((0, LANES), dtype=int), tiled)

    @property
    def sites(self) -> int:
        return len(self.cilia)

    @property
    def rows(self) -> int:
        return self.sites + 1 + len(self.ghosts)

    @property
    def parts(self) -> int:
        return -(-self.sites // _PART) if self.tiled else 1

    @property
    def capacity(self) -> int:
        return 1 if self.tiled else LANES

    @cached_property
    def _places(self) -> Array:
        """Of each cilium: its site, or in a tiled layout its site · 16 + lane."""
        cilia = self.cilia.ravel() if self.tiled else self.cilia[:, 0]
        return np.argsort(cilia, kind="stable")[np.sum(cilia < 0) :]

    @property
    def count(self) -> int:
        return len(self._places)

    def lanes(self, slots: Any) -> Any:
        return slice(None) if self.tiled else slots

    def packed(self, values: Array) -> Array:
        """(trajectories, N) to (sites, their lanes), with 0 where there is no cilium."""
        rows = np.zeros((self.sites, LANES if self.tiled else len(values)))
        rows.reshape(-1, len(values))[self._places] = values.T
        return rows

    def unpacked(self, rows: Array) -> Array:
        return np.ascontiguousarray(rows.reshape(-1, self.capacity)[self._places].T)


def _batch_layout(sites: LatticeSites, offsets: Array) -> LaneLayout:
    neighbours = np.column_stack([sites.neighbour(offset) for offset in offsets])
    cilia = np.repeat(np.arange(sites.count)[:, None], LANES, axis=1)
    return LaneLayout(cilia, np.where(neighbours < 0, sites.count, neighbours), np.empty((0, LANES), dtype=int), False)


def _tiles(size: Array) -> Array:
    """The lattice point at each (site, lane)."""
    tiles = np.ones_like(size)
    while tiles.prod() < LANES:
        tiles[np.argmax(size / tiles)] *= 2
    extent = np.ceil(size / tiles).astype(int)
    for axis in range(1, len(size)):
        if tiles[axis] > 1 and extent[axis] % 2:  # staggered rows repeat in twos
            extent[axis] += 1
    place = integer_grid(*map(range, extent))[:, None] + integer_grid(*map(range, tiles)) * extent
    numbers = place @ np.cumprod([1, *size[:-1]])
    return np.where(np.all(place < size, axis=-1), numbers, -1)


def _tiled_layout(sites: LatticeSites, offsets: Array) -> LaneLayout:
    """A vacancy keeps its place, or nearly every row would need ghosts."""
    lattice = sites.lattice
    points = _tiles(np.array(lattice.size))
    count, real, lanes = len(points), points >= 0, np.arange(LANES)
    slot = np.empty(lattice.count, dtype=int)
    slot[points[real]] = np.flatnonzero(real)
    wanted = np.column_stack([lattice.neighbour(offset) for offset in offsets])[points].transpose(0, 2, 1)
    sources = np.where((wanted >= 0) & real[:, None], slot[wanted], count * LANES + lanes)
    rows = sources[..., 0] // LANES
    scattered = np.any((sources != rows[..., None] * LANES + lanes) & real[:, None], axis=-1)
    ghosts, which = np.unique(sources[scattered], axis=0, return_inverse=True)
    rows[scattered] = count + 1 + which.ravel()
    return LaneLayout(sites.cilium_at[points], rows, ghosts, True)


def lane_layout(sites: LatticeSites, offsets: Array, one_trajectory: bool) -> LaneLayout:
    return (_tiled_layout if one_trajectory or sites.count >= TILED_FROM else _batch_layout)(sites, offsets)
