"""A periodic wave of a pair coupling, by Fourier collocation and Newton's method."""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, phase_grid
from metachron.carpet.pairs.terms import PairTerms
from metachron.carpet.wave import Wave, circulants, derivative_matrix, harmonics
from metachron.errors import InputError

_NEWTON_STEPS = 30


@dataclass(frozen=True, eq=False)
class PairWave(Wave):
    """`phases` (1 + offsets, θ) are those of a cilium and its neighbours.

    A perturbation exp(λt + i q·xj) u(θj) obeys Σ_d exp(i q·d) (stiffness[d] + λ mass[d]) u = 0, with d = 0 first.
    """

    phases: Array
    stiffness: Array
    mass: Array


def solve_wave(coupling: PairTerms, steps: Array, points: int) -> PairWave:
    """Newton's method from the plane wave whose phase lags by `steps` along each basis vector."""
    delays = np.append(0, coupling.offsets @ steps)
    shifts, derivative = circulants(np.exp(-1j * np.outer(delays, harmonics(points)))), derivative_matrix(points)
    shifted_derivative, plane = shifts @ derivative, phase_grid(points) - delays[:, None]
    p, omega = np.zeros(points), 1.0
    for _ in range(_NEWTON_STEPS):
        phases, slopes = plane + shifts @ p, 1 + shifted_derivative @ p
        b, db = basis(phases, coupling.order), basis(phases, coupling.order, derivative=True)
        own, row = b[0] @ coupling.own, b[0] @ coupling.tables
        pair = np.sum(row * b[1:], axis=-1) / own
        rate = omega * slopes[0]
        weight = omega * slopes[1:] if coupling.implicit else 1.0
        residual = rate - 1 + np.sum(pair * weight, axis=0)
        by_own = db[0] @ coupling.own * (rate - 1) + np.sum(np.sum(db[0] @ coupling.tables * b[1:], -1) * weight, 0)
        by_phase = np.vstack([by_own, np.sum(row * db[1:], axis=-1) * weight]) / own
        by_rate = np.vstack([np.ones(points), pair * coupling.implicit])
        stiffness = by_phase[..., None] * shifts + omega * by_rate[..., None] * shifted_derivative
        if np.abs(residual).max() < 1e-11:
            return PairWave(omega, phases[0], rate, phases, stiffness, by_rate[..., None] * shifts)
        # The last row fixes the origin of time by keeping the mean of p at zero.
        jacobian = np.ones((points + 1, points + 1))
        jacobian[:-1, :-1], jacobian[:-1, -1], jacobian[-1, -1] = stiffness.sum(0), np.sum(by_rate * slopes, 0), 0
        change = np.linalg.solve(jacobian, np.append(residual, 0))
        p, omega = p - change[:-1], omega - change[-1]
    raise InputError(
        f"No periodic wave was found near the plane wave with phase steps {np.round(steps, 3)}: the coupling is too "
        "strong for phases to keep advancing. Raise lattice.spacing_um or lower coupling.strength."
    )
