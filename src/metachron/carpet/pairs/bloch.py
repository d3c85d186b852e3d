"""Floquet exponents of a wave, one for each Bloch mode.

The eigenvalues of a mode repeat at intervals of iω; the one nearest the real axis stands for all.
"""

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.pairs.collocation import PairWave
from metachron.carpet.wave import harmonics

_ITERATIONS = 60


def exponent_by_eig(wave: PairWave, factors: Array) -> complex:
    """λ in ω0 for one mode with `factors` exp(i q·d), from the full decomposition. The plain twin of `exponents`."""
    stiffness, mass = np.tensordot(factors, wave.stiffness, 1), np.tensordot(factors, wave.mass, 1)
    values = np.linalg.eigvals(-np.linalg.solve(mass, stiffness))
    return complex(values[np.argmin(np.abs(values.imag))])


def exponents(wave: PairWave, factors: Array) -> Array:
    """λ in ω0 for all modes at once, by a preconditioned Richardson iteration. `factors` is (1 + offsets, modes).

    Without coupling the operator is λ + iωn on harmonic n, and its solution is u = 1, λ = 0. The inverse of that
    operator is the preconditioner, so one eigenvalue is tracked with a few matrix products. Modes that do not converge
    go to `exponent_by_eig`.
    """
    points, modes = len(wave.rates), factors.shape[1]
    operators = np.concatenate([wave.stiffness, wave.mass]).reshape(-1, points)
    inverse = np.append(0, 1 / (1j * wave.omega * harmonics(points)[1:]))
    correction = np.fft.ifft(inverse[:, None] * np.fft.fft(np.eye(points), axis=0), axis=0).real
    u, value = np.tile(wave.rates[:, None] / wave.omega + 0j, modes), np.zeros(modes, dtype=complex)
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            images = (operators @ u.view(float)).view(complex).reshape(2, -1, points, modes)
            stiff, heavy = np.einsum("adpm,dm->apm", images, factors)
            value = -stiff.sum(axis=0) / heavy.sum(axis=0)
            residual = stiff + value * heavy
            settled = np.abs(residual).max(axis=0) < 1e-9
            if settled.all():
                break
            u = u - (correction @ residual.view(float)).view(complex)
    for mode in np.flatnonzero(~settled):
        value[mode] = exponent_by_eig(wave, factors[:, mode])
    return value
