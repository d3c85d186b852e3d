"""A neighbour list by clusters: points are sorted into blocks, and tiles hold the pairs of blocks within a cut-off."""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.simd import LANES, aligned_zeros
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.blocks import find_tiles, sort_into_blocks


def half_of_the_shifts(tissue: Tissue, cut_off_um: float) -> Array:
    """No shift, then the shifts to periodic images within the cut-off. A pair needs only one of two opposite ones."""
    shifts = tissue.shifts(cut_off_um)
    x, y = np.round(shifts, 6).T
    is_upper_half = (y > 0) | ((y == 0) & (x >= 0))
    return shifts[is_upper_half]


class Neighbours:
    """For float32 `points` (n, 3) within the periodic box. `blocks` describes the arrays.

    `tiles` has `counts` tiles for each block, in which `close` of its points come within the distance `close` of
    another block.
    """

    def __init__(self, points: Array, shifts: Array, cut_off: float, close: float, capacity: int = 8) -> None:
        blocks = -(-len(points) // LANES)
        self.order = np.empty(blocks * LANES, dtype=np.int64)
        self.points, self.boxes = aligned_zeros(blocks, 3, LANES), np.empty((blocks, 6), dtype=np.float32)
        sort_into_blocks(points, self.order, self.points, self.boxes)
        self.counts, self.close = np.empty((2, blocks), dtype=np.int64)
        within, closely = float(cut_off) ** 2, float(close) ** 2
        while True:
            self.tiles = np.empty((blocks, capacity, 5), dtype=np.int32)
            find_tiles(self.points, self.boxes, shifts, within, closely, self.tiles, self.counts, self.close)
            if self.counts.max() <= capacity:
                break
            capacity = int(self.counts.max()) * 5 // 4

    @property
    def capacity(self) -> int:
        """For the tiles of a block. It is a good first guess once the points have moved a little."""
        return self.tiles.shape[1]
