"""The compiled steps of one reflection that concern a single cilium. Their plain twin is `Dilute.solve`.

Coefficients are interpolated in tables over the phase: by cubics, since kinks would pin a wave to the time steps,
but linearly for the resistance, which matters only in reflections. A vector of the basis is taken in `pieces` of
8 or 16 lanes.
"""

from functools import cache
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined
from metachron.base.simd import aligned_zeros, load_like, store, times, total, zeros
from metachron.carpet.manybody.convolution import lanes_for

ROWS = 256


def table(values: Array) -> Array:
    """From values at ROWS even phases along the first axis, continued by one row before and two after."""
    rows = aligned_zeros(ROWS + 3, *values.shape[1:])
    rows[:] = values[np.arange(-1, ROWS + 2) % ROWS]
    return rows


@inlined
def _place(turns: float) -> Any:
    """The first of the four rows around a phase, the phase's place between the middle two, and Lagrange's weights."""
    place = (turns - np.floor(turns)) * ROWS
    row = min(np.intp(place), ROWS - 1)
    x = place - row
    outer, inner = x * (x - 1) / 6, (x + 1) * (x - 2) / 2
    return row, x, (outer * (2 - x), inner * (x - 1), -inner * x, outer * (x + 1))


@inlined
def _cubic(values: Array, row: int, weights: Any, piece: int, pieces: int, zero: Any) -> Any:
    value = zero
    for n in range(4):
        value = value + times(weights[n], load_like(values, (row + n) * pieces + piece, zero))
    return value


@inlined
def _excess(
    i: int, row: int, weights: Any, flows: Array, own: Array, unit_force: Array, pieces: int, zero: Any
) -> float:
    """unit_force·c/own"""
    pushed, friction = zero, 0.0
    for piece in range(pieces):
        pushed = pushed + _cubic(unit_force, row, weights, piece, pieces, zero) * load_like(
            flows, i * pieces + piece, zero
        )
    for n in range(4):
        friction += weights[n] * own[np.uintp(row + n)]
    return total(pushed) / friction


@cache
def kernels(rank: int) -> tuple[Any, Any]:
    lanes = lanes_for(rank)
    pieces = rank // lanes

    def forces_in_flow(
        turns: Array, frequencies: Array, flows: Array, sites: Array, own: Array, unit_force: Array, resistance: Array,
        forces: Array,
    ) -> None:  # fmt: skip
        """The force of each cilium in its flow, put at its site of the grid."""
        zero = zeros(lanes)
        for i in range(len(turns)):
            row, share, weights = _place(turns[i])
            speed = frequencies[i] + _excess(i, row, weights, flows, own, unit_force, pieces, zero)
            for piece in range(pieces):
                here, there = zero, zero
                for column in range(rank):
                    flow, entry = flows[np.uintp(i), np.uintp(column)], ((row + 1) * rank + column) * pieces + piece
                    here = here + times(flow, load_like(resistance, entry, zero))
                    there = there + times(flow, load_like(resistance, entry + rank * pieces, zero))
                resisted = here + times(share, there - here)
                driven = times(speed, _cubic(unit_force, row, weights, piece, pieces, zero))
                store(forces, sites[i] * pieces + piece, driven - resisted)

    def speeds_in_flow(
        turns: Array, frequencies: Array, flows: Array, sites: Array, own: Array, unit_force: Array, grid: Array,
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
            row, _, weights = _place(turns[i])
            speeds[i] = frequencies[i] + _excess(i, row, weights, flows, own, unit_force, pieces, zero)
        return (total(change) / (total(size) + 1e-30)) ** 0.5

    return compiled(forces_in_flow, str(rank)), compiled(speeds_in_flow, str(rank))


@compiled
def extrapolate(flows: Array, last: Array, weight: float) -> None:
    """Put the flows in `last`, and move them on by `weight` times their change since then."""
    for n in range(len(flows)):
        now = flows[n]
        flows[n], last[n] = now + np.float32(weight) * (now - last[n]), now
