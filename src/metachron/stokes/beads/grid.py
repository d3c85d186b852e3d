"""The smooth share of the beads' mobility, on a grid. Lengths are in bead radii.

Forces are spread by cubic B-splines in the plane and by a few profiles in height. On that grid the mobility is a
convolution, with one small matrix over profiles and axes, its symbol, for each wave vector.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft, sparse

from metachron.base.arrays import Array, integer_grid
from metachron.base.jit import PARTS
from metachron.base.simd import LANES, aligned_zeros
from metachron.stokes.beads.grid_kernel import MASKS, PROFILES, add_far_flows, beads_by_row, place_on_grid
from metachron.stokes.beads.region import SPLINE, grid_shape
from metachron.stokes.beads.tensor import Coefficients, coefficients
from metachron.stokes.beads.transform import plan_for
from metachron.stokes.far_field import remainder, taper

_REACH = 25  # in heights of the layer: how far periodic images are summed one by one
_SPARE_LEVELS = 6  # heights beyond the number of profiles, on which those are found
_DISTANCES = 1500  # at which the tensor is tabulated


def _leading_profiles(levels: Array, cut_off: float, count: int) -> Array:
    """(axis, level, profile): the orthonormal functions of the height that carry most of the smooth flows."""
    distances = cut_off * np.linspace(0, 2, 41)[:, None, None]
    along, radial, up, down, normal = coefficients(distances**2, levels[:, None], levels, cut_off)

    def overlaps(*flows: Array) -> Array:
        return sum(np.einsum("dab,dcb->ac", distances * flow, flow) for flow in flows) + np.zeros((len(levels),) * 2)

    in_plane = overlaps(along, along + radial * distances**2, up * distances)
    in_plane += 100 * np.trace(in_plane) * np.outer(levels, levels) / (levels @ levels)  # the far field is a shear
    upward = overlaps(down * distances, normal)
    return np.array([np.linalg.eigh(matrix)[1][:, -count:] for matrix in (in_plane, in_plane, upward)])


class _Buffers(NamedTuple):
    """The work arrays of one product. They belong to a placing and not to the grid, which threads may share."""

    lines: Array
    loads: Array
    spectrum: Array
    flows: Array


@dataclass(frozen=True, eq=False)
class OnGrid:
    """Where some beads lie on a grid, as `place_on_grid` and `beads_by_row` give it."""

    sites: Array
    weights: Array
    heights: Array
    by_row: Array
    row_starts: Array
    buffers: _Buffers


class FarGrid:
    """For beads up to the height `top` in the parallelogram of two `sides` around the origin, which may repeat."""

    def __init__(self, sides: Array, top: float, spacing: float, pieces: int, cut_off: float, periodic: bool) -> None:
        self._cells, self._shape = grid_shape(sides, spacing, periodic)
        self._steps, self._top, self._pieces = sides / self._cells[:, None], top, pieces
        self._to_grid = np.vstack([np.linalg.inv(self._steps), self._cells / 2]).astype(np.float32)
        roots = chebyshev.chebpts1(pieces * PROFILES + _SPARE_LEVELS)
        self._levels = 1 + (top - 1) * (roots + 1) / 2
        self._profiles = _leading_profiles(self._levels, cut_off, pieces * PROFILES)
        series = np.linalg.inv(chebyshev.chebvander(roots, len(roots) - 1)) @ self._profiles
        self._to_profiles = aligned_zeros(pieces, len(roots), LANES)
        by_piece = series.reshape(3, len(roots), pieces, PROFILES).transpose(2, 1, 0, 3)
        self._to_profiles[..., : 3 * PROFILES] = by_piece.reshape(pieces, len(roots), -1)

        rows, columns = map(int, self._shape)
        self._used_rows = rows if periodic else int(self._cells[0]) + SPLINE
        self._plans = *plan_for(rows), *plan_for(columns)
        self._symbols = self._find_symbols(cut_off, max(_REACH * top, 6 * cut_off) if periodic else None)

    def _offsets(self, reach: float | None) -> Array:
        """Between the sites of an open grid, or with a `reach`, between all within that."""
        if reach is None:
            return integer_grid(*[np.arange(-span, span + 1) for span in (self._shape - 1) // 2])
        spans = np.ceil(reach * np.linalg.norm(np.linalg.inv(self._steps), axis=0)).astype(int)
        offsets = integer_grid(*[np.arange(-span, span + 1) for span in spans])
        return offsets[np.linalg.norm(offsets @ self._steps, axis=1) < reach]

    def _find_symbols(self, cut_off: float, reach: float | None) -> Array:
        """As (half the columns, row, flow's piece, force's piece, force's lane, flow's lane)."""
        offsets, count = self._offsets(reach), self._pieces * PROFILES
        dx, dy = (offsets @ self._steps).T
        distances = np.hypot(dx, dy)
        weights = np.ones(len(offsets)) if reach is None else taper(distances / reach)

        # The tensor's coefficients depend on the distance alone, so they are interpolated in a table.
        nodes = cut_off * np.sinh(np.linspace(0, np.arcsinh(1.001 * distances.max() / cut_off), _DISTANCES))
        table = coefficients(nodes[:, None, None] ** 2, self._levels[:, None], self._levels, cut_off)
        flat, _, upward = self._profiles
        table = Coefficients(
            along=flat.T @ table.along @ flat,
            radial=flat.T @ table.radial @ flat,
            up=flat.T @ table.up @ upward,
            down=upward.T @ table.down @ flat,
            normal=upward.T @ table.normal @ upward,
        )
        below = np.searchsorted(nodes, distances, side="right") - 1
        above = (distances - nodes[below]) / np.diff(nodes)[below]
        sites = np.ravel_multi_index((offsets % self._shape).T, self._shape)
        entries, size = (np.tile(sites, 2), np.append(below, below + 1)), (self._shape.prod(), _DISTANCES)

        def transformed(coefficient: Array, factor: Array | float) -> Array:
            """Of the coefficient times a factor for each offset, as (half the columns, row, two profiles)."""
            shares = sparse.csr_array((np.tile(weights * factor, 2) * np.append(1 - above, above), entries), size)
            kernel = shares.astype(np.float32) @ coefficient.reshape(_DISTANCES, -1).astype(np.float32)
            return fft.rfft2(kernel.reshape(*self._shape, count, count), axes=(0, 1)).swapaxes(0, 1)

        along = transformed(table.along, 1.0).real
        symbols = np.empty((*along.shape[:2], 3, count, 3, count), dtype=np.float32)
        for a, first in enumerate((dx, dy)):
            for b, second in enumerate((dx, dy)):
                symbols[:, :, a, :, b] = transformed(table.radial, first * second).real + (along if a == b else 0)
            # These two are imaginary. They become real because the kernel multiplies z by i.
            symbols[:, :, a, :, 2] = transformed(table.up, first).imag
            symbols[:, :, 2, :, a] = -transformed(table.down, first).imag
        symbols[:, :, 2, :, 2] = transformed(table.normal, 1.0).real

        turns = np.stack(np.meshgrid(fft.fftfreq(self._shape[0]), fft.rfftfreq(self._shape[1])), axis=-1)
        if reach is not None:
            q = 2 * np.pi * turns.reshape(-1, 2) @ np.linalg.inv(self._steps).T
            rest = 8 * np.pi * remainder(q, reach, abs(np.linalg.det(self._steps))).reshape(*turns.shape, 2)
            symbols[:, :, :2, :, :2] += np.einsum("cqab,l,m->cqalbm", rest, self._levels @ flat, self._levels @ flat)
        # Dividing by the B-spline's own transform, once for each bead, makes the splines pass through the samples.
        spline = np.prod((2 + np.cos(2 * np.pi * turns)) / 3, axis=-1)
        symbols /= (spline**2 * self._shape.prod())[..., None, None, None, None].astype(np.float32)

        waves, pieces = symbols.shape[:2], self._pieces
        in_pieces = symbols.reshape(*waves, 3, pieces, PROFILES, 3, pieces, PROFILES).transpose(0, 1, 3, 6, 5, 7, 2, 4)
        stored = aligned_zeros(*waves, pieces, pieces, 3 * PROFILES, LANES)
        stored[..., : 3 * PROFILES] = in_pieces.reshape(*stored.shape[:-1], -1)
        return stored

    def _buffers(self, count: int) -> _Buffers:
        (rows, columns), pieces = map(int, self._shape), self._pieces
        return _Buffers(
            lines=aligned_zeros(PARTS, pieces, 4 * max(rows, columns), LANES),
            loads=aligned_zeros(pieces, count, LANES),
            spectrum=aligned_zeros(columns // 2 + 1, pieces, self._used_rows, 2, LANES),
            flows=aligned_zeros(pieces, self._used_rows, int(self._cells[1]) + SPLINE, LANES),
        )

    def place(self, points: Array, reuse_buffers_of: OnGrid | None = None) -> OnGrid:
        """For float32 `points` (n, 3), which must lie within the grid."""
        count = len(points)
        if reuse_buffers_of is None:
            sites, weights = np.empty((count, 2), dtype=np.int32), np.empty((count, 2, 4), dtype=np.float32)
            heights, buffers = aligned_zeros(self._pieces, count, LANES), self._buffers(count)
        else:
            sites = reuse_buffers_of.sites
            weights = reuse_buffers_of.weights
            heights = reuse_buffers_of.heights
            buffers = reuse_buffers_of.buffers
        if place_on_grid(points, self._to_grid, self._cells, self._top, self._to_profiles, sites, weights, heights):
            raise ValueError("Some beads lie outside the region that their mobility was made for.")
        by_row, row_starts = beads_by_row(sites, self._used_rows)
        return OnGrid(sites, weights, heights, by_row, row_starts, buffers)

    def add_flows(self, beads: OnGrid, scale: Array, forces: Array, flows: Array) -> None:
        """Each bead's force and flow are multiplied by its `scale`."""
        add_far_flows(
            beads.sites, beads.weights, beads.heights, beads.by_row, beads.row_starts, scale, MASKS, *self._plans,
            self._symbols, *beads.buffers, forces, flows,
        )  # fmt: skip
