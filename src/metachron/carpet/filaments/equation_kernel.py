"""The compiled parts of `equation`, each of which concerns one cilium at a time.

Forces, flows and motions are flat over a cilium's beads and axes. R is the resistance of an isolated cilium.
`unit_forces` holds RK, the forces for a unit rate of each coordinate, and `inverses` holds (C + KᵀRK)⁻¹.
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
def _resist(resistances: Array, row: int, frame: Array, flows: Array, scratch: Array, forces: Array) -> None:
    """forces = R·flows. An isolated cilium's resistance R is tabulated in its own `frame`, in rows of whole vectors."""
    size, pieces = len(flows), resistances.shape[2] // LANES
    for n in range(0, size, 3):  # until they are found, `forces` hold the flows in that frame
        x, y, z = flows[np.uintp(n)], flows[np.uintp(n + 1)], flows[np.uintp(n + 2)]
        for axis in range(3):
            forces[np.uintp(n + axis)] = frame[0, axis] * x + frame[1, axis] * y + frame[2, axis] * z
    for piece in range(pieces):
        x_part, y_part, z_part = single(0), single(0), single(0)
        for n in range(0, size, 3):
            at = (row * size + n) * pieces + piece
            x_part = x_part + single(forces[np.uintp(n)]) * load(resistances, at)
            y_part = y_part + single(forces[np.uintp(n + 1)]) * load(resistances, at + pieces)
            z_part = z_part + single(forces[np.uintp(n + 2)]) * load(resistances, at + 2 * pieces)
        store(scratch, piece, x_part + y_part + z_part)
    for n in range(0, size, 3):
        x, y, z = scratch[np.uintp(n)], scratch[np.uintp(n + 1)], scratch[np.uintp(n + 2)]
        for axis in range(3):
            forces[np.uintp(n + axis)] = frame[axis, 0] * x + frame[axis, 1] * y + frame[axis, 2] * z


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
def factorise_and_project(
    resistances: Array, rows: Array, frames: Array, motions: Array, friction: Array, loads: Array,
    unit_forces: Array, inverses: Array, forces: Array, rates: Array,
) -> None:  # fmt: skip
    """Fill `unit_forces` and `inverses`, and project the guess of `forces` and `rates` onto the balance Cq' + Kᵀf =
    g."""
    coordinates = motions.shape[1]
    for part in prange(PARTS):
        scratch, imbalance = np.empty(resistances.shape[2], dtype=np.float32), np.empty(coordinates)
        for i in share_of(part, len(motions)):
            for a in range(coordinates):
                _resist(resistances, rows[i], frames[i], motions[i, a], scratch, unit_forces[i, a])
                imbalance[a] = loads[i, a] - _dot(motions[i, a], forces[i])
                for b in range(coordinates):
                    inverses[i, a, b] = friction[i, a, b] + _dot(motions[i, b], unit_forces[i, a])
                    imbalance[a] -= friction[i, a, b] * rates[i, b]
            _invert(inverses[i])
            for a in range(coordinates):
                rate_change = 0.0
                for b in range(coordinates):
                    rate_change += inverses[i, a, b] * imbalance[b]
                rates[i, a] += rate_change
                for n in range(forces.shape[1]):
                    forces[i, n] += np.float32(rate_change) * unit_forces[i, a, n]


@threaded
def apply_resistances(resistances: Array, rows: Array, frames: Array, flows: Array, forces: Array) -> None:
    """forces = R·flows, for each cilium."""
    for part in prange(PARTS):
        scratch = np.empty(resistances.shape[2], dtype=np.float32)
        for i in share_of(part, len(flows)):
            _resist(resistances, rows[i], frames[i], flows[i], scratch, forces[i])


@threaded
def add_own_terms(
    tangents: Array, slip: Array, friction: Array, forces: Array, rates: Array, shared_flows: Array,
    flows: Array, inner_drag: Array,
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
                inner_drag[i, a] = loss


@threaded
def apply_block_preconditioner(
    resistances: Array, rows: Array, frames: Array, motions: Array, friction: Array, unit_forces: Array,
    inverses: Array, isolated_speeds: Array, weights: Array, rates: Array, flows: Array, inner_drag: Array,
    force_steps: Array, rate_steps: Array,
) -> tuple[float, float]:  # fmt: skip
    """Block Jacobi: the steps that would solve each cilium's equations if the flow from all others stayed as it is.

    Returns the squared size of the steps, and Σ weights·(φ' − isolated speed)², the squared effect of the coupling.
    """
    coordinates, size, sums = motions.shape[1], flows.shape[1], np.zeros((PARTS, 2))
    for part in prange(PARTS):
        scratch, residual = np.empty(resistances.shape[2], dtype=np.float32), np.empty(size, dtype=np.float32)
        loads, error, effect = np.empty(coordinates), 0.0, 0.0
        for i in share_of(part, len(flows)):
            for a in range(coordinates):
                loads[a] = inner_drag[i, a] + _dot(unit_forces[i, a], flows[i])
            for n in range(size):
                residual[n] = -flows[i, n]
            for a in range(coordinates):
                rate = 0.0
                for b in range(coordinates):
                    rate += inverses[i, a, b] * loads[b]
                rate_steps[i, a] = rate - rates[i, a]
                if a == 0:
                    effect += weights[i] * (rate - isolated_speeds[i]) ** 2
                for n in range(size):
                    residual[n] += np.float32(rate) * motions[i, a, n]
            _resist(resistances, rows[i], frames[i], residual, scratch, force_steps[i])
            error += _dot(force_steps[i], residual)
            for a in range(coordinates):
                for b in range(coordinates):
                    error += rate_steps[i, a] * friction[i, a, b] * rate_steps[i, b]
        sums[part, 0], sums[part, 1] = error, effect
    return sums[:, 0].sum(), sums[:, 1].sum()
