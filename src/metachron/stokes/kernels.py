"""Compiled sums of the Green's function over quadrature points. `green` is the plain twin.

Matrices have three rows for each target and three columns for each source. A triangle's `rules` are the Gauss rules
of `quadrature`, from coarse to fine: rule l has points `starts[l]:starts[l + 1]` and serves from `reach[l]` radii on.
"""

import math
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined


@inlined
def _green(x: Any, y: Any, wall: bool, weight: float, total: Any) -> Any:
    """`total` plus weight · 8π G(x, y), as nine numbers in row order."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz = total
    a, b, c = x[0] - y[0], x[1] - y[1], x[2] - y[2]
    inverse = 1 / math.sqrt(a * a + b * b + c * c)
    first = weight * inverse
    third = first * inverse * inverse
    along, flat, up, down, normal = first, third, third * c, third * c, first + third * c * c
    if wall:
        c = x[2] + y[2]
        inverse = 1 / math.sqrt(a * a + b * b + c * c)
        first = weight * inverse
        third = first * inverse * inverse
        doublet = 2 * x[2] * y[2] * third
        fifth = 3 * doublet * inverse * inverse
        along -= first + doublet
        flat += fifth - third
        up += third * (2 * y[2] - c) - fifth * c
        down += third * (2 * y[2] - c) + fifth * c
        normal += doublet - first - (third + fifth) * c * c
    return (
        xx + along + flat * a * a, xy + flat * a * b, xz + up * a,
        yx + flat * a * b, yy + along + flat * b * b, yz + up * b,
        zx + down * a, zy + down * b, zz + normal,
    )  # fmt: skip


_ZERO = (0.0,) * 9


@inlined
def _point(corners: Array, t: int, u: float, v: float) -> Any:
    w = 1 - u - v
    return (
        w * corners[t, 0, 0] + u * corners[t, 1, 0] + v * corners[t, 2, 0],
        w * corners[t, 0, 1] + u * corners[t, 1, 1] + v * corners[t, 2, 1],
        w * corners[t, 0, 2] + u * corners[t, 1, 2] + v * corners[t, 2, 2],
    )


@inlined
def _distance(x: Any, y: Any) -> float:
    return math.sqrt((x[0] - y[0]) ** 2 + (x[1] - y[1]) ** 2 + (x[2] - y[2]) ** 2)


@inlined
def _rule(radii: float, starts: Array, reach: Array) -> Any:
    level = 0
    while radii < reach[level]:
        level += 1
    return np.uintp(starts[level]), np.uintp(starts[level + 1])


@inlined
def _put(matrix: Array, row: int, column: int, block: Any, scale: float, mirrored: bool) -> None:
    for n in range(9):
        i, j = 3 * row + n // 3, 3 * column + n % 3
        matrix[i, j] = block[n] * scale / (8 * math.pi)
        if mirrored:
            matrix[j, i] = matrix[i, j]


@compiled
def point_mobility(targets: Array, sources: Array, wall: bool, matrix: Array) -> None:
    """G between points; zero where two coincide."""
    for i in range(len(targets)):
        x = (targets[i, 0], targets[i, 1], targets[i, 2])
        for j in range(len(sources)):
            y = (sources[j, 0], sources[j, 1], sources[j, 2])
            _put(matrix, i, j, _ZERO if x == y else _green(x, y, wall, 1.0, _ZERO), 1.0, False)


@compiled
def potential(
    targets: Array, corners: Array, areas: Array, radii: Array, rules: Array, starts: Array, reach: Array,
    wall: bool, matrix: Array,
) -> None:  # fmt: skip
    """∫ G(x, y) dS(y) over each triangle, at target points x off the surface."""
    for i in range(len(targets)):
        x = (targets[i, 0], targets[i, 1], targets[i, 2])
        for t in range(len(corners)):
            block = _ZERO
            for q in range(*_rule(_distance(x, _point(corners, t, 1 / 3, 1 / 3)) / radii[t], starts, reach)):
                block = _green(x, _point(corners, t, rules[0, q], rules[1, q]), wall, rules[2, q], block)
            _put(matrix, i, t, block, areas[t], False)


@compiled
def regular_pairs(
    corners: Array, areas: Array, radii: Array, rules: Array, starts: Array, reach: Array,
    touching: Array, wall: bool, matrix: Array,
) -> None:  # fmt: skip
    """∬ G dS dS over all pairs of triangles that do not touch."""
    for s in range(len(corners)):
        centre = _point(corners, s, 1 / 3, 1 / 3)
        for t in range(s):
            if touching[s, t]:
                continue
            apart = _distance(centre, _point(corners, t, 1 / 3, 1 / 3))
            lo, hi = _rule(max(apart - radii[s], apart / 3) / radii[t], starts, reach)
            block = _ZERO
            for p in range(*_rule(max(apart - radii[t], apart / 3) / radii[s], starts, reach)):
                x = _point(corners, s, rules[0, p], rules[1, p])
                for q in range(lo, hi):
                    y = _point(corners, t, rules[0, q], rules[1, q])
                    block = _green(x, y, wall, rules[2, p] * rules[2, q], block)
            _put(matrix, s, t, block, areas[s] * areas[t], True)


@compiled
def touching_pairs(
    pairs: Array, first: Array, second: Array, areas: Array, rule: Array, wall: bool, matrix: Array
) -> None:
    """∬ G dS dS by one Duffy rule. `first` and `second` hold each pair's corners, the shared ones leading."""
    for n in range(len(pairs)):
        block = _ZERO
        for q in range(rule.shape[1]):
            x, y = _point(first, n, rule[0, q], rule[1, q]), _point(second, n, rule[2, q], rule[3, q])
            block = _green(x, y, wall, rule[4, q], block)
        _put(matrix, pairs[n, 0], pairs[n, 1], block, areas[pairs[n, 0]] * areas[pairs[n, 1]], True)


def mobility(targets: Array, sources: Array, wall: bool) -> Array:
    """The matrix that takes point forces at `sources` to velocities at `targets`."""
    matrix = np.empty((3 * len(targets), 3 * len(sources)))
    point_mobility(np.ascontiguousarray(targets), np.ascontiguousarray(sources), wall, matrix)
    return matrix
