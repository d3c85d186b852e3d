"""The flows on a periodic grid from its forces: a Fourier transform, a small matrix for each q, and back."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numba import get_num_threads, prange
from scipy import fft

from metachron.base.arrays import Array
from metachron.base.jit import compiled
from metachron.base.simd import aligned_zeros, load_like, store, times, zeros

_BY_MATRICES = 80  # the sum of the sides up to which a product with the DFT matrix is faster than an FFT
_THREADED = 2048  # wave vectors

Product = Callable[
    [Array, Array], None
]  # fills the second spectrum from the first; both are (q, real or imaginary, width)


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


def _wave_vectors(shape: tuple[int, int]) -> int:
    """Fields are real, so half of the first index is enough."""
    return (shape[0] // 2 + 1) * shape[1]


def matrix_product(shape: tuple[int, int], symbols: Array) -> Product:
    """With Ĝ (q, rank, rank) at the wave vectors of a grid of this shape."""
    rank, count = symbols.shape[-1], _wave_vectors(shape)
    in_pieces = symbols[:count].reshape(count, -1, lanes_for(rank), rank).swapaxes(2, 3)
    in_parts = aligned_zeros(*in_pieces.shape[:3], 2, lanes_for(rank))
    in_parts[..., 0, :], in_parts[..., 1, :] = in_pieces.real, in_pieces.imag
    return partial(_multiplier(rank, count > _THREADED), in_parts)


class Convolution:
    """Of float32 fields (sites, `width`), in the order of a grid of this `shape`."""

    def __init__(self, shape: tuple[int, int], width: int, multiply: Product) -> None:
        first, second = shape
        self._shape, self._by_matrices = (first, second, width), first + second <= _BY_MATRICES
        self._multiply, self._product = multiply, np.zeros((_wave_vectors(shape), 2, width), dtype=np.float32)
        if self._by_matrices:
            along = fft.rfft(np.eye(first), axis=0)
            along = np.stack([along.real, along.imag], axis=1).reshape(-1, first)
            across = _real_form(fft.fft(np.eye(second), axis=0))
            matrices = along, across, across.T / second, np.linalg.pinv(along)
            self._matrices = [np.ascontiguousarray(matrix, dtype=np.float32) for matrix in matrices]

    def of(self, fields: Array) -> Array:
        return self._with_matrices(fields) if self._by_matrices else self._with_fft(fields)

    def _with_matrices(self, fields: Array) -> Array:
        first, second, width = self._shape
        along, across, back_across, back_along = self._matrices
        spectrum = across @ (along @ fields.reshape(first, -1)).reshape(-1, 2 * second, width)
        self._multiply(spectrum.reshape(-1, 2, width), self._product)
        halfway = back_across @ self._product.reshape(-1, 2 * second, width)
        return (back_along @ halfway.reshape(-1, second * width)).reshape(-1, width)

    def _threads(self) -> int:
        return get_num_threads() if len(self._product) > _THREADED else 1

    def _with_fft(self, fields: Array) -> Array:
        first, second, width = self._shape
        spectrum = fft.rfftn(fields.reshape(self._shape), axes=(1, 0), workers=self._threads())
        parts = spectrum.view(np.float32).reshape(-1, width, 2)
        self._multiply(parts.swapaxes(1, 2), self._product)
        parts[..., 0], parts[..., 1] = self._product[:, 0], self._product[:, 1]
        sums = fft.irfftn(spectrum, (second, first), axes=(1, 0), overwrite_x=True, workers=self._threads())
        return sums.reshape(-1, width)
