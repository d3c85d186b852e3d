"""Preconditioned conjugate gradients, for a quadratic ½ x·Hx on a plane that the preconditioner keeps to."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded

_MAX_ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Correction:
    """The preconditioner's `step` towards the minimum. `error` is −step·Hx, the square of the distance left."""

    step: Array
    error: float
    is_small: bool


class Problem(Protocol):
    def gradient(self, x: Array) -> Array:
        """Hx."""

    def change(self, direction: Array) -> Array:
        """H times a direction. A small error in it is a far smaller one in x."""

    def correction(self, x: Array, gradient: Array) -> Correction: ...


@inlined
def _dot(a: Array, b: Array, numbers: range) -> float:
    total = np.float32(0)
    for n in numbers:
        total += a[np.uintp(n)] * b[np.uintp(n)]
    return float(total)


@threaded
def _descend(direction: Array, change: Array, error: float, x: Array, gradient: Array) -> None:
    """Go to the minimum along the direction."""
    curvatures = np.empty(PARTS)
    for part in prange(PARTS):
        curvatures[part] = _dot(direction, change, share_of(part, len(x)))
    length = np.float32(error / curvatures.sum())
    for part in prange(PARTS):
        for n in share_of(part, len(x)):
            x[np.uintp(n)] += length * direction[np.uintp(n)]
            gradient[np.uintp(n)] += length * change[np.uintp(n)]


@threaded
def _turn(direction: Array, kept: float, step: Array) -> None:
    """direction = kept · direction + step"""
    for part in prange(PARTS):
        for n in share_of(part, len(step)):
            direction[np.uintp(n)] = np.float32(kept) * direction[np.uintp(n)] + step[np.uintp(n)]


def minimise(problem: Problem, x: Array) -> bool:
    """Move the float32 vector x to the minimum, in place. Returns whether a correction became small."""
    gradient = problem.gradient(x)
    correction = problem.correction(x, gradient)
    direction = correction.step
    for _ in range(_MAX_ITERATIONS):
        if correction.is_small:
            return True
        _descend(direction, problem.change(direction), correction.error, x, gradient)
        previous, correction = correction, problem.correction(x, gradient)
        _turn(direction, correction.error / previous.error, correction.step)
    return False
