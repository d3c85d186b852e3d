"""The smooth share of the beads' mobility, on a grid. Lengths are in bead radii.

Forces are spread by cubic B-splines in the plane and by polynomials in height. On that grid the mobility is a
convolution, with one small matrix over heights and axes for each wave vector, as on a lattice of cilia.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import prange
from numpy.polynomial import chebyshev
from scipy import fft

from metachron.base.arrays import Array, integer_grid
from metachron.base.jit import compiled
from metachron.base.simd import load_like, store, times, total, zeros
from metachron.carpet.filaments.beads import bead_tensor, near_share
from metachron.carpet.manybody.convolution import Convolution
from metachron.carpet.manybody.far_field import horizontal_moments, remainder, taper

_LANES = 8
_REACH = 25  # in heights of the layer: how far periodic images are summed one by one


def levels_for(top: float, spacing: float) -> int:
    """The number of heights. Three times it all but fills whole vectors."""
    return _LANES * int(np.ceil(3 * (2.5 + top / spacing) / _LANES)) // 3


@cache
def _transfers(rank: int) -> tuple[Any, Any]:
    """A site holds `rank` numbers: x at every height, then y, then z. So does a row of `heights`, a bead's weights."""
    pieces = rank // _LANES

    def spread(sites: Array, weights: Array, heights: Array, masks: Array, forces: Array, grid: Array) -> None:
        zero = zeros(_LANES)
        grid[:] = 0
        for bead in range(len(forces)):
            for piece in range(pieces):
                force = zero
                for axis in range(3):
                    force = force + times(forces[bead, axis], load_like(masks, axis * pieces + piece, zero))
                force = force * load_like(heights, bead * pieces + piece, zero)
                for a in range(4):
                    for b in range(4):
                        row = (sites[bead, 0, a] + sites[bead, 1, b]) * pieces + piece
                        store(
                            grid,
                            row,
                            load_like(grid, row, zero) + times(weights[bead, 0, a] * weights[bead, 1, b], force),
                        )

    def gather(sites: Array, weights: Array, heights: Array, masks: Array, grid: Array, flows: Array) -> None:
        for number in prange(len(flows)):
            bead, zero = np.intp(number), zeros(_LANES)
            x, y, z = zero, zero, zero
            for piece in range(pieces):
                flow = zero
                for a in range(4):
                    for b in range(4):
                        row = (sites[bead, 0, a] + sites[bead, 1, b]) * pieces + piece
                        flow = flow + times(weights[bead, 0, a] * weights[bead, 1, b], load_like(grid, row, zero))
                flow = flow * load_like(heights, bead * pieces + piece, zero)
                x = x + flow * load_like(masks, piece, zero)
                y = y + flow * load_like(masks, pieces + piece, zero)
                z = z + flow * load_like(masks, 2 * pieces + piece, zero)
            flows[bead, 0], flows[bead, 1], flows[bead, 2] = total(x), total(y), total(z)

    return compiled(spread, str(rank)), compiled(gather, str(rank), parallel=True)


