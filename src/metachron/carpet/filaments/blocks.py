"""Beads sorted into compact blocks of 16, and the blocks that each bead must meet."""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined
from metachron.base.simd import LANES


@compiled
def compact_order(points: Array) -> Array:
    """An order in which each 16 points lie close together, from halving the longest side again and again."""
    order, pieces = np.arange(len(points)), [(0, len(points))]
    while pieces:
        first, last = pieces.pop()
        if last - first > LANES:
            inside, longest, axis = order[first:last], -1.0, 0
            for candidate in range(3):
                low, high = np.inf, -np.inf
                for point in inside:
                    low, high = min(low, points[point, candidate]), max(high, points[point, candidate])
                if high - low > longest:
                    longest, axis = high - low, candidate
            half = (last - first + LANES) // (2 * LANES) * LANES
            order[first:last] = inside[np.argpartition(points[:, axis][inside], half)]
            pieces += [(first, first + half), (first + half, last)]
    return order


@inlined
def _gap(low: float, high: float, other_low: float, other_high: float) -> float:
    return max(low - other_high, other_low - high, 0.0) ** 2


@compiled
def _find(points: Array, low: Array, high: Array, shifts: Array, square: float, starts: Array, partners: Array) -> int:
    """Fills `starts`, and `partners` as far as it has room. Returns the number of entries."""
    count, close = 0, np.empty((len(points) * len(shifts), 2), dtype=np.intp)
    for own in range(len(points)):
        found = 0
        for shift in range(len(shifts)):
            sx, sy = shifts[shift, 0], shifts[shift, 1]
            for block in range(0 if shift else own, len(points)):
                gap = _gap(low[own, 0] - sx, high[own, 0] - sx, low[block, 0], high[block, 0])
                if (
                    gap < square
                    and gap + _gap(low[own, 1] - sy, high[own, 1] - sy, low[block, 1], high[block, 1]) < square
                ):
                    close[found, 0], close[found, 1] = block, shift
                    found += 1
        for lane in range(LANES):
            starts[own * LANES + lane] = count
            for n in range(found):
                block, shift = close[n, 0], close[n, 1]
                x, y, z = (
                    points[own, 0, lane] - shifts[shift, 0],
                    points[own, 1, lane] - shifts[shift, 1],
                    points[own, 2, lane],
                )
                gap = _gap(x, x, low[block, 0], high[block, 0]) + _gap(y, y, low[block, 1], high[block, 1])
                if count < len(partners):
                    partners[count, 0], partners[count, 1] = block, shift
                count += gap + _gap(z, z, low[block, 2], high[block, 2]) < square
    starts[-1] = count
    return count


def find_partners(points: Array, shifts: Array, cut_off: float, room: int) -> tuple[Array, Array]:
    """`starts` and `partners` of the kernel: the blocks within the cut-off of each bead, each pair once, from its own.

    `shifts` holds no shift and one of each opposite pair. `room` is a guess of the number of entries.
    """
    starts, low, high = np.empty(len(points) * LANES + 1, dtype=np.int64), points.min(axis=2), points.max(axis=2)
    while True:
        partners = np.empty((room, 2), dtype=np.uint32)
        needed = _find(points, low, high, shifts, cut_off**2, starts, partners)
        if needed < room:
            return starts, partners
        room = needed * 5 // 4 + 1
