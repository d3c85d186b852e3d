"""Whole Floquet spectra for carpets of any size, by Fourier interpolation over the Bloch vector q.

A perturbation spreads only a few cilia in one cycle, so λ(q) = Σ_R c_R exp(i q·R) with c_R falling off fast. A small
grid of q therefore gives λ at every q, and the second moment of c_R gives the long-wave limit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.fourier import basis
from metachron.carpet.pairs.bloch import exponents
from metachron.carpet.pairs.collocation import PairWave, solve_wave
from metachron.carpet.pairs.terms import PairTerms
from metachron.carpet.wave import HARMONIC_TAIL, warn_unconverged
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import Zone

_PROBES = np.array([[0, 0, 0], [-2.7, 0.2, 1], [1.1, 2.3, -2], [0.4, -1.6, 3]])  # phase steps of a few unlike waves
_TAIL = 1e-8
_FINE_SIDES = {1: 1024, 2: 64, 3: 16}  # of the grid on which λ(q) is searched for growth


@dataclass(frozen=True)
class _Modes:
    """The modes of a zone, of which only one of each ±q is solved, since λ(−q) is the conjugate of λ(q)."""

    factors: Array
    source: Array
    conjugated: Array

    @classmethod
    def of(cls, zone: Zone, offsets: Array) -> "_Modes":
        lattice = zone.lattice
        labels = integer_grid(*map(range, lattice.size))
        opposite = -labels
        if lattice.dimension == 2:
            # A full period of the first label also moves the second, by the stagger of the box.
            opposite[:, 1] += (opposite[:, 0] // lattice.size[0]) * -lattice.box[1, 0]
        opposite = opposite % lattice.size @ np.cumprod((1, *lattice.size[:-1]))
        solved, source = np.unique(np.minimum(opposite, np.arange(lattice.count)), return_inverse=True)
        steps = np.vstack([np.zeros_like(offsets[:1]), offsets]) @ lattice.vectors
        return cls(np.exp(1j * steps @ zone.k[solved].T), source, opposite < np.arange(lattice.count))

    def solve(self, wave: PairWave) -> Array:
        values = exponents(wave, self.factors)[self.source]
        values[0] = 0  # the neutral shift in time
        return np.where(self.conjugated, values.conj(), values)


@dataclass(frozen=True, eq=False)
class Floquet:
    """Waves and exponents of a coupling on its infinite lattice. Resolutions are chosen from probes."""

    coupling: PairTerms

    @cached_property
    def _zone(self) -> Zone:
        return Zone(self.coupling.lattice)

    @cached_property
    def _fine_zone(self) -> Zone:
        return fine_zone(self.coupling.lattice)

    def _probes(self, points: int) -> list[PairWave]:
        return [solve_wave(self.coupling, steps[: self.coupling.lattice.dimension], points) for steps in _PROBES]

    @cached_property
    def points(self) -> int:
        """Collocation points: enough for the highest harmonics of p to be negligible."""
        for factor in (12, 18, 28, 44):
            points = factor * self.coupling.order + 1
            tail = max(wave.highest_harmonics for wave in self._probes(points))
            if tail < HARMONIC_TAIL:
                return points
        warn_unconverged(f"{points} points, its highest harmonics are", tail, HARMONIC_TAIL)
        return points

    @cached_property
    def _grid(self) -> tuple[Array, Array, _Modes]:
        """The offsets R, the matrix from λ on the grid to c_R, and the grid's modes."""
        lattice, probes = self.coupling.lattice, self._probes(self.points)
        reach = np.abs(self.coupling.offsets).max()
        for side in [n for n in (4, 14, 20, 28) if n > 2 * reach + 1] + [40]:
            zone = Zone.periodic(lattice, side)
            modes = _Modes.of(zone, self.coupling.offsets)
            offsets, distance = _centred(zone)
            inverse = np.exp(-1j * offsets @ lattice.vectors @ zone.k.T) / len(offsets)
            far = distance > 0.75 * distance.max()
            tail = max(np.abs(inverse[far] @ modes.solve(wave)).max() for wave in probes)
            if tail < _TAIL:
                break
        else:
            warn_unconverged(f"a grid of {side} modes a side, its longest-range terms are", tail, _TAIL)
        return offsets, inverse, modes

    def wave(self, k: Array) -> PairWave:
        return solve_wave(self.coupling, self.coupling.lattice.vectors @ k, self.points)

    def kernel(self, wave: PairWave) -> tuple[Array, Array]:
        """Integer offsets R and the real c_R, in ω0."""
        offsets, inverse, modes = self._grid
        return offsets, (inverse @ modes.solve(wave)).real

    @cached_property
    def _own_modes(self) -> _Modes:
        return _Modes.of(self._zone, self.coupling.offsets)

    def spectrum(self, wave: PairWave) -> Array:
        if self.coupling.lattice.count <= 256:
            values = self._own_modes.solve(wave)
        else:
            values = on_periodic_box(self._zone, *self.kernel(wave))
        return values * 2 * np.pi / wave.omega

    def long_waves(self, wave: PairWave) -> tuple[Array, float]:
        offsets, kernel = self.kernel(wave)
        steps = offsets @ self.coupling.lattice.vectors
        growth = on_periodic_box(self._fine_zone, offsets, kernel)[1:].real.max() * 2 * np.pi / wave.omega
        return np.pi * steps.T @ (kernel[:, None] * steps), growth

    def pumping(self, wave: PairWave) -> Array:
        """Q = ⟨(q(φi) + Σ δq(φi, φj)) φi'⟩ and P = ⟨Γii φi'⟩."""
        (own, pairs), b = self.coupling.flux_tables(), basis(wave.phases, self.coupling.order)
        per_radian = own @ b[0].T + np.sum(b[0] @ pairs * b[1:, None], axis=(0, -1))
        return np.vstack([per_radian, b[0] @ self.coupling.own]) @ wave.rates / len(wave.rates)


def _centred(zone: Zone) -> tuple[Array, Array]:
    """Each cilium's integer offset from the first, by the nearest periodic image, and its distance."""
    lattice = zone.lattice
    images = lattice.coordinates[:, None] - integer_grid(*[range(2)] * lattice.dimension) @ lattice.box
    distance = np.linalg.norm(images @ lattice.vectors, axis=-1)
    return images[np.arange(lattice.count), distance.argmin(axis=1)], distance.min(axis=1)


def fine_zone(lattice: Lattice) -> Zone:
    return Zone.periodic(lattice, _FINE_SIDES[lattice.dimension])


def on_periodic_box(zone: Zone, offsets: Array, kernel: Array) -> Array:
    """Σ c_R exp(i q·R) at every q of a periodic box."""
    count = zone.lattice.count
    return count * zone.transform(np.bincount(zone.lattice.index(offsets), kernel, count))
