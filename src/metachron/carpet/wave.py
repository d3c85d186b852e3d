"""One periodic wave of an infinite or periodic carpet.

Every cilium does the same thing with a delay: φj = θj + p(θj), θj = ωt − k·xj. The 2π-periodic p is held on an odd
number of evenly spaced θ, where shifts and derivatives are exact for trigonometric polynomials.
"""

import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid

HARMONIC_TAIL = 1e-6  # in rad: the highest harmonics of p are negligible below this
NO_DIFFUSION = (
    "Without a cut-off there is no phase-diffusion tensor, since Ĝ(q) has a kink at q = 0. Use the target reach."
)


def warn_unconverged(what: str, tail: float, wanted: float) -> None:
    """The size is given as a power of ten, so that the waves of one carpet share one warning."""
    warnings.warn(
        f"The Floquet solver has not converged: with {what} still up to {10 ** np.ceil(np.log10(tail)):.0e}, where "
        f"they should be under {wanted:.0e}. Frequencies and exponents may be off by as much, so simulate a wave whose "
        "exponent is smaller than that. The cause is a strong coupling, which a larger lattice.spacing_um weakens.",
        stacklevel=2,
    )


def harmonics(points: int) -> Array:
    return np.fft.fftfreq(points, 1 / points)


def circulants(symbols: Array) -> Array:
    """The real matrices that multiply harmonic n by symbols[..., n]."""
    index = np.arange(symbols.shape[-1])
    return np.fft.ifft(symbols).real[..., index[:, None] - index]


@cache
def derivative_matrix(points: int) -> Array:
    return circulants(1j * harmonics(points))


@dataclass(frozen=True, eq=False)
class Wave:
    """The `phase` of one cilium at each θ, and its `rates`, in ω0 like `omega`."""

    omega: float
    phase: Array
    rates: Array

    @property
    def deviation(self) -> Array:
        """The complex Fourier coefficients of p."""
        points = len(self.rates)
        return np.fft.fft(self.phase - phase_grid(points)) / points

    @property
    def highest_harmonics(self) -> float:
        """Their size in rad, which tells whether the points resolve p."""
        middle = len(self.rates) // 2
        return float(np.abs(self.deviation[middle - 1 : middle + 1]).max())

    def snapshot(self, delays: Array) -> Array:
        """The phases of cilia with delays k·xj, at the moment when their mean is zero."""
        n = harmonics(len(self.rates))
        terms, now = np.exp(-1j * np.outer(delays, n)) * self.deviation, float(delays.mean())
        for _ in range(40):  # a contraction, since |p'| < 1
            now = float(delays.mean() - (terms.mean(axis=0) @ np.exp(1j * n * now)).real)
        return now - delays + (terms @ np.exp(1j * n * now)).real
