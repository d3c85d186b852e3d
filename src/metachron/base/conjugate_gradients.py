"""Projected preconditioned conjugate gradients: the minimum of ½ x·Hx + b·x under linear constraints.

The start must meet the constraints. The preconditioner projects each step onto them, so every iterate meets them too
(Gould, Hribar & Nocedal 2001, SIAM J. Sci. Comput. 23, 1376).
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import PARTS, inlined, share_of, threaded

_MAX_ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Correction:
    """The preconditioner's `step` towards the minimum. `error` is −step·gradient, the square of the distance left."""

    step: Array
    error: float
    is_small: bool


class Problem(Protocol):
    def gradient(self, x: Array) -> Array:
        """Hx + b."""

    def hessian_times(self, direction: Array) -> Array:
        """H times a direction. A small error in it is a far smaller one in x."""

    def correction(self, x: Array, gradient: Array) -> Correction: ...


@inlined
def _dot(a: Array, b: Array, numbers: range) -> float:
    total = np.float32(0)
    for n in numbers:
        total += a[np.uintp(n)] * b[np.uintp(n)]
    return float(total)


@threaded
def _line_search(direction: Array, hessian_times: Array, error: float, x: Array, gradient: Array) -> None:
    """Move x to the exact minimum along the direction, and update its gradient."""
    curvatures = np.empty(PARTS)
    for part in prange(PARTS):
        curvatures[part] = _dot(direction, hessian_times, share_of(part, len(x)))
    length = np.float32(error / curvatures.sum())
    for part in prange(PARTS):
        for n in share_of(part, len(x)):
            x[np.uintp(n)] += length * direction[np.uintp(n)]
            gradient[np.uintp(n)] += length * hessian_times[np.uintp(n)]


@threaded
def _conjugate_direction(direction: Array, beta: float, step: Array) -> None:
    """direction = β · direction + step"""
    for part in prange(PARTS):
        for n in share_of(part, len(step)):
            direction[np.uintp(n)] = np.float32(beta) * direction[np.uintp(n)] + step[np.uintp(n)]


def minimise(problem: Problem, x: Array) -> bool:
    """Move the float32 vector x to the minimum, in place. Returns whether a correction became small."""
    gradient = problem.gradient(x)
    correction = problem.correction(x, gradient)
    direction = correction.step
    for _ in range(_MAX_ITERATIONS):
        if correction.is_small:
            return True
        _line_search(direction, problem.hessian_times(direction), correction.error, x, gradient)
        previous, correction = correction, problem.correction(x, gradient)
        _conjugate_direction(direction, correction.error / previous.error, correction.step)
    return False
