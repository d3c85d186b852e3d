"""The compiled product on the grid: spread the forces, transform, multiply, transform back, and gather the flows.

A vector holds one *piece* of a site: x, y and z for five profiles in height, and a spare lane. The grid's rows run
along its second axis, and each thread takes whole rows or whole columns.
"""

from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, compiled, inlined, share_of, threaded
from metachron.base.simd import LANES, load, single, store, total
from metachron.stokes.beads.transform import transform

PROFILES = 5  # in a piece
AXIS_OF_LANE = np.arange(LANES) // PROFILES
MASKS = (np.arange(3)[:, None] == AXIS_OF_LANE).astype(np.float32)  # the lanes of x, of y and of z


@threaded
def place_on_grid(
    points: Array,
    to_grid: Array,
    shape: Array,
    top: float,
    to_profiles: Array,
    sites: Array,
    weights: Array,
    heights: Array,
) -> int:
    """For each bead: the first of its four rows and columns, their cubic B-spline `weights` (bead, 2, 4), and the
    weights of the `heights` (piece, bead, lane). `to_profiles` takes Chebyshev polynomials of the height to those.

    Returns the number of beads that lie outside the grid by more than rounding explains.
    """
    count, levels, outside = len(points), to_profiles.shape[1], np.zeros(PARTS, dtype=np.int64)
    for part in prange(PARTS):
        for bead in share_of(part, count):
            for axis in range(2):
                place = points[bead, 0] * to_grid[0, axis] + points[bead, 1] * to_grid[1, axis] + to_grid[2, axis]
                site = np.floor(place)
                if not -0.05 < place < shape[axis] + 0.05 or points[bead, 2] > 1.02 * top:
                    outside[part] += 1
                site = min(max(site, 0), shape[axis] - 1)
                t = np.float32(place - site)
                rest, sixth = np.float32(1) - t, np.float32(1 / 6)
                sites[bead, axis] = np.int32(site)
                weights[bead, axis, 0], weights[bead, axis, 3] = sixth * rest * rest * rest, sixth * t * t * t
                weights[bead, axis, 1] = 2 / 3 - t * t * (1 - t / 2)
                weights[bead, axis, 2] = 2 / 3 - rest * rest * (1 - rest / 2)
            x = np.float32(min(2 * (points[bead, 2] - 1) / (top - 1) - 1, 1.0))
            for piece in range(len(heights)):
                value, before, now = single(0), x, np.float32(1)
                for degree in range(levels):
                    value = value + single(now) * load(to_profiles, piece * levels + degree)
                    before, now = now, (x + x) * now - before
                store(heights, piece * count + bead, value)
    return outside.sum()


@compiled
def beads_by_row(sites: Array, rows: int) -> tuple[Array, Array]:
    """The beads in the order of their first row, and where each row's beads start."""
    starts, beads = np.zeros(rows + 2, dtype=np.int64), np.empty(len(sites), dtype=np.uint32)
    for bead in range(len(sites)):
        starts[sites[bead, 0] + 2] += 1
    for row in range(rows):
        starts[row + 2] += starts[row + 1]
    for bead in range(len(sites)):
        beads[starts[sites[bead, 0] + 1]] = bead
        starts[sites[bead, 0] + 1] += 1
    return beads, starts[:-1]


@inlined
def _spread_row(
    line: Array,
    length: int,
    row: int,
    piece: int,
    beads: Array,
    starts: Array,
    sites: Array,
    weights: Array,
    loads: Array,
) -> None:
    """The forces of one row as the first sequence of the `line`. What passes the row's end is wrapped round."""
    for n in range(2 * (length + 3)):
        store(line, n, single(0))
    rows = len(starts) - 1
    for back in range(4):
        first = (row - back) % rows
        for n in range(starts[first], starts[first + 1]):
            bead = np.uintp(beads[np.uintp(n)])
            force = single(weights[bead, 0, back]) * load(loads, piece * len(sites) + np.intp(bead))
            at = 2 * np.intp(sites[bead, 1])
            for step in range(4):
                store(line, at + 2 * step, load(line, at + 2 * step) + single(weights[bead, 1, step]) * force)
    for n in range(3):
        store(line, 2 * n, load(line, 2 * n) + load(line, 2 * (length + n)))


