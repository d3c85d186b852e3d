"""The compiled steps of the conjugate gradients. Arrays are (cilium, bead, axis), in each cilium's own axes."""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined
from metachron.base.simd import LANES, load, single, store, times


@compiled
def turn(vectors: Array, cos: Array, sin: Array) -> Array:
    """The vectors of each cilium turned about z by its own angle."""
    turned = np.empty_like(vectors)
    for i in range(len(vectors)):
        for bead in range(vectors.shape[1]):
            x, y = vectors[i, bead, 0], vectors[i, bead, 1]
            turned[i, bead, 0], turned[i, bead, 1] = cos[i] * x - sin[i] * y, sin[i] * x + cos[i] * y
            turned[i, bead, 2] = vectors[i, bead, 2]
    return turned


@compiled
def add_slip(forces: Array, tangents: Array, slip: Array, flows: Array) -> None:
    for i in range(len(forces)):
        for bead in range(forces.shape[1]):
            f, t = forces[i, bead], tangents[i, bead]
            along = f[0] * t[0] + f[1] * t[1] + f[2] * t[2]
            for axis in range(3):
                flows[i, bead, axis] += slip[i] * (f[axis] + along * t[axis])


@inlined
def _dot(a: Array, b: Array) -> np.float32:
    total = np.float32(0)
    for n in range(len(a)):
        total += a[n] * b[n]
    return total


def _precondition(
    flows: Array,
    velocities: Array,
    lone: Array,
    own: Array,
    resistances: Array,
    rows: Array,
    speeds: Array,
    answer: Array,
) -> float:
    """Split each cilium's `flows` (cilium, 3 · beads) into a speed along its beat and a residual.

    `answer` gets the forces with which a lone cilium would cancel the residual while doing no work on its phase.
    Returns the product of the two, which is the square of the error's size.
    """
    residual, error = np.empty(flows.shape[1], dtype=np.float32), 0.0
    free, pieces = np.empty(resistances.shape[2], dtype=np.float32), resistances.shape[2] // LANES
    for i in range(len(flows)):
        speed = speeds[i] = _dot(lone[i], flows[i]) / own[i]
        for n in range(len(residual)):
            residual[n] = speed * velocities[i, n] - flows[i, n]
        for piece in range(pieces):
            force = single(0)
            for n in range(len(residual)):
                force = force + times(residual[n], load(resistances, (rows[i] * len(residual) + n) * pieces + piece))
            store(free, piece, force)
        work = _dot(velocities[i], free) / own[i]
        for n in range(len(residual)):
            answer[i, n] = free[n] - work * lone[i, n]
        error += float(_dot(answer[i], residual))
    return error


precondition = compiled(_precondition, fastmath=True)


def _descend(direction: Array, change: Array, error: float, forces: Array, flows: Array) -> None:
    """Go to the least dissipation along the `direction`, whose flows are `change`."""
    curvature = 0.0
    for i in range(len(forces)):
        curvature += float(_dot(direction[i], change[i]))
    length = np.float32(error / curvature)
    for i in range(len(forces)):
        for n in range(forces.shape[1]):
            forces[i, n] += length * direction[i, n]
            flows[i, n] += length * change[i, n]


descend = compiled(_descend, fastmath=True)


@compiled
def interpolate(table: Array, turns: Array) -> Array:
    """From a table (phase, quantity, number) whose last row repeats its first, to (quantity, cilium, number)."""
    values = np.empty((table.shape[1], len(turns), table.shape[2]), dtype=np.float32)
    for i in range(len(turns)):
        place = (turns[i] - np.floor(turns[i])) * (len(table) - 1)
        row = min(int(place), len(table) - 2)
        share = np.float32(place - row)
        for quantity in range(table.shape[1]):
            here, there, value = table[row, quantity], table[row + 1, quantity], values[quantity, i]
            for n in range(len(value)):
                value[n] = here[n] + share * (there[n] - here[n])
    return values
