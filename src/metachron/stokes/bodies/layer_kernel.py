"""The compiled sums between beads and the points of a body's surface. Their plain twin is `tensor.open_tensor`.

Lengths are in a radius over which the Stokeslet is smoothed. The surface's points and their forces and flows are stored
as (block, axis, lane), and one bead meets a block of 16 at a time. With `cut` = 1/cut-off, the tensor is that less its
smooth share, as in `beads.pairs`. A bead's row of `masks` has a bit for each block that it meets.
"""

from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded
from metachron.base.simd import LANES, if_less, lanes_below, load, lowest_bit, single, store, total
from metachron.stokes.beads.pairs import open_coefficients


@inlined
def _gap_squared(place: float, boxes: Array, run: int, axis: int) -> Any:
    below, above = load(boxes, 6 * run + axis) - single(place), single(place) - load(boxes, 6 * run + 3 + axis)
    gap = if_less(below, above, above, below)
    return if_less(gap, single(0), single(0), gap * gap)


@threaded
def find_blocks(beads: Array, boxes: Array, reach_squared: float, masks: Array) -> None:
    """`boxes` (run, 6, lane) has the lowest and the highest corner of each block, in runs of 16 blocks."""
    for part in prange(PARTS):
        for bead in share_of(part, len(beads)):
            for run in range(len(boxes)):
                gaps = _gap_squared(beads[bead, 0], boxes, run, 0) + _gap_squared(beads[bead, 1], boxes, run, 1)
                gaps = gaps + _gap_squared(beads[bead, 2], boxes, run, 2)
                masks[bead, run] = lanes_below(gaps, single(reach_squared))


@inlined
def _flow(beads: Array, bead: int, points: Array, block: int, cut: float, force: Any, flow: Any) -> Any:
    """`flow` with that of the `force` added, between one bead and one block."""
    dx = single(beads[bead, 0]) - load(points, 3 * block)
    dy = single(beads[bead, 1]) - load(points, 3 * block + 1)
    dz = single(beads[bead, 2]) - load(points, 3 * block + 2)
    along, radial = open_coefficients(dx * dx + dy * dy + dz * dz, cut)
    outward = radial * (dx * force[0] + dy * force[1] + dz * force[2])
    return (
        flow[0] + along * force[0] + outward * dx,
        flow[1] + along * force[1] + outward * dy,
        flow[2] + along * force[2] + outward * dz,
    )


@inlined
def _of_block(values: Array, block: int) -> Any:
    return load(values, 3 * block), load(values, 3 * block + 1), load(values, 3 * block + 2)


@threaded
def flows_at_surface(beads: Array, forces: Array, points: Array, masks: Array, cut: float, sums: Array) -> None:
    """The beads are cut into as many equal groups as `sums` has rows, and each row gets the flows of its group."""
    groups = len(sums)
    for group in prange(groups):
        flows = sums[group]
        for bead in range(len(beads) * np.intp(group) // groups, len(beads) * (np.intp(group) + 1) // groups):
            force = single(forces[bead, 0]), single(forces[bead, 1]), single(forces[bead, 2])
            for run in range(masks.shape[1]):
                bits = np.int64(masks[bead, run])
                while bits:
                    block = LANES * run + lowest_bit(bits)
                    bits &= bits - 1
                    flow = _flow(beads, bead, points, block, cut, force, _of_block(flows, block))
                    store(flows, 3 * block, flow[0])
                    store(flows, 3 * block + 1, flow[1])
                    store(flows, 3 * block + 2, flow[2])


@threaded
def flows_at_beads(beads: Array, forces: Array, points: Array, masks: Array, cut: float, flows: Array) -> None:
    """From the `forces` at the surface's points."""
    for part in prange(PARTS):
        for bead in share_of(part, len(beads)):
            flow = single(0), single(0), single(0)
            for run in range(masks.shape[1]):
                bits = np.int64(masks[bead, run])
                while bits:
                    block = LANES * run + lowest_bit(bits)
                    bits &= bits - 1
                    flow = _flow(beads, bead, points, block, cut, _of_block(forces, block), flow)
            flows[bead, 0], flows[bead, 1], flows[bead, 2] = total(flow[0]), total(flow[1]), total(flow[2])