@inlined
def _multiply(lines: Array, source: int, target: int, symbols: Array, first_symbol: int, up: Any) -> None:
    """One wave vector's flows from its forces. Its symbol is real once the z lanes, `up`, are multiplied by i.

    The flows are stored with their parts swapped, ready for the inverse transform.
    """
    pieces, rows, level = len(lines), lines.shape[1], single(1) - up
    for piece in range(pieces):
        at = piece * rows + 2 * source
        real, imaginary = load(lines, at), load(lines, at + 1)
        store(lines, at, level * real - up * imaginary)
        store(lines, at + 1, level * imaginary + up * real)
    for piece in range(pieces):
        real, imaginary = single(0), single(0)
        for other in range(pieces):
            for lane in range(3 * PROFILES):
                column = load(symbols, ((first_symbol + piece) * pieces + other) * 3 * PROFILES + lane)
                real = real + single(lines[np.uintp(other), np.uintp(2 * source), lane]) * column
                imaginary = imaginary + single(lines[np.uintp(other), np.uintp(2 * source + 1), lane]) * column
        store(lines, piece * rows + 2 * target, level * imaginary - up * real)
        store(lines, piece * rows + 2 * target + 1, level * real + up * imaginary)


@threaded
def add_far_flows(
    sites: Array, weights: Array, heights: Array, beads: Array, starts: Array, scale: Array, masks: Array,
    rows: int, row_radices: Array, row_twiddles: Array, columns: int, column_radices: Array, column_twiddles: Array,
    symbols: Array, lines: Array, loads: Array, spectrum: Array, grid: Array, forces: Array, flows: Array,
) -> None:  # fmt: skip
    """The grid has `rows` and `columns`, but only len(starts) − 1 rows hold beads. The rest is room to work in:
    `lines` (part, piece, ...), `loads` like `heights`, `spectrum` (half the columns, piece, row, 2) and `grid`."""
    count, pieces, used, half = len(forces), len(heights), len(starts) - 1, columns // 2 + 1
    for part in prange(PARTS):
        for bead in share_of(part, count):
            force = single(forces[bead, 0]) * load(masks, 0) + single(forces[bead, 1]) * load(masks, 1)
            force = single(scale[bead]) * (force + single(forces[bead, 2]) * load(masks, 2))
            for piece in range(pieces):
                store(loads, piece * count + bead, force * load(heights, piece * count + bead))
    for part in prange(PARTS):
        line = lines[part, 0]
        for row in share_of(part, used):
            for piece in range(pieces):
                _spread_row(line, columns, row, piece, beads, starts, sites, weights, loads)
                at = transform(line, columns, column_radices, column_twiddles, np.intp(0))
                for term in range(half):
                    place = 2 * ((term * pieces + piece) * used + row)
                    store(spectrum, place, load(line, 2 * (at + term)))
                    store(spectrum, place + 1, load(line, 2 * (at + term) + 1))
    for part in prange(PARTS):
        own_lines = lines[part]
        for term in share_of(part, half):
            at = 0
            for piece in range(pieces):
                line, place = own_lines[piece], 2 * (term * pieces + piece) * used
                for n in range(2 * rows):
                    store(line, n, load(spectrum, place + n) if n < 2 * used else single(0))
                at = transform(line, rows, row_radices, row_twiddles, np.intp(0))
            for row in range(rows):
                _multiply(own_lines, at + row, rows - at + row, symbols, (term * rows + row) * pieces, load(masks, 2))
            for piece in range(pieces):
                line, place = own_lines[piece], 2 * (term * pieces + piece) * used
                back = transform(line, rows, row_radices, row_twiddles, rows - at)
                for n in range(2 * used):
                    store(spectrum, place + n, load(line, 2 * back + n))
    for part in prange(PARTS):
        line = lines[part, 0]
        for row in share_of(part, used):
            for piece in range(pieces):
                for term in range(half):  # the flows are real, so the other terms are the conjugates
                    place, mirror = 2 * ((term * pieces + piece) * used + row), columns - term if term else 0
                    imaginary, real = load(spectrum, place), load(spectrum, place + 1)
                    store(line, 2 * mirror, single(0) - imaginary)
                    store(line, 2 * mirror + 1, real)
                    store(line, 2 * term, imaginary)
                    store(line, 2 * term + 1, real)
                at = transform(line, columns, column_radices, column_twiddles, np.intp(0))
                width = grid.shape[2]
                for n in range(width):
                    column = n if n < columns else n - columns
                    store(grid, (piece * used + row) * width + n, load(line, 2 * (at + column) + 1))
    for part in prange(PARTS):
        for bead in share_of(part, count):
            flow, width = single(0), grid.shape[2]
            for piece in range(pieces):
                sheet = single(0)
                for ahead in range(4):
                    row = np.intp(sites[bead, 0]) + ahead
                    at = (piece * used + (row if row < used else row - used)) * width + np.intp(sites[bead, 1])
                    along = single(weights[bead, 1, 0]) * load(grid, at)
                    for step in range(1, 4):
                        along = along + single(weights[bead, 1, step]) * load(grid, at + step)
                    sheet = sheet + single(weights[bead, 0, ahead]) * along
                flow = flow + sheet * load(heights, piece * count + bead)
            for axis in range(3):
                flows[bead, axis] += scale[bead] * total(flow * load(masks, axis))
