"""The compiled sum over pairs of beads. Its plain twin is `beads.bead_tensor`.

Beads are in blocks of 16. Arrays are (block, axis, lane), with lengths in bead radii. Each pair is met once, and gives
the flow at both beads.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined
from metachron.base.simd import LANES, if_less, inverse_root, load, pack, single, store, total, unpack

# What is summed: the whole tensor, its near share, or the tensors that the last sum kept, to 0.2 %
WHOLE, NEAR, AGAIN = range(3)
PARTS = 8  # of the threaded work, each with its own sums; fixed, so that results do not depend on the threads


@inlined
def _coefficients(flat: Any, zx: Any, zy: Any) -> Any:
    """The tensor's five numbers, for the squared in-plane distance `flat` and the heights; and the squared distance."""
    dz = zx - zy
    square = flat + dz * dz + single(1e-12)
    v = inverse_root(square)
    v2 = v * v
    v3 = v2 * v
    along = if_less(square, single(4), single(4 / 3) - single(3 / 8) * square * v, v + single(2 / 3) * v3)
    radial = if_less(square, single(4), single(1 / 8) * v, v3 - (v3 + v3) * v2)

    height, product = zx + zy, zx * zy
    height2 = height * height
    w = inverse_root(flat + height2)
    w2 = w * w
    w3, u = w2 * w, height2 * w2
    w5 = w3 * w2
    w7 = w5 * w2
    image_along = w5 * (single(2 / 3) - single(10 / 3) * u) - w - (w3 + w3) * (product + single(1 / 3) - u)
    image_radial = (
        w5 * (single(6) * product + single(2) - single(10) * u) + w7 * (single(70 / 3) * u - single(10 / 3)) - w3
    )
    mixed, twice = height * (image_radial - single(20 / 3) * w7), w3 + w3
    tilted = radial * dz
    squares = height2 - (product + product) + (u + u)
    normal = tilted * dz - image_radial * height2 - twice * squares + w5 * (single(20) * u - single(8 / 3))
    along = along + image_along
    up, down = tilted - mixed - twice * zx, tilted + mixed + twice * zy
    return (along, radial + image_radial, up, down, along + normal), square


@inlined
def _near_only(tensor: Any, square: Any) -> Any:
    """`beads.near_share` of the tensor."""
    left = if_less(square, single(1), single(1) - square, single(0))
    left = left * left
    share = left * left * (single(1) + single(4) * square)
    return share * tensor[0], share * tensor[1], share * tensor[2], share * tensor[3], share * tensor[4]


@inlined
def _tensor(dx: Any, dy: Any, z: Any, heights: Any, cut: float, kept: Array, entry: int, mode: int) -> Any:
    if mode == AGAIN:
        along, radial = unpack(load(kept, 3 * entry))
        up, down = unpack(load(kept, 3 * entry + 1))
        return along, radial, up, down, load(kept, 3 * entry + 2)
    tensor, square = _coefficients(dx * dx + dy * dy, z, heights)
    if mode == NEAR:
        tensor = _near_only(tensor, square * single(cut))
    if len(kept):
        store(kept, 3 * entry, pack(tensor[0], tensor[1]))
        store(kept, 3 * entry + 1, pack(tensor[2], tensor[3]))
        store(kept, 3 * entry + 2, tensor[4])
    return tensor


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
def _load_block(values: Array, block: int) -> Any:
    return load(values, 3 * block), load(values, 3 * block + 1), load(values, 3 * block + 2)


@cache
def pair_sum(mode: int) -> Any:
    def add_pairs(
        points: Array,
        forces: Array,
        starts: Array,
        partners: Array,
        shifts: Array,
        cut: float,
        kept: Array,
        flows: Array,
    ) -> None:
        """Bead n meets the blocks partners[starts[n]:starts[n + 1]], as (block, number of shift), its own first.

        `cut` is 1/cut-off². If `kept` has room, the tensors are put there. `flows` is (part, block, axis, lane).
        """
        for part in prange(PARTS):
            sums = flows[part]
            sums[:] = 0
            for own in range(np.intp(part), len(points), PARTS):
                for lane in range(LANES):
                    x, y, z = points[own, 0, lane], points[own, 1, lane], single(points[own, 2, lane])
                    force = single(forces[own, 0, lane]), single(forces[own, 1, lane]), single(forces[own, 2, lane])
                    flow, first = (single(0), single(0), single(0)), starts[own * LANES + lane]
                    for entry in range(first, starts[own * LANES + lane + 1]):
                        block, shift = np.intp(partners[np.uintp(entry), 0]), partners[np.uintp(entry), 1]
                        others = _load_block(points, block)
                        dx, dy = single(x - shifts[shift, 0]) - others[0], single(y - shifts[shift, 1]) - others[1]
                        tensor = _tensor(dx, dy, z, others[2], cut, kept, entry, mode)
                        flow = _apply(tensor, dx, dy, _load_block(forces, block), flow)
                        if entry > first:  # within a block, each pair is met from both sides
                            along, radial, up, down, normal = tensor
                            back = _apply((along, radial, down, up, normal), dx, dy, force, _load_block(sums, block))
                            store(sums, 3 * block, back[0])
                            store(sums, 3 * block + 1, back[1])
                            store(sums, 3 * block + 2, back[2])
                    sums[own, 0, lane] += total(flow[0])
                    sums[own, 1, lane] += total(flow[1])
                    sums[own, 2, lane] += total(flow[2])

    return compiled(add_pairs, str(mode), parallel={"prange": True, "setitem": False, "numpy": False})
