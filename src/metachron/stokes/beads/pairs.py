"""The compiled sum over near pairs of beads: their whole tensor less its smooth share. Its plain twin is `tensor`.

Lengths are in bead radii, and arrays are (block, axis, lane). One bead meets a block of 16 at a time. Each pair is met
once, and gives the flow at both beads.
"""

from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded
from metachron.base.simd import LANES, if_less, inverse_root, load, lowest_bit, pack, single, store, total, unpack
from metachron.stokes.beads.blocks import CLOSE, IMAGE, OTHER, SHIFT, WITHIN
from metachron.stokes.beads.tensor import taylor_coefficients

_FIRST, _THIRD, _FIFTH, _SEVENTH, _NINTH = (taylor_coefficients(power)[::-1] for power in (1, 3, 5, 7, 9))


@inlined
def _smooth(coefficients: Any, inside: Any, scale: float) -> Any:
    value = single(np.float32(coefficients[0]) * scale)
    for n in range(1, len(coefficients)):
        value = value * inside + single(np.float32(coefficients[n]) * scale)
    return value


@inlined
def _at_most(square: Any, cut: float) -> Any:
    """The squared distance, up to that of the cut-off, where each power equals its smooth share."""
    most = single(np.float32(1) / (cut * cut))
    return if_less(square, most, square, most)


@inlined
def open_coefficients(square: Any, cut: float) -> Any:
    """The factors on I and on dd in open fluid, at a squared distance. `cut` is 1/cut-off, and 0 if there is none."""
    square = _at_most(square + single(1e-12), cut)
    v1 = inverse_root(square)
    v2 = v1 * v1
    v3 = v2 * v1
    along = if_less(square, single(4), single(4 / 3) - single(3 / 8) * square * v1, v1 + single(2 / 3) * v3)
    radial = if_less(square, single(4), single(1 / 8) * v1, v3 - (v3 + v3) * v2)

    cut2 = cut * cut
    inside = single(1) - square * single(cut2)
    third = _smooth(_THIRD, inside, cut2 * cut)
    along = along - _smooth(_FIRST, inside, cut) - single(2 / 3) * third
    radial = radial - third + single(2) * _smooth(_FIFTH, inside, cut2 * cut2 * cut)
    return along, radial


@inlined
def _direct(flat: Any, rise: Any, cut: float) -> Any:
    """The five coefficients without the wall."""
    along, radial = open_coefficients(flat + rise * rise, cut)
    tilted = radial * rise
    return along, radial, tilted, tilted, along + tilted * rise


@inlined
def _with_image(tensor: Any, flat: Any, z_flow: Any, z_force: Any, cut: float) -> Any:
    height, product = z_flow + z_force, z_flow * z_force
    height2 = height * height
    square = _at_most(flat + height2, cut)
    cut2 = cut * cut
    cut4 = cut2 * cut2
    inside = single(1) - square * single(cut2)
    w = inverse_root(square)
    w2 = w * w
    w4 = w2 * w2
    w3 = w2 * w
    w1 = w - _smooth(_FIRST, inside, cut)
    w5 = w4 * w - _smooth(_FIFTH, inside, cut4 * cut)
    w7 = w4 * w3 - _smooth(_SEVENTH, inside, cut4 * cut2 * cut)
    w9 = w4 * w4 * w - _smooth(_NINTH, inside, cut4 * cut4 * cut)
    w3 = w3 - _smooth(_THIRD, inside, cut2 * cut)

    twice, high7 = w3 + w3, height2 * w7
    along = (height2 + height2 + single(2 / 3)) * w5 - w1 - (product + single(1 / 3)) * twice - single(10 / 3) * high7
    radial = (single(6) * product + single(2)) * w5 - w3 - single(10) * high7 - single(10 / 3) * w7
    radial = radial + single(70 / 3) * height2 * w9
    mixed = height * (radial - single(20 / 3) * w7)
    normal = along + single(20) * high7 - radial * height2 - (height2 - product - product) * twice
    normal = normal - (single(4) * height2 + single(8 / 3)) * w5
    up, down = tensor[2] - mixed - twice * z_flow, tensor[3] + mixed + twice * z_force
    return tensor[0] + along, tensor[1] + radial, up, down, tensor[4] + normal


@inlined
def _apply(tensor: Any, dx: Any, dy: Any, force: Any, flow: Any) -> Any:
    """`flow` with that of the `force` added."""
    along, radial, up, down, normal = tensor
    inward = dx * force[0] + dy * force[1]
    spread = radial * inward + up * force[2]
    return (
        flow[0] + along * force[0] + spread * dx,
        flow[1] + along * force[1] + spread * dy,
        flow[2] + down * inward + normal * force[2],
    )


@inlined
def _load_three(values: Array, row: int) -> Any:
    return load(values, 3 * row), load(values, 3 * row + 1), load(values, 3 * row + 2)


@inlined
def _store_three(values: Array, row: int, vectors: Any) -> None:
    store(values, 3 * row, vectors[0])
    store(values, 3 * row + 1, vectors[1])
    store(values, 3 * row + 2, vectors[2])


