"""The compiled sum over pairs of points outside a sphere or in open fluid. Its plain twin is `tensor`.

Arrays are (quantity, point). A point has its place, measured from a `centre` near the points, and its height above the
unit sphere. One point meets 16 others at a time. Each pair is met once, and gives the flow at both points.

Every tensor is k0 I + k1 dd + k2 dX + k3 Xd + k4 XX, for the step d to the flow from the force at X.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, threaded
from metachron.base.simd import LANES, if_less, inverse_root, load, single, store, total

_LANE_NUMBERS = np.arange(LANES, dtype=np.float32)


@inlined
def _dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _open(square: Any, bead: float, has_size: bool) -> Any:
    v1 = inverse_root(square + single(np.float32(1e-12) * bead * bead))
    v2 = v1 * v1
    isotropic, radial = v1, v2 * v1
    if has_size:
        size, touching = single(bead * bead) * v2, single(np.float32(4) * bead * bead)
        per_area = single(np.float32(1) / (bead * bead))
        overlapping = (single(np.float32(4 / 3) * bead) - single(3 / 8) * square * v1) * per_area
        isotropic = if_less(square, touching, overlapping, v1 + single(2 / 3) * size * v1)
        radial = if_less(square, touching, single(1 / 8) * v1 * per_area, radial - (size + size) * radial)
    return isotropic, radial, single(0), single(0), single(0)


@inlined
def _with_image(k: Any, square: Any, z: Any, Z: Any) -> Any:
    """For the heights z of the flow and Z of the force."""
    one, two = single(1), single(2)
    w, W, P_less_one = z * (z + two), Z * (Z + two), z * Z + z + Z
    wW, P = w * W, P_less_one + one
    v1 = inverse_root(square + wW)
    v2, S = v1 * v1, (square + wW) * v1
    u, N = P + S, (S + P_less_one) * (S + P + one)
    per_NP = one / (N * P)
    common = single(3) * wW * v1 * per_NP * P
    last = common * per_NP
    image = wW * v2 * v1
    c = v2 * (single(1.5) * image - last * (N * (u + S) + S + S))
    xX, Xx, cR2 = last * (u + P - S * u * u), single(-2) * last * u, c * (W + one)
    return (
        k[0] - v1 + common - single(0.5) * image,
        k[1] - v2 * v1 + cR2,
        xX - cR2 * w,
        Xx + c * W,
        xX + Xx - c * wW,
    )


@inlined
def _with_size(k: Any, square: Any, z: Any, Z: Any, bead: float) -> Any:
    one, height = single(1), z + Z
    v1 = inverse_root(square + single(4) * z * Z)
    inverse = v1 * v1
    size, steep = single(bead * bead) * inverse, height * height * inverse
    scale = size * v1
    along = scale * (steep + steep - single(2 / 3) + size * (single(2 / 3) - single(10 / 3) * steep))
    radial = scale * (single(2) - single(10) * steep + size * (single(70 / 3) * steep - single(10 / 3)))
    mixed = height * inverse * (radial - single(20 / 3) * scale * size)
    upright = scale * (size * (single(20) * steep - single(8 / 3)) - single(4) * steep) - radial * steep
    radial = radial * inverse
    # The normal and the step within the tangent plane, each as its parts along d and X.
    normal_d = single(0.5) / (z + one)
    normal_X = normal_d + single(0.5) / (Z + one)
    flat_d, flat_X = one - (z - Z) * normal_d, (Z - z) * normal_X
    both = radial * flat_d * flat_X + upright * normal_d * normal_X
    return (
        k[0] + along,
        k[1] + radial * flat_d * flat_d + upright * normal_d * normal_d,
        k[2] + both - mixed * normal_X,
        k[3] + both + mixed * normal_X,
        k[4] + radial * flat_X * flat_X + upright * normal_X * normal_X,
    )


@inlined
def _apply(k: Any, d: Any, X: Any, force: Any, flow: Any) -> Any:
    """`flow` with that of the `force` added."""
    along_d, along_X = _dot(d, force), _dot(X, force)
    of_d, of_X = k[1] * along_d + k[2] * along_X, k[3] * along_d + k[4] * along_X
    return (
        flow[0] + k[0] * force[0] + of_d * d[0] + of_X * X[0],
        flow[1] + k[0] * force[1] + of_d * d[1] + of_X * X[1],
        flow[2] + k[0] * force[2] + of_d * d[2] + of_X * X[2],
    )


@inlined
def _from_point(values: Array, first: int) -> Any:
    """The three leading quantities of 16 points."""
    return load(values[0, first:], 0), load(values[1, first:], 0), load(values[2, first:], 0)


@inlined
def _meet(
    points: Array, forces: Array, centre: Array, bead: float, has_sphere: bool, has_size: bool,
    own: Array, first: int, is_used: Any, mine: Array,
) -> Any:  # fmt: skip
    """Add the flows of 16 points, from the `first` on, to `mine`. Returns the flows of the `own` points at them."""
    x, y, z = _from_point(points, first)
    heights, X = load(points[3, first:], 0), (x + single(centre[0]), y + single(centre[1]), z + single(centre[2]))
    fx, fy, fz = _from_point(forces, first)
    their_forces, their_flows = (fx * is_used, fy * is_used, fz * is_used), (single(0), single(0), single(0))
    for number in range(own[1] - own[0]):
        n, row = np.uintp(own[0] + number), 3 * number
        d = single(points[0, n]) - x, single(points[1, n]) - y, single(points[2, n]) - z
        square = _dot(d, d)
        k = _open(square, bead, has_size)
        if has_sphere:
            k = _with_image(k, square, single(points[3, n]), heights)
            if has_size:
                k = _with_size(k, square, single(points[3, n]), heights, bead)
        flow = _apply(k, d, X, their_forces, (load(mine, row), load(mine, row + 1), load(mine, row + 2)))
        store(mine, row, flow[0])
        store(mine, row + 1, flow[1])
        store(mine, row + 2, flow[2])
        force = single(forces[0, n]), single(forces[1, n]), single(forces[2, n])
        their_flows = _apply((k[0], k[1], k[3], k[2], k[4]), d, X, force, their_flows)
    return their_flows


@inlined
def _add_group(
    points: Array, forces: Array, centre: Array, bead: float, has_sphere: bool, has_size: bool,
    own: Array, runs: Array, mine: Array, flows: Array,
) -> None:  # fmt: skip
    """Add the flows between the `own` points and those of the `runs` to `flows`. `mine` is scratch."""
    for row in range(3 * (own[1] - own[0])):
        store(mine, row, single(0))
    for run in range(len(runs)):
        for first in range(runs[run, 0], runs[run, 1], LANES):
            is_used = if_less(load(_LANE_NUMBERS, 0), single(runs[run, 1] - first), single(1), single(0))
            theirs = _meet(points, forces, centre, bead, has_sphere, has_size, own, first, is_used, mine)
            if runs[run, 0] != own[0]:  # within a group, each pair is met from both sides
                before = _from_point(flows, first)
                store(flows[0, first:], 0, before[0] + theirs[0] * is_used)
                store(flows[1, first:], 0, before[1] + theirs[1] * is_used)
                store(flows[2, first:], 0, before[2] + theirs[2] * is_used)
    for number in range(own[1] - own[0]):
        for axis in range(3):
            flows[axis, own[0] + number] += total(load(mine, 3 * number + axis))


@cache
def pair_sum(has_sphere: bool, has_size: bool) -> Any:
    """The kernel with or without the sphere, and for beads or for points."""

    def add_flows(
        points: Array, forces: Array, centre: Array, bead: float, groups: Array, bounds: Array, runs: Array,
        sums: Array,
    ) -> None:  # fmt: skip
        """Each of the `groups` meets the `runs` between two of the `bounds`. Both are ranges (start, stop) of points.

        8π times the flows are added to `sums` (part, axis, point). All arrays have 16 spare points at their end.
        """
        largest = groups[0, 1] - groups[0, 0]  # only the last group may be smaller than the first
        for part in prange(PARTS):
            mine = np.empty((largest, 3, LANES), dtype=np.float32)
            for turn in range((len(groups) + PARTS - 1 - np.intp(part)) // PARTS):
                group = np.intp(part) + turn * PARTS  # dealt out in turn, since early groups have the most to do
                own_runs = runs[bounds[group] : bounds[group + 1]]
                _add_group(
                    points, forces, centre, bead, has_sphere, has_size, groups[group], own_runs, mine, sums[part]
                )

    return threaded(add_flows, f"{has_sphere}_{has_size}")
