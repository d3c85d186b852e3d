"""The compiled steps between points and a grid in space, by cubic B-splines. Places are in spacings of the grid.

A grid is stored as (x, y, z, 4), with the three components and a spare one, so four nodes along z fill one vector.
"""

from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, compiled, inlined, share_of, threaded
from metachron.base.simd import load, single, store, total

_NODE = np.repeat(np.eye(4, dtype=np.float32), 4, axis=1)  # which lanes belong to each of the four nodes
_AXIS = np.tile(np.eye(4, dtype=np.float32), 4)  # and to each component


@inlined
def _weights(place: float) -> Any:
    """The first of the four nodes around a place, and their weights."""
    below = np.floor(place)
    t, sixth = np.float32(place - below), np.float32(1 / 6)
    first, last = sixth * (1 - t) * (1 - t) * (1 - t), sixth * t * t * t
    second = np.float32(2 / 3) - t * t + np.float32(3) * last
    return np.intp(below) - 1, (
        np.float32(first),
        np.float32(second),
        np.float32(1 - first - second - last),
        np.float32(last),
    )


@inlined
def _along_z(weights: Any) -> Any:
    lower = single(weights[0]) * load(_NODE, 0) + single(weights[1]) * load(_NODE, 1)
    return lower + single(weights[2]) * load(_NODE, 2) + single(weights[3]) * load(_NODE, 3)


@inlined
def _spread_all(places: Array, forces: Array, rows: int, columns: int, grid: Array) -> None:
    for point in range(len(places)):
        (i, in_x), (j, in_y), (k, in_z) = (
            _weights(places[point, 0]),
            _weights(places[point, 1]),
            _weights(places[point, 2]),
        )
        force = single(forces[point, 0]) * load(_AXIS, 0) + single(forces[point, 1]) * load(_AXIS, 1)
        force = (force + single(forces[point, 2]) * load(_AXIS, 2)) * _along_z(in_z)
        for a in range(4):
            for b in range(4):
                nodes = grid[4 * (((i + a) * rows + j + b) * columns + k) :]
                store(nodes, 0, load(nodes, 0) + single(in_x[a] * in_y[b]) * force)


@compiled
def spread(places: Array, forces: Array, rows: int, columns: int, grid: Array) -> None:
    """Add the forces to the flattened grid, which has so many nodes along y and along z."""
    _spread_all(places, forces, rows, columns, grid)


@threaded
def gather(places: Array, grid: Array, rows: int, columns: int, flows: Array) -> None:
    """The transpose of `spread`."""
    for part in prange(PARTS):
        for point in share_of(part, len(places)):
            _gather_one(places, point, grid, rows, columns, flows)


@inlined
def _gather_one(places: Array, point: int, grid: Array, rows: int, columns: int, flows: Array) -> None:
    (i, in_x), (j, in_y), (k, in_z) = _weights(places[point, 0]), _weights(places[point, 1]), _weights(places[point, 2])
    flow = single(0)
    for a in range(4):
        for b in range(4):
            flow = flow + single(in_x[a] * in_y[b]) * load(grid[4 * (((i + a) * rows + j + b) * columns + k) :], 0)
    flow = flow * _along_z(in_z)
    for axis in range(3):
        flows[point, axis] = total(flow * load(_AXIS, axis))


@inlined
def _multiply(tensors: Array, first: Array, second: Array, third: Array) -> None:
    for n in range(len(first)):
        x, y, z = first[n], second[n], third[n]
        first[n] = tensors[0, n] * x + tensors[1, n] * y + tensors[2, n] * z
        second[n] = tensors[1, n] * x + tensors[3, n] * y + tensors[4, n] * z
        third[n] = tensors[2, n] * x + tensors[4, n] * y + tensors[5, n] * z


@inlined
def _multiply_all(symbol: Array, spectra: Array) -> None:
    nx, ny = symbol.shape[:2]
    for i in range(2 * nx):
        for j in range(2 * ny):
            _multiply(symbol[i % nx, j % ny], spectra[0, i, j], spectra[1, i, j], spectra[2, i, j])


@compiled
def apply_symbol(symbol: Array, spectra: Array) -> None:
    """Multiply the `spectra` (3, x, y, z) in place by the symmetric tensors (x, y, 6, z): xx, xy, xz, yy, yz and zz.
    The cosines and the sines along x and y share theirs."""
    _multiply_all(symbol, spectra)