@inlined
def _add_tile(
    own: int, tile: Array, shifts: Array, points: Array, forces: Array, cut: float, from_cache: bool,
    cached_tensors: Array, entry: int, mine: Array,
) -> Any:  # fmt: skip
    """Add one tile's flows at the own beads to `mine`. Returns its flows at the other block, and the next entry."""
    other, shift = np.intp(tile[OTHER]), np.uintp(tile[SHIFT])
    x, y, z = _load_three(points, other)
    x, y = x + single(shifts[shift, 0]), y + single(shifts[shift, 1])
    their_forces, their_flows = _load_three(forces, other), (single(0), single(0), single(0))
    close, near_image = np.int64(tile[CLOSE]), np.int64(tile[IMAGE])
    beads = close if from_cache else np.int64(tile[WITHIN])
    while beads:
        lane = np.uintp(lowest_bit(beads))
        beads &= beads - 1
        dx, dy = single(points[own, 0, lane]) - x, single(points[own, 1, lane]) - y
        if from_cache:
            first, second, normal = _load_three(cached_tensors, entry)
            along, radial = unpack(first)
            up, down = unpack(second)
            entry += 1
        else:
            flat, height = dx * dx + dy * dy, single(points[own, 2, lane])
            tensor = _direct(flat, height - z, cut)
            if near_image >> np.int64(lane) & 1:
                tensor = _with_image(tensor, flat, height, z, cut)
            along, radial, up, down, normal = tensor
            if close >> np.int64(lane) & 1:
                _store_three(cached_tensors, entry, (pack(along, radial), pack(up, down), normal))
                entry += 1
        force = single(forces[own, 0, lane]), single(forces[own, 1, lane]), single(forces[own, 2, lane])
        row = np.intp(lane)
        _store_three(mine, row, _apply((along, radial, up, down, normal), dx, dy, their_forces, _load_three(mine, row)))
        their_flows = _apply((along, radial, down, up, normal), dx, dy, force, their_flows)
    return their_flows, entry


@inlined
def _add_to(sums: Array, touched: Array, block: int, flows: Any) -> None:
    if touched[block]:
        before = _load_three(sums, block)
        flows = flows[0] + before[0], flows[1] + before[1], flows[2] + before[2]
    touched[block] = True
    _store_three(sums, block, flows)


def _pair_sum(from_cache: bool) -> Any:
    def near_flows(
        points: Array, order: Array, scale: Array, tiles: Array, counts: Array, entries: Array,
        bounds: Array, shifts: Array, cut: float, cached_tensors: Array, packed: Array, sums: Array,
        forces: Array, flows: Array,
    ) -> None:  # fmt: skip
        """`flows` (n, 3) from `forces`. Each part takes the blocks between two `bounds`, and has its own `sums`.

        The tensors of a block's close beads are cached, to 0.2 %, in `cached_tensors` from its number in `entries` on.
        """
        blocks = len(points)
        touched = np.zeros((PARTS, blocks + 64), dtype=np.bool_)
        for part in prange(PARTS):
            for block in share_of(part, blocks):
                for lane in range(LANES):
                    bead = np.uintp(order[block * LANES + lane])
                    factor = scale[bead] if block * LANES + lane < len(forces) else np.float32(0)
                    for axis in range(3):
                        packed[block, axis, lane] = forces[bead, axis] * factor
        for part in prange(PARTS):
            own_sums, mine, seen = sums[part], sums[part, blocks:], touched[part]  # `mine` has a row for each lane
            for own in range(bounds[part], bounds[part + 1]):
                entry = entries[own]
                for row in range(3 * LANES):
                    store(mine, row, single(0))
                for n in range(counts[own]):
                    tile = tiles[own, n]
                    theirs, entry = _add_tile(
                        own, tile, shifts, points, packed, cut, from_cache, cached_tensors, entry, mine
                    )
                    if n:  # within a block, each pair is met from both sides
                        _add_to(own_sums, seen, np.intp(tile[OTHER]), theirs)
                for lane in range(LANES):
                    for axis in range(3):
                        mine[LANES, axis, lane] = total(load(mine, 3 * lane + axis))
                _add_to(own_sums, seen, own, _load_three(mine, LANES))
        for part in prange(PARTS):
            for block in share_of(part, blocks):
                x, y, z = single(0), single(0), single(0)
                for source in range(PARTS):
                    if touched[source, block]:
                        more = _load_three(sums, source * sums.shape[1] + block)
                        x, y, z = x + more[0], y + more[1], z + more[2]
                _store_three(packed, block, (x, y, z))
                for lane in range(min(LANES, len(flows) - block * LANES)):
                    bead = np.uintp(order[block * LANES + lane])
                    for axis in range(3):
                        flows[bead, axis] = packed[block, axis, lane] * scale[bead]

    return threaded(near_flows, str(from_cache))


near_flows, cached_near_flows = _pair_sum(False), _pair_sum(True)
