"""The flows on a periodic grid from its forces: a Fourier transform, a small matrix for each q, and back."""

from functools import cache
from typing import Any

import numpy as np
from numba import get_num_threads, prange
from scipy import fft

from metachron.base.arrays import Array
from metachron.base.jit import compiled
from metachron.base.simd import aligned_zeros, load_like, store, times, zeros

_BY_MATRICES = 80  # the sum of the sides up to which a product with the DFT matrix is faster than an FFT
_THREADED = 2048  # wave vectors


def lanes_for(rank: int) -> int:
    return 8 if rank % 16 else 16


@cache
def _multiplier(rank: int, threaded: bool) -> Any:
    lanes = lanes_for(rank)
    pieces = rank // lanes

    def multiply(symbols: Array, forces: Array, flows: Array) -> None:
        """flows = Ĝ·forces, both (q, part, rank), real part first. `symbols` is (q, piece, column, part, row)."""
        for term in prange(len(flows)):
            q = np.intp(term)
            for piece in range(pieces):
                real, imaginary, real_too, imaginary_too = zeros(lanes), zeros(lanes), zeros(lanes), zeros(lanes)
                for column in range(rank):
                    row = 2 * ((q * pieces + piece) * rank + column)
                    a, b = load_like(symbols, row, real), load_like(symbols, row + 1, real)
                    x, y = forces[np.uintp(q), 0, np.uintp(column)], forces[np.uintp(q), 1, np.uintp(column)]
                    real, real_too = real + times(x, a), real_too + times(y, b)
                    imaginary, imaginary_too = imaginary + times(y, a), imaginary_too + times(x, b)
                store(flows, 2 * q * pieces + piece, real - real_too)
                store(flows, (2 * q + 1) * pieces + piece, imaginary + imaginary_too)

    return compiled(multiply, f"{rank}_{threaded}", parallel=threaded)


def _real_form(matrix: Array) -> Array:
    """A complex matrix that acts on rows ordered (part, index), and gives rows ordered (index, part)."""
    parts = np.array([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])
    return parts.transpose(2, 0, 1, 3).reshape(2 * len(matrix), -1)


class Convolution:
    """`forces` is the caller's to fill: float32 (sites, rank), in the order of a grid of this `shape`.

    `symbols` is Ĝ as (first index, second index, rank, rank). Forces are real, so half of the first index is enough.
    """

    def __init__(self, shape: tuple[int, int], symbols: Array) -> None:
        first, second = shape
        rank, half = symbols.shape[-1], first // 2 + 1
        self._shape, self._by_matrices = (first, second, rank), first + second <= _BY_MATRICES
        in_pieces = symbols[:half].reshape(half * second, -1, lanes_for(rank), rank).swapaxes(2, 3)
        self._symbols = aligned_zeros(*in_pieces.shape[:3], 2, lanes_for(rank))
        self._symbols[..., 0, :], self._symbols[..., 1, :] = in_pieces.real, in_pieces.imag
        self._multiply = _multiplier(rank, half * second > _THREADED)
        self.forces = np.zeros((first * second, rank), dtype=np.float32)
        self._product = np.zeros((half * second, 2, rank), dtype=np.float32)
        if self._by_matrices:
            along = fft.rfft(np.eye(first), axis=0)
            along = np.stack([along.real, along.imag], axis=1).reshape(2 * half, first)
            across = _real_form(fft.fft(np.eye(second), axis=0))
            matrices = along, across, across.T / second, np.linalg.pinv(along)
            self._matrices = [np.ascontiguousarray(matrix, dtype=np.float32) for matrix in matrices]

    def flows(self) -> Array:
        return self._with_matrices() if self._by_matrices else self._with_fft()

    def _with_matrices(self) -> Array:
        first, second, rank = self._shape
        along, across, back_across, back_along = self._matrices
        spectrum = across @ (along @ self.forces.reshape(first, -1)).reshape(-1, 2 * second, rank)
        self._multiply(self._symbols, spectrum.reshape(-1, 2, rank), self._product)
        halfway = back_across @ self._product.reshape(-1, 2 * second, rank)
        return (back_along @ halfway.reshape(-1, second * rank)).reshape(-1, rank)

    def _threads(self) -> int:
        return get_num_threads() if len(self._product) > _THREADED else 1

    def _with_fft(self) -> Array:
        first, second, rank = self._shape
        spectrum = fft.rfftn(self.forces.reshape(self._shape), axes=(1, 0), workers=self._threads())
        parts = spectrum.view(np.float32).reshape(-1, rank, 2)
        self._multiply(self._symbols, parts.swapaxes(1, 2), self._product)
        parts[..., 0], parts[..., 1] = self._product[:, 0], self._product[:, 1]
        flows = fft.irfftn(spectrum, (second, first), axes=(1, 0), overwrite_x=True, workers=self._threads())
        return flows.reshape(-1, rank)
