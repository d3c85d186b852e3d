"""Beads sorted into compact blocks of 16, and the tiles: the pairs of blocks that lie within the cut-off.

Lengths are in bead radii. Blocks are stored as (block, axis, lane).
"""

from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded
from metachron.base.simd import LANES, bits_set, if_less, lanes_below, load, single

# The fields of a tile. The last three have a bit for each bead of the own block: whether it is within the cut-off of
# the other block, whether it is close to it, and whether it is within the cut-off of the block's image in the wall.
OTHER, SHIFT, WITHIN, CLOSE, IMAGE = range(5)
_INDEX_BITS = 32


@inlined
def _quickselect(keys: Array, first: int, last: int, middle: int) -> None:
    """Put the keys below the `middle`-th before it, and the others after it (quickselect, without branches)."""
    while last - first > 1:
        centre = (first + last) // 2
        pivot = keys[centre]
        keys[centre] = keys[last - 1]
        below = first
        for n in range(first, last - 1):
            key = keys[np.uintp(n)]
            keys[np.uintp(n)] = keys[np.uintp(below)]
            keys[np.uintp(below)] = key
            below += key < pivot
        keys[last - 1] = keys[below]
        keys[below] = pivot
        if below == middle:
            return
        if below < middle:
            first = below + 1
        else:
            last = below


@inlined
def _split_at_median(points: Array, keys: Array, first: int, last: int, middle: int) -> None:
    """Split the beads along their longest side. A key holds a bead's place along that side, then its number."""
    x0 = y0 = z0 = np.float32(np.inf)
    x1 = y1 = z1 = np.float32(-np.inf)
    for n in range(first, last, 1 + (last - first) // 32):
        bead = np.uintp(np.uint32(keys[n]))
        x0, y0, z0 = min(x0, points[bead, 0]), min(y0, points[bead, 1]), min(z0, points[bead, 2])
        x1, y1, z1 = max(x1, points[bead, 0]), max(y1, points[bead, 1]), max(z1, points[bead, 2])
    axis = 0 if x1 - x0 >= max(y1 - y0, z1 - z0) else 1 if y1 - y0 >= z1 - z0 else 2
    for n in range(first, last):
        bead = np.uintp(np.uint32(keys[np.uintp(n)]))
        keys[np.uintp(n)] = (np.int64(points[bead, axis] * np.float32(256)) << _INDEX_BITS) + np.int64(bead)
    _quickselect(keys, first, last, middle)


@threaded
def sort_into_blocks(points: Array, order: Array, packed: Array, boxes: Array) -> None:
    """A k-d tree: split the `points` (n, 3) at the median again and again, down to blocks. `order` gets the bead in
    each lane, `packed` the points, and `boxes` (block, 6) each block's lowest and highest corner. Spare lanes repeat
    the last bead.
    """
    count, blocks = len(points), len(packed)
    for n in range(count):
        order[n] = n
    pieces = 1
    while pieces < blocks:
        for number in prange(pieces):
            piece = np.intp(number)
            first, last = blocks * piece // pieces, blocks * (piece + 1) // pieces
            middle = blocks * (2 * piece + 1) // (2 * pieces)
            if first < middle < last:
                _split_at_median(points, order, first * LANES, min(last * LANES, count), middle * LANES)
        pieces *= 2
    for part in prange(PARTS):
        for block in share_of(part, blocks):
            for lane in range(LANES):
                bead = np.uint32(order[min(block * LANES + lane, count - 1)])
                order[block * LANES + lane] = bead
                for axis in range(3):
                    packed[block, axis, lane] = points[bead, axis]
            for axis in range(3):
                low = high = packed[block, axis, 0]
                for lane in range(LANES):
                    low, high = min(low, packed[block, axis, lane]), max(high, packed[block, axis, lane])
                boxes[block, axis], boxes[block, 3 + axis] = low, high


@inlined
def _box_gap(boxes: Array, own: int, other: int, shift_x: float, shift_y: float) -> float:
    """The squared distance in the plane between two boxes, of which the other is shifted."""
    zero = np.float32(0)
    x = max(boxes[own, 0] - shift_x - boxes[other, 3], boxes[other, 0] + shift_x - boxes[own, 3], zero)
    y = max(boxes[own, 1] - shift_y - boxes[other, 4], boxes[other, 1] + shift_y - boxes[own, 4], zero)
    return x * x + y * y  # type: ignore[return-value]


@inlined
def _outside(values: Any, low: float, high: float) -> Any:
    """The squared distance of each lane's value from the range."""
    nearest = if_less(values, single(low), single(low), if_less(single(high), values, single(high), values))
    return (values - nearest) * (values - nearest)


@inlined
def _find_tiles(
    own: int, packed: Array, boxes: Array, runs: Array, shifts: Array, within: float, close: float, tiles: Array
) -> tuple[int, int]:
    """Fill the tiles of one block as far as there is room. Returns their number, and that of their close beads."""
    count = entries = 0
    for shift in range(len(shifts)):
        shift_x, shift_y = shifts[shift, 0], shifts[shift, 1]
        first = own if shift == 0 else 0  # so that each pair is met once
        for run in range(first // LANES, len(runs)):
            if _box_gap(runs, own // LANES, run, shift_x, shift_y) >= within:
                continue
            for other in range(max(first, run * LANES), min((run + 1) * LANES, len(packed))):
                if _box_gap(boxes, own, other, shift_x, shift_y) >= within:
                    continue
                gaps = _outside(load(packed, 3 * own), boxes[other, 0] + shift_x, boxes[other, 3] + shift_x)
                gaps = gaps + _outside(load(packed, 3 * own + 1), boxes[other, 1] + shift_y, boxes[other, 4] + shift_y)
                to_image = load(packed, 3 * own + 2) + single(boxes[other, 2])
                near_image = lanes_below(gaps + to_image * to_image, single(within))
                gaps = gaps + _outside(load(packed, 3 * own + 2), boxes[other, 2], boxes[other, 5])
                near, very_near = lanes_below(gaps, single(within)), lanes_below(gaps, single(close))
                if count < tiles.shape[1]:
                    tiles[own, count, OTHER], tiles[own, count, SHIFT] = other, shift
                    tiles[own, count, WITHIN], tiles[own, count, CLOSE] = near, very_near
                    tiles[own, count, IMAGE] = near_image
                count += near != 0
                entries += bits_set(very_near)
    return count, entries


@threaded
def find_tiles(
    packed: Array, boxes: Array, shifts: Array, within: float, close: float, tiles: Array, counts: Array, entries: Array
) -> None:
    """`tiles` (block, room, 5) gets the `counts` tiles of each block, its own first, and `entries` its close beads.

    `shifts` holds no shift, then one of each opposite pair of periodic ones. `within` and `close` are squared.
    """
    blocks = len(packed)
    runs = np.empty(((blocks + LANES - 1) // LANES, 6), dtype=np.float32)  # the box around each 16 blocks
    for block in range(blocks):
        for axis in range(3):
            low, high, run = boxes[block, axis], boxes[block, 3 + axis], block // LANES
            is_first = block % LANES == 0
            runs[run, axis] = low if is_first else min(low, runs[run, axis])
            runs[run, 3 + axis] = high if is_first else max(high, runs[run, 3 + axis])
    for part in prange(PARTS):
        for own in share_of(part, blocks):
            counts[own], entries[own] = _find_tiles(own, packed, boxes, runs, shifts, within, close, tiles)