class FarGrid:
    """For beads up to the height `top` within the parallelogram of the two `sides`, which repeats if `periodic`."""

    def __init__(self, sides: Array, top: float, spacing: float, cut_off: float, periodic: bool) -> None:
        counts = np.ceil(np.linalg.norm(sides, axis=1) / spacing).astype(int)
        # An open grid is padded so that no bead meets an image, and further for the splines' own reach.
        self._shape = np.array([fft.next_fast_len(n if periodic else 2 * n + 12, real=True) for n in counts])
        self._steps, self._top = sides / (self._shape if periodic else counts)[:, None], top
        roots = chebyshev.chebpts1(levels_for(top, spacing))
        self._levels, self._to_levels = (
            1 + (top - 1) * (roots + 1) / 2,
            np.linalg.inv(chebyshev.chebvander(roots, len(roots) - 1)),
        )
        self._rank = _LANES * -(-3 * len(roots) // _LANES)
        self._masks = (np.arange(self._rank) // len(roots) == np.arange(3)[:, None]).astype(np.float32)
        shape = (int(self._shape[0]), int(self._shape[1]))
        self._convolution = Convolution(shape, self._symbols(cut_off, periodic))
        self._spread, self._gather = _transfers(self._rank)

    def _kernel(self, cut_off: float, reach: float | None) -> Array:
        """The smooth share at each offset of the grid. With a `reach`, its images within that are added up."""
        spans = (
            self._shape // 2 if reach is None else np.ceil(reach * np.linalg.norm(np.linalg.inv(self._steps), axis=0))
        )
        last = self._shape - spans if reach is None else spans + 1
        offsets = integer_grid(*[np.arange(-first, end, dtype=int) for first, end in zip(spans, last, strict=True)])
        if reach is not None:
            offsets = offsets[np.linalg.norm(offsets @ self._steps, axis=1) < reach]
        count, size = len(self._levels), 3 * len(self._levels)
        kernel = np.zeros((*self._shape, self._rank, self._rank), dtype=np.float32)
        targets = np.outer(self._levels, [0, 0, 1])[:, None]
        for some in np.array_split(offsets, 1 + len(offsets) // 500):
            steps = some @ self._steps
            sources = np.pad(steps, ((0, 0), (0, 1)))[:, None, None] + targets[:, 0]
            share = 1 - near_share(np.sum((sources - targets) ** 2, axis=-1) / cut_off**2)
            if reach is not None:
                share *= taper(np.linalg.norm(steps, axis=1) / reach)[:, None, None]
            blocks = (share[..., None, None] * bead_tensor(targets, sources)).transpose(0, 3, 1, 4, 2)
            np.add.at(kernel[:, :, :size, :size], tuple((some % self._shape).T), blocks.reshape(-1, 3 * count, size))
        return kernel

    def _symbols(self, cut_off: float, periodic: bool) -> Array:
        reach = max(_REACH * self._top, 6 * cut_off) if periodic else None
        symbols = fft.rfftn(self._kernel(cut_off, reach), axes=(1, 0)).conj()
        turns = np.stack(np.meshgrid(fft.rfftfreq(self._shape[0]), fft.fftfreq(self._shape[1]), indexing="ij"), axis=-1)
        if reach is not None:
            q, size = 2 * np.pi * turns.reshape(-1, 2) @ np.linalg.inv(self._steps).T, 3 * len(self._levels)
            moments = (
                horizontal_moments(np.outer(self._levels, [0, 0, 1])).reshape(-1, 3, 2).swapaxes(0, 1).reshape(size, 2)
            )
            rest = 8 * np.pi * moments @ remainder(q, reach, abs(np.linalg.det(self._steps))) @ moments.T
            symbols[..., :size, :size] += rest.reshape(*turns.shape[:2], size, size)
        # Dividing by the B-spline's own transform, once for each bead, makes the splines pass through the samples.
        symbols /= np.prod((2 + np.cos(2 * np.pi * turns)) / 3, axis=-1)[..., None, None] ** 2
        return symbols

    def place(self, points: Array) -> None:
        """Take the beads' positions (n, 3)."""
        places = points[:, :2] @ np.linalg.inv(self._steps)
        first = np.floor(places)
        t = (places - first).astype(np.float32)
        rest = 1 - t
        weights = [rest * rest * rest, 4 - t * t * (6 - 3 * t), 4 - rest * rest * (6 - 3 * rest), t * t * t]
        sites = (first.astype(np.int32)[..., None] + np.arange(-1, 3, dtype=np.int32)) % self._shape[:, None].astype(
            np.int32
        )
        sites[:, 0] *= self._shape[1]
        along = chebyshev.chebvander(2 * (points[:, 2] - 1) / (self._top - 1) - 1, len(self._levels) - 1)
        repeated = np.pad(np.tile(self._to_levels, 3), ((0, 0), (0, self._rank - 3 * len(self._levels))))
        self._beads = sites, np.stack(weights, axis=-1) / 6, (along @ repeated).astype(np.float32), self._masks

    def flows(self, forces: Array) -> Array:
        flows = np.empty_like(forces)
        self._spread(*self._beads, forces, self._convolution.forces)
        self._gather(*self._beads, self._convolution.flows(), flows)
        return flows
