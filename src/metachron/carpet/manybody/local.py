"""The compiled steps of one reflection that concern a single cilium. Their plain twin is `Dilute.solve`.

Coefficients are interpolated linearly in tables over the phase. A vector of the basis is taken in `pieces` of
8 or 16 lanes.
"""

from functools import cache
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined
from metachron.base.simd import aligned_zeros, load_like, store, times, total, zeros
from metachron.carpet.manybody.convolution import lanes_for


def table(values: Array) -> Array:
    """From values at even phases along the first axis, with the first row repeated at the end."""
    rows = aligned_zeros(len(values) + 1, *values.shape[1:])
    rows[:-1], rows[-1] = values, values[0]
    return rows


@inlined
def _place(turns: float, rows: int) -> Any:
    """The row before a phase in a table of so many rows, and the share of the next."""
    place = (turns - np.floor(turns)) * (rows - 1)
    row = min(np.intp(place), rows - 2)
    return row, np.float32(place - row)


@inlined
def _between(values: Array, row: int, share: float, piece: int, pieces: int, like: Any) -> Any:
    here = load_like(values, row * pieces + piece, like)
    return here + times(share, load_like(values, (row + 1) * pieces + piece, like) - here)


@inlined
def _excess(i: int, row: int, share: float, flows: Array, own: Array, drive: Array, pieces: int, zero: Any) -> float:
    """drive·c/own"""
    pushed = zero
    for piece in range(pieces):
        pushed = pushed + _between(drive, row, share, piece, pieces, zero) * load_like(flows, i * pieces + piece, zero)
    return total(pushed) / (own[row] + share * (own[row + 1] - own[row]))


@cache
def kernels(rank: int) -> tuple[Any, Any]:
    lanes = lanes_for(rank)
    pieces = rank // lanes

    def exert(
        turns: Array, frequencies: Array, flows: Array, sites: Array, own: Array, drive: Array, resistance: Array,
        forces: Array,
    ) -> None:  # fmt: skip
        """The force of each cilium in its flow, put at its site of the grid."""
        zero = zeros(lanes)
        for i in range(len(turns)):
            row, share = _place(turns[i], len(own))
            speed = frequencies[i] + _excess(i, row, share, flows, own, drive, pieces, zero)
            coarse_row, coarse_share = _place(turns[i], len(resistance))
            for piece in range(pieces):
                here, there = zero, zero
                for column in range(rank):
                    flow, entry = flows[np.uintp(i), np.uintp(column)], (coarse_row * rank + column) * pieces + piece
                    here = here + times(flow, load_like(resistance, entry, zero))
                    there = there + times(flow, load_like(resistance, entry + rank * pieces, zero))
                resisted = here + times(coarse_share, there - here)
                driven = times(speed, _between(drive, row, share, piece, pieces, zero))
                store(forces, sites[i] * pieces + piece, driven - resisted)

    def feel(
        turns: Array, frequencies: Array, flows: Array, sites: Array, own: Array, drive: Array, grid: Array,
        speeds: Array,
    ) -> float:  # fmt: skip
        """Take the flows from the grid and find the speeds. Returns the relative rms change of the flows."""
        zero = zeros(lanes)
        change, size = zero, zero
        for i in range(len(turns)):
            for piece in range(pieces):
                flow = load_like(grid, sites[i] * pieces + piece, zero)
                step = flow - load_like(flows, i * pieces + piece, zero)
                change, size = change + step * step, size + flow * flow
                store(flows, i * pieces + piece, flow)
            row, share = _place(turns[i], len(own))
            speeds[i] = frequencies[i] + _excess(i, row, share, flows, own, drive, pieces, zero)
        return (total(change) / (total(size) + 1e-30)) ** 0.5

    return compiled(exert, str(rank)), compiled(feel, str(rank))


@compiled
def extrapolate(flows: Array, last: Array, weight: float) -> None:
    """Put the flows in `last`, and move them on by `weight` times their change since then."""
    for n in range(len(flows)):
        now = flows[n]
        flows[n], last[n] = now + np.float32(weight) * (now - last[n]), now
