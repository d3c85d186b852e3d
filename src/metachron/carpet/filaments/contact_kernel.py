"""The compiled sums of `contact`: the `forces` on the points, and their `stiffnesses` (3, 3), the derivatives by
position.
"""

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, compiled, share_of, threaded
from metachron.base.simd import LANES, lanes_below, load, lowest_bit, single
from metachron.stokes.beads.blocks import OTHER, SHIFT, WITHIN


@compiled
def repel(
    points: Array, order: Array, tiles: Array, counts: Array, shifts: Array, points_per_cilium: int,
    range_um: float, spring: float, forces: Array, stiffnesses: Array,
) -> None:  # fmt: skip
    """The repulsion between points of different cilia. The first arrays are those of `Neighbours`."""
    step = np.empty(3)
    for own in range(len(points)):
        for n in range(counts[own]):
            other, shift, lanes = np.intp(tiles[own, n, OTHER]), tiles[own, n, SHIFT], np.int64(tiles[own, n, WITHIN])
            while lanes:
                lane = lowest_bit(lanes)
                lanes &= lanes - 1
                x, y = points[own, 0, lane] - shifts[shift, 0], points[own, 1, lane] - shifts[shift, 1]
                z = points[own, 2, lane]
                dx, dy = single(x) - load(points, 3 * other), single(y) - load(points, 3 * other + 1)
                dz = single(z) - load(points, 3 * other + 2)
                hits = lanes_below(dx * dx + dy * dy + dz * dz, single(range_um * range_um))
                if n == 0:
                    hits &= (1 << lane) - 1  # within a block, each pair once
                while hits:
                    hit = lowest_bit(hits)
                    hits &= hits - 1
                    first, second = order[own * LANES + lane], order[other * LANES + hit]
                    step[0], step[1], step[2] = (
                        x - points[other, 0, hit],
                        y - points[other, 1, hit],
                        z - points[other, 2, hit],
                    )
                    is_spare = max(own * LANES + lane, other * LANES + hit) >= len(forces)
                    if is_spare or np.uint32(first) // np.uint32(points_per_cilium) == np.uint32(second) // np.uint32(
                        points_per_cilium
                    ):
                        continue
                    distance = np.sqrt(step[0] ** 2 + step[1] ** 2 + step[2] ** 2) + 1e-6
                    push, slope = spring * (range_um - distance) / distance, spring / distance**2
                    for a in range(3):
                        forces[first, a] += push * step[a]
                        forces[second, a] -= push * step[a]
                        for b in range(3):
                            stiffnesses[first, a, b] += slope * step[a] * step[b]
                            stiffnesses[second, a, b] += slope * step[a] * step[b]


@threaded
def on_coordinates(
    motions: Array, below: Array, shares: Array, forces: Array, stiffnesses: Array, force: Array, stiffness: Array
) -> None:
    """Add up Kᵀ·push and Kᵀ·spring·K. A point lies the `shares` of the way from the bead `below` it to the next."""
    coordinates = motions.shape[1]
    for part in prange(PARTS):
        moves = np.empty((coordinates, 3))
        for i in share_of(part, len(motions)):
            for point in range(len(below)):
                spring, bead, share = stiffnesses[i, point], below[point], shares[point]
                if spring[0, 0] + spring[1, 1] + spring[2, 2] == 0:
                    continue
                for a in range(coordinates):
                    for axis in range(3):
                        moves[a, axis] = (1 - share) * motions[i, a, bead, axis] + share * motions[i, a, bead + 1, axis]
                        force[i, a] += moves[a, axis] * forces[i, point, axis]
                for a in range(coordinates):
                    for axis in range(3):
                        back = (
                            spring[axis, 0] * moves[a, 0]
                            + spring[axis, 1] * moves[a, 1]
                            + spring[axis, 2] * moves[a, 2]
                        )
                        for b in range(coordinates):
                            stiffness[i, a, b] += back * moves[b, axis]
