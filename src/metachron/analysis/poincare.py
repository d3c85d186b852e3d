"""The paper's stability method: a fixed point of the Poincaré map, then the map's Jacobian by finite differences.

It needs no symmetry, so it also serves open carpets and unequal frequencies, and it checks the Bloch spectra.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.carpet.reference import one_cycle
from metachron.errors import InputError

Map = Callable[[Array], Array]


def poincare_map(carpet: Carpet, frequencies: Any = 1.0, tolerance: float = 1e-8) -> Map:
    """Φ to the phases, less 2π, at the moment when their mean has gained 2π."""
    return lambda phases: one_cycle(carpet, phases, tolerance, frequencies)[0] - 2 * np.pi


def _jacobian(advance: Map, phases: Array, plane: Array, step: float) -> Array:
    here = advance(phases)
    return plane.T @ np.column_stack([advance(phases + step * direction) - here for direction in plane.T]) / step


def fixed_point(advance: Map, guess: Array, tolerance: float = 1e-7) -> Array:
    """The fixed point near `guess` with mean phase zero, by Newton's method with Broyden's updates."""
    phases, plane = guess - guess.mean(), scipy.linalg.null_space(np.ones((1, len(guess))))
    slope = _jacobian(advance, phases, plane, 1e-3) - np.eye(len(guess) - 1)
    miss = plane.T @ (advance(phases) - phases)
    for _ in range(100):
        if np.abs(miss).max() < tolerance:
            return phases
        move = -np.linalg.solve(slope, miss)
        phases = phases + plane @ move
        miss = plane.T @ (advance(phases) - phases)
        slope += np.outer(miss, move) / (move @ move)
    raise InputError("No fixed point of the Poincaré map lies near these phases. Start from a settled state.")


def floquet_exponents(advance: Map, phases: Array, step: float = 1e-3) -> Array:
    """ln(multiplier) of the N − 1 modes within the section, the slowest to decay first."""
    plane = scipy.linalg.null_space(np.ones((1, len(phases))))
    values = np.log(np.linalg.eigvals(_jacobian(advance, phases, plane, step)).astype(complex))
    return values[np.argsort(-values.real)]
