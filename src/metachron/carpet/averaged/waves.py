"""The plane waves of the averaged model and their stability, in closed form.

The wave k has the frequency ω = 1 + Σ H_d(−k·d). Its disturbance q has the exponent λ = Σ H_d'(−k·d)(exp(i q·d) − 1).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.carpet.averaged.interaction import AveragedTerms
from metachron.carpet.model import WaveSolver
from metachron.carpet.pairs.floquet import fine_zone, on_periodic_box
from metachron.carpet.wave import NO_DIFFUSION, Wave
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import Zone


@dataclass(frozen=True, eq=False)
class PlaneWave(Wave):
    """`slopes` are H_d'(−k·d)/ω, times the frequency of an isolated cilium: each offset's pull in a radian of beat."""

    k: Array
    slopes: Array


@dataclass(frozen=True, eq=False)
class PlaneWaves:
    """A `model.WaveSolver`. An isolated cilium has the `period`, in T0. Pumping comes from the `exact` model."""

    lattice: Lattice
    terms: AveragedTerms
    period: float
    exact: Callable[[], WaveSolver]

    @cached_property
    def _steps_um(self) -> Array:
        return self.terms.whole.offsets @ self.lattice.vectors

    @cached_property
    def _zone(self) -> Zone:
        return Zone(self.lattice)

    @cached_property
    def _fine_zone(self) -> Zone:
        return fine_zone(self.lattice)

    def wave(self, k: Array) -> PlaneWave:
        lags, whole = -self._steps_um @ k, self.terms.whole
        pace = 1 + whole.at(lags).sum()
        omega = pace / self.period
        return PlaneWave(omega, phase_grid(3), np.full(3, omega), k, whole.at(lags, derivative=True) / pace)

    def _exponents(self, zone: Zone, wave: PlaneWave) -> Array:
        sums = on_periodic_box(zone, self.terms.whole.offsets, wave.slopes)
        return 2 * np.pi * (sums - sums[0])

    def spectrum(self, wave: PlaneWave) -> Array:
        return self._exponents(self._zone, wave)

    def long_waves(self, wave: PlaneWave) -> tuple[Array, float]:
        if self.terms.torus is not None:
            raise InputError(NO_DIFFUSION)
        diffusion = np.pi * wave.omega * self._steps_um.T @ (wave.slopes[:, None] * self._steps_um)
        return diffusion, self._exponents(self._fine_zone, wave)[1:].real.max()

    def pumping(self, wave: PlaneWave) -> Array:
        return self.exact().pumping(self.exact().wave(wave.k))
