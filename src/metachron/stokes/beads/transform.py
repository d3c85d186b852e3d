"""The Fourier transform of 16 sequences at once, one in each lane (Stockham's algorithm).

It runs inside the grid's kernel, on one line of the grid while that is in the cache, where a library cannot be called.
"""

from typing import NamedTuple

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import called, inlined
from metachron.base.simd import load, single, store


class TransformPlan(NamedTuple):
    """The `length`, its factors, and for each stage in turn the (cos, sin) by which each input enters each output."""

    length: int
    radices: Array
    twiddles: Array


def plan_for(length: int) -> TransformPlan:
    """`length` has no prime factor over 5."""
    radices, twiddles, left = [], [np.empty(0)], length
    while left > 1:
        radix = next(radix for radix in (4, 2, 3, 5) if left % radix == 0)
        group, output, source = np.ogrid[: left // radix, :radix, :radix]
        twiddles.append(np.exp(-2j * np.pi * output * (group + source * (left // radix)) / left).ravel())
        radices.append(radix)
        left //= radix
    factors = np.concatenate(twiddles)
    return TransformPlan(
        length, np.array(radices, dtype=np.int64), np.column_stack([factors.real, factors.imag]).astype("f4")
    )


@inlined
def _stage(
    line: Array, source: int, target: int, radix: int, groups: int, stride: int, twiddles: Array, at: int
) -> None:
    for group in range(groups):
        for offset in range(stride):
            for output in range(radix):
                real, imaginary = single(0), single(0)
                for n in range(radix):
                    row = 2 * (source + offset + stride * (group + n * groups))
                    factor = np.uintp(at + (group * radix + output) * radix + n)
                    cos, sin = single(twiddles[factor, 0]), single(twiddles[factor, 1])
                    x, y = load(line, row), load(line, row + 1)
                    real, imaginary = real + cos * x - sin * y, imaginary + cos * y + sin * x
                row = 2 * (target + offset + stride * (radix * group + output))
                store(line, row, real)
                store(line, row + 1, imaginary)


@called
def transform(line: Array, length: int, radices: Array, twiddles: Array, source: int) -> int:
    """`line` has room for two sequences of (real, imaginary) vectors, which start at 0 and at `length`.

    It transforms the one at `source`, and returns where the result starts. Swapping the real and the imaginary part
    before and after gives the inverse, times the length.
    """
    groups, stride, at = length, 1, 0
    for radix in radices:
        groups //= radix
        # A constant radix lets the compiler unroll the stage.
        if radix == 4:
            _stage(line, source, length - source, 4, groups, stride, twiddles, at)
        elif radix == 2:
            _stage(line, source, length - source, 2, groups, stride, twiddles, at)
        elif radix == 3:
            _stage(line, source, length - source, 3, groups, stride, twiddles, at)
        else:
            _stage(line, source, length - source, 5, groups, stride, twiddles, at)
        source, stride, at = length - source, stride * radix, at + groups * radix * radix
    return source
