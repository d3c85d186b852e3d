"""One periodic wave of an infinite or periodic carpet, by collocation.

Every cilium does the same thing with a delay: φj = θj + p(θj), θj = ωt − k·xj. The 2π-periodic p is held on an odd
number of evenly spaced θ, where shifts and derivatives are exact for trigonometric polynomials.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from metachron.arrays import Array
from metachron.carpet.coupling import Coupling
from metachron.errors import InputError
from metachron.fourier import basis, phase_grid

_NEWTON_STEPS = 30


def harmonics(points: int) -> Array:
    return np.fft.fftfreq(points, 1 / points)


def _circulants(symbols: Array) -> Array:
    """The real matrices that multiply harmonic n by symbols[..., n]."""
    index = np.arange(symbols.shape[-1])
    return np.fft.ifft(symbols).real[..., index[:, None] - index]


@cache
def _derivative(points: int) -> Array:
    return _circulants(1j * harmonics(points))


@dataclass(frozen=True, eq=False)
class Wave:
    """`phases` (1 + offsets, θ) of a cilium and its neighbours, and its own `rates`, in ω0 like `omega`.

    A perturbation exp(λt + i q·xj) u(θj) obeys Σ_d exp(i q·d) (stiffness[d] + λ mass[d]) u = 0, with d = 0 first.
    """

    omega: float
    phases: Array
    rates: Array
    stiffness: Array
    mass: Array

    @property
    def deviation(self) -> Array:
        """The complex Fourier coefficients of p."""
        points = len(self.rates)
        return np.fft.fft(self.phases[0] - phase_grid(points)) / points

    def snapshot(self, delays: Array) -> Array:
        """The phases of cilia with delays k·xj, at the moment when their mean is zero."""
        n = harmonics(len(self.rates))
        terms, now = np.exp(-1j * np.outer(delays, n)) * self.deviation, float(delays.mean())
        for _ in range(40):  # a contraction, since |p'| < 1
            now = float(delays.mean() - (terms.mean(axis=0) @ np.exp(1j * n * now)).real)
        return now - delays + (terms @ np.exp(1j * n * now)).real


def solve_wave(coupling: Coupling, steps: Array, points: int) -> Wave:
    """Newton's method from the plane wave whose phase lags by `steps` along each basis vector."""
    delays = np.append(0, coupling.offsets @ steps)
    shifts, derivative = _circulants(np.exp(-1j * np.outer(delays, harmonics(points)))), _derivative(points)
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
            return Wave(omega, phases, rate, stiffness, by_rate[..., None] * shifts)
        # The last row fixes the origin of time by keeping the mean of p at zero.
        jacobian = np.ones((points + 1, points + 1))
        jacobian[:-1, :-1], jacobian[:-1, -1], jacobian[-1, -1] = stiffness.sum(0), np.sum(by_rate * slopes, 0), 0
        change = np.linalg.solve(jacobian, np.append(residual, 0))
        p, omega = p - change[:-1], omega - change[-1]
    raise InputError(
        f"No periodic wave was found near the plane wave with phase steps {np.round(steps, 3)}: the coupling is too "
        "strong for phases to keep advancing. Raise lattice.spacing_um or lower coupling.strength."
    )
