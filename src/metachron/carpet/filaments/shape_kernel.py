"""The compiled step from a cilium's state to its beads. `shape.Filament` describes the tables."""

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded

# The quantities in a row of the table. The modes' tangent changes follow, and then how those change with the phase.
POINTS, VELOCITIES, TANGENTS, ISOLATED_FORCES, TANGENT_RATES, MODES = range(6)


@inlined
def _interpolate(table: Array, row: int, share: float, values: Array) -> None:
    for n in range(len(values)):
        here = table[np.uintp(row), np.uintp(n)]
        values[np.uintp(n)] = here + share * (table[np.uintp(row + 1), np.uintp(n)] - here)


@inlined
def _bend(row: Array, bends: Array, length: float, motions: Array, sums: Array) -> None:
    """Bend one cilium's `row` (quantity, bead, axis) in place, and fill its `motions` K (coordinate, bead, axis).

    The tangent is u/|u| with u = t + Σ a·∂t/∂a, so the cilium keeps its length. `sums` gathers the changes from the
    base on, of the motions and last of the points; each bead gets half of its own.
    """
    modes, beads = len(bends), row.shape[1]
    half = np.float32(length / beads / 2)
    sums[:] = 0
    for bead in range(beads):
        x, y, z = row[TANGENTS, bead, 0], row[TANGENTS, bead, 1], row[TANGENTS, bead, 2]
        for axis in range(3):
            motions[0, bead, axis] = row[TANGENT_RATES, bead, axis]
        for mode in range(modes):
            a = np.float32(bends[mode])
            x, y, z = (
                x + a * row[MODES + mode, bead, 0],
                y + a * row[MODES + mode, bead, 1],
                z + a * row[MODES + mode, bead, 2],
            )
            for axis in range(3):
                motions[0, bead, axis] += a * row[MODES + modes + mode, bead, axis]
                motions[1 + mode, bead, axis] = row[MODES + mode, bead, axis]
        shrink = np.float32(1) / np.sqrt(x * x + y * y + z * z)
        tangent = x * shrink, y * shrink, z * shrink
        for n in range(1 + modes):
            along = (
                motions[n, bead, 0] * tangent[0] + motions[n, bead, 1] * tangent[1] + motions[n, bead, 2] * tangent[2]
            )
            for axis in range(3):
                change = (motions[n, bead, axis] - along * tangent[axis]) * shrink
                unbent = np.float32(0)
                if n == 0:
                    change, unbent = change - row[TANGENT_RATES, bead, axis], row[VELOCITIES, bead, axis]
                motions[n, bead, axis] = unbent + sums[n, axis] + half * change
                sums[n, axis] += 2 * half * change
        for axis in range(3):
            change = tangent[axis] - row[TANGENTS, bead, axis]
            row[POINTS, bead, axis] += sums[1 + modes, axis] + half * change
            sums[1 + modes, axis] += 2 * half * change
            row[TANGENTS, bead, axis] = tangent[axis]


@inlined
def rotate(frame: Array, vectors: Array, rotated: Array) -> None:
    """Take the vectors (bead, axis) from a cilium's own `frame` to the axes of space. That may be done in place."""
    for bead in range(len(vectors)):
        x, y, z = vectors[bead, 0], vectors[bead, 1], vectors[bead, 2]
        for axis in range(3):
            rotated[bead, axis] = frame[axis, 0] * x + frame[axis, 1] * y + frame[axis, 2] * z


@threaded
def place_beads(
    vector_tables: Array, number_tables: Array, lengths: Array, kinds: Array, q: Array, bases: Array, frames: Array,
    points: Array, motions: Array, tangents: Array, isolated_forces: Array, numbers: Array,
) -> None:  # fmt: skip
    """From the coordinates `q`, with each cilium of its kind, at its base (3,) and in its frame (3, 3)."""
    beads, rows = points.shape[1], vector_tables.shape[1] - 1
    for part in prange(PARTS):
        flat, sums = np.empty(vector_tables.shape[2], np.float32), np.empty((q.shape[1] + 1, 3), np.float32)
        row = flat.reshape((len(flat) // (3 * beads), beads, 3))
        for i in share_of(part, len(q)):
            cycles = q[i, 0] / (2 * np.pi)
            place = (cycles - np.floor(cycles)) * rows
            below = min(max(np.intp(place), 0), rows - 1)
            _interpolate(vector_tables[kinds[i]], below, np.float32(place - below), flat)
            _interpolate(number_tables[kinds[i]], below, np.float32(place - below), numbers[i])
            frame = frames[i]
            if q.shape[1] > 1:
                _bend(row, q[i, 1:], lengths[kinds[i]], motions[i], sums)
                for n in range(q.shape[1]):
                    rotate(frame, motions[i, n], motions[i, n])
            else:
                rotate(frame, row[VELOCITIES], motions[i, 0])
            rotate(frame, row[TANGENTS], tangents[i])
            rotate(frame, row[ISOLATED_FORCES], isolated_forces[i])
            rotate(frame, row[POINTS], points[i])
            for bead in range(beads):
                for axis in range(3):
                    points[i, bead, axis] += bases[i, axis]
