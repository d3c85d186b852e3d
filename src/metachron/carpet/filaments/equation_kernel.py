"""The compiled parts of `equation`, each of which concerns one cilium at a time.

Forces, flows and motions are flat over a cilium's beads and axes. `inverses` holds W = (C + KᵀRK)⁻¹, and `answers` RK.
"""

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded
from metachron.base.simd import LANES, load, single, store


@inlined
def _dot(a: Array, b: Array) -> np.float32:
    total = np.float32(0)
    for n in range(len(a)):
        total += a[np.uintp(n)] * b[np.uintp(n)]
    return total


@inlined
def _resist(resistances: Array, row: int, cos: float, sin: float, flows: Array, room: Array, forces: Array) -> None:
    """forces = R·flows. The lone cilium's resistance R is tabulated in its own axes, in rows of whole vectors."""
    size, pieces = len(flows), resistances.shape[2] // LANES
    for piece in range(pieces):
        x_part, y_part, z_part = single(0), single(0), single(0)
        for n in range(0, size, 3):
            x, y, at = flows[np.uintp(n)], flows[np.uintp(n + 1)], (row * size + n) * pieces + piece
            x_part = x_part + single(cos * x + sin * y) * load(resistances, at)
            y_part = y_part + single(cos * y - sin * x) * load(resistances, at + pieces)
            z_part = z_part + single(flows[np.uintp(n + 2)]) * load(resistances, at + 2 * pieces)
        store(room, piece, x_part + y_part + z_part)
    for bead in range(size // 3):
        first, second, third = np.uintp(3 * bead), np.uintp(3 * bead + 1), np.uintp(3 * bead + 2)
        x, y = room[first], room[second]
        forces[first], forces[second], forces[third] = cos * x - sin * y, sin * x + cos * y, room[third]


@inlined
def _invert(matrix: Array) -> None:
    """In place, by Gauss–Jordan elimination, which needs no pivots on a positive definite matrix."""
    for n in range(len(matrix)):
        pivot, matrix[n, n] = 1 / matrix[n, n], 1
        for column in range(len(matrix)):
            matrix[n, column] *= pivot
        for row in range(len(matrix)):
            if row != n:
                factor, matrix[row, n] = matrix[row, n], 0
                for column in range(len(matrix)):
                    matrix[row, column] -= factor * matrix[n, column]


@threaded
def prepare(
    resistances: Array, rows: Array, turns: Array, motions: Array, friction: Array, loads: Array,
    answers: Array, inverses: Array, forces: Array, rates: Array,
) -> None:  # fmt: skip
    """Fill `answers` and `inverses`, and move the guess of `forces` and `rates` onto the balance Cq' + Kᵀf = g."""
    coordinates = motions.shape[1]
    for part in prange(PARTS):
        room, excess = np.empty(resistances.shape[2], dtype=np.float32), np.empty(coordinates)
        for i in share_of(part, len(motions)):
            for a in range(coordinates):
                _resist(resistances, rows[i], turns[i, 0], turns[i, 1], motions[i, a], room, answers[i, a])
                excess[a] = loads[i, a] - _dot(motions[i, a], forces[i])
                for b in range(coordinates):
                    inverses[i, a, b] = friction[i, a, b] + _dot(motions[i, b], answers[i, a])
                    excess[a] -= friction[i, a, b] * rates[i, b]
            _invert(inverses[i])
            for a in range(coordinates):
                faster = 0.0
                for b in range(coordinates):
                    faster += inverses[i, a, b] * excess[b]
                rates[i, a] += faster
                for n in range(forces.shape[1]):
                    forces[i, n] += np.float32(faster) * answers[i, a, n]


@threaded
def add_own_terms(
    tangents: Array, slip: Array, friction: Array, forces: Array, rates: Array, shared_flows: Array,
    flows: Array, losses: Array,
) -> None:  # fmt: skip
    """flows = M f + slip·(I + tt) f, given M f; and losses = C q'."""
    for part in prange(PARTS):
        for i in share_of(part, len(forces)):
            for bead in range(tangents.shape[1]):
                along = np.float32(0)
                for axis in range(3):
                    along += forces[i, np.uintp(3 * bead + axis)] * tangents[i, bead, axis]
                for axis in range(3):
                    n = np.uintp(3 * bead + axis)
                    flows[i, n] = shared_flows[i, n] + slip[i] * (forces[i, n] + along * tangents[i, bead, axis])
            for a in range(rates.shape[1]):
                loss = 0.0
                for b in range(rates.shape[1]):
                    loss += friction[i, a, b] * rates[i, b]
                losses[i, a] = loss


@threaded
def answer_alone(
    resistances: Array, rows: Array, turns: Array, motions: Array, friction: Array, answers: Array, inverses: Array,
    lone_speeds: Array, weights: Array, rates: Array, flows: Array, losses: Array,
    force_steps: Array, rate_steps: Array,
) -> tuple[float, float]:  # fmt: skip
    """The steps that would solve each cilium's equations if the flow from all others stayed as it is.

    Returns the square of the steps' size, and Σ weights·(φ' − lone speed)², the square of the coupling's effect.
    """
    coordinates, size, sums = motions.shape[1], flows.shape[1], np.zeros((PARTS, 2))
    for part in prange(PARTS):
        room, residual = np.empty(resistances.shape[2], dtype=np.float32), np.empty(size, dtype=np.float32)
        pushes, error, effect = np.empty(coordinates), 0.0, 0.0
        for i in share_of(part, len(flows)):
            for a in range(coordinates):
                pushes[a] = losses[i, a] + _dot(answers[i, a], flows[i])
            for n in range(size):
                residual[n] = -flows[i, n]
            for a in range(coordinates):
                rate = 0.0
                for b in range(coordinates):
                    rate += inverses[i, a, b] * pushes[b]
                rate_steps[i, a] = rate - rates[i, a]
                if a == 0:
                    effect += weights[i] * (rate - lone_speeds[i]) ** 2
                for n in range(size):
                    residual[n] += np.float32(rate) * motions[i, a, n]
            _resist(resistances, rows[i], turns[i, 0], turns[i, 1], residual, room, force_steps[i])
            error += _dot(force_steps[i], residual)
            for a in range(coordinates):
                for b in range(coordinates):
                    error += rate_steps[i, a] * friction[i, a, b] * rate_steps[i, b]
        sums[part, 0], sums[part, 1] = error, effect
    return sums[:, 0].sum(), sums[:, 1].sum()
