"""Convolutions on a small torus for 16 trajectories side by side, by Stockham's fast Fourier transform.

A library's transform spends most of its time on setting up at this size, and cannot be called from a compiled loop.
Each pass of the transform is a sparse matrix: every output is a sum of a few inputs with complex weights.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import inlined
from metachron.base.simd import load, single, store


class Passes(NamedTuple):
    """The terms of all passes in a row: each one's input point in `sources`, and its complex weight in two `weights`.

    An output of a pass has as many terms as its entry of `radices` says.
    """

    radices: Array
    sources: Array
    weights: Array


def _factors(size: int) -> Iterator[int]:
    """Fours where possible, which take as many terms as two twos, and fewer passes."""
    for radix in (4, *range(2, size + 1)):
        while size % radix == 0:
            size //= radix
            yield radix


def passes_for(shape: tuple[int, int]) -> Passes:
    """Of Σ_x exp(−i q·x) over a grid of this shape, one axis after the other."""
    places, radices, sources, weights = np.indices(shape).reshape(2, -1, 1), [], [], []
    for axis, size in enumerate(shape):
        done = 1  # the length of the transforms that are finished
        for radix in _factors(size):
            group, wave = np.divmod(places[axis], done * radix)
            term = np.arange(radix)
            source = (group + term * (size // (done * radix))) * done + wave % done
            sources.append(source * shape[1] + places[1] if axis == 0 else places[0] * shape[1] + source)
            weights.append(np.exp(-2j * np.pi * term * wave / (done * radix)))
            radices.append(radix)
            done *= radix
    in_parts = np.concatenate(weights, axis=None).astype(np.complex64).view(np.float32)
    return Passes(np.array(radices), np.concatenate(sources, axis=None).astype(np.uint32), in_parts)


@inlined
def _one_pass(radix: int, first: int, sources: Array, weights: Array, before: Array, after: Array) -> None:
    for point in range(len(before) // 2):
        real, imaginary, real_too, imaginary_too = single(0), single(0), single(0), single(0)
        for term in range(first + radix * point, first + radix * (point + 1)):
            source = 2 * np.intp(sources[np.uintp(term)])
            a, b = single(weights[np.uintp(2 * term)]), single(weights[np.uintp(2 * term + 1)])
            x, y = load(before, source), load(before, source + 1)
            real, real_too = real + a * x, real_too + b * y
            imaginary, imaginary_too = imaginary + a * y, imaginary_too + b * x
        store(after, 2 * point, real - real_too)
        store(after, 2 * point + 1, imaginary + imaginary_too)


@inlined
def transform(radices: Array, sources: Array, weights: Array, buffers: Array, side: int) -> int:
    """Of `buffers[side]`, where each point has a real and an imaginary row. Returns the side of the result."""
    first, points = 0, buffers.shape[1] // 2
    for radix in radices:
        if radix == 4:  # a constant lets LLVM unroll the usual case
            _one_pass(4, first, sources, weights, buffers[side], buffers[1 - side])
        else:
            _one_pass(radix, first, sources, weights, buffers[side], buffers[1 - side])
        first, side = first + radix * points, 1 - side
    return side
