"""Where each cilium sits in the integrator's arrays, which are rows ("sites") of 16 lanes.

A batch puts one trajectory in each lane. A single carpet is cut into 16 tiles, one in each lane, so that a site's
neighbours are again whole rows. Where they are not, at a tile's edge, a ghost row collects them from other lanes.
Rows are ordered: sites, one void row of zeros that stands for missing neighbours, ghosts.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.simd import LANES
from metachron.carpet.pairs.terms import PairTerms


@dataclass(frozen=True)
class LaneLayout:
    """`cilia` (sites, lanes), −1 for padding; `neighbours` (sites, offsets) as rows; `ghosts` as row · 16 + lane."""

    cilia: Array
    neighbours: Array
    ghosts: Array


def batch_layout(terms: PairTerms) -> LaneLayout:
    count = terms.lattice.count
    neighbours = np.where(terms.neighbours < 0, count, terms.neighbours).T
    return LaneLayout(np.repeat(np.arange(count)[:, None], LANES, axis=1), neighbours, np.empty((0, LANES), dtype=int))


def _tiles(size: Array) -> Array:
    """The cilium at each (site, lane)."""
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


def tiled_layout(terms: PairTerms) -> LaneLayout:
    cilia = _tiles(np.array(terms.lattice.size))
    sites, real, lanes = len(cilia), cilia >= 0, np.arange(LANES)
    slot = np.empty(terms.lattice.count, dtype=int)
    slot[cilia[real]] = np.flatnonzero(real)
    wanted = terms.neighbours.T[cilia].transpose(0, 2, 1)
    sources = np.where((wanted >= 0) & real[:, None], slot[wanted], sites * LANES + lanes)
    rows = sources[..., 0] // LANES
    scattered = np.any((sources != rows[..., None] * LANES + lanes) & real[:, None], axis=-1)
    ghosts, which = np.unique(sources[scattered], axis=0, return_inverse=True)
    rows[scattered] = sites + 1 + which.ravel()
    return LaneLayout(cilia, rows, ghosts)
