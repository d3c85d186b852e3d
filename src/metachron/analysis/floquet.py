"""Whole Floquet spectra, for carpets of any size.

A perturbation spreads only a few cilia in one cycle, so λ(q) = Σ_R c_R exp(i q·R) with c_R falling off fast. A small
grid of q therefore gives λ at every q, and its second moment gives the long-wave limit.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metachron.analysis.bloch import exponents
from metachron.analysis.collocation import Wave, solve_wave
from metachron.arrays import Array, integer_grid
from metachron.carpet.carpet import Carpet
from metachron.carpet.zone import Zone

_PROBES = np.array([[0, 0, 0], [-2.7, 0.2, 1], [1.1, 2.3, -2], [0.4, -1.6, 3]])  # phase steps of a few unlike waves
_TAIL = 1e-8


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
        if lattice.type == "triangular":
            # A full period of the first label also moves the second, by the stagger of the cell.
            opposite[:, 1] += (opposite[:, 0] // lattice.size[0]) * -lattice.cell[1, 0]
        opposite = opposite % lattice.size @ np.cumprod((1, *lattice.size[:-1]))
        solved, source = np.unique(np.minimum(opposite, np.arange(lattice.count)), return_inverse=True)
        steps = np.vstack([np.zeros_like(offsets[:1]), offsets]) @ lattice.vectors
        return cls(np.exp(1j * steps @ zone.k[solved].T), source, opposite < np.arange(lattice.count))

    def solve(self, wave: Wave) -> Array:
        values = exponents(wave, self.factors)[self.source]
        values[0] = 0  # the neutral shift in time
        return np.where(self.conjugated, values.conj(), values)


@dataclass(frozen=True, eq=False)
class Floquet:
    """Waves and exponents of the carpet's coupling on its infinite lattice. Resolutions are chosen from probes."""

    carpet: Carpet

    def _probes(self, points: int) -> list[Wave]:
        return [solve_wave(self.carpet.coupling, steps[: self.carpet.lattice.dimension], points) for steps in _PROBES]

    @cached_property
    def points(self) -> int:
        """Collocation points: enough for the highest harmonics of p to be negligible."""
        for factor in (12, 18, 28, 44):
            points = factor * self.carpet.coupling.order + 1
            if (
                max(np.abs(wave.deviation[points // 2 - 1 : points // 2 + 1]).max() for wave in self._probes(points))
                < 1e-6
            ):
                break
        return points

    @cached_property
    def _grid(self) -> tuple[Array, Array, _Modes]:
        """The offsets R, the matrix from λ on the grid to c_R, and the grid's modes."""
        lattice, probes = self.carpet.lattice, self._probes(self.points)
        reach = np.abs(self.carpet.coupling.offsets).max()
        for side in [n for n in (4, 14, 20, 28) if n > 2 * reach + 1] + [40]:
            zone = Zone(replace(lattice, size=[side] * lattice.dimension, boundary="periodic"))
            modes = _Modes.of(zone, self.carpet.coupling.offsets)
            offsets, distance = _centred(zone)
            inverse = np.exp(-1j * offsets @ lattice.vectors @ zone.k.T) / len(offsets)
            far = distance > 0.75 * distance.max()
            if max(np.abs(inverse[far] @ modes.solve(wave)).max() for wave in probes) < _TAIL:
                break
        return offsets, inverse, modes

    def wave(self, k: Array) -> Wave:
        return solve_wave(self.carpet.coupling, self.carpet.lattice.vectors @ k, self.points)

    def kernel(self, wave: Wave) -> tuple[Array, Array]:
        """Integer offsets R and the real c_R, in ω0."""
        offsets, inverse, modes = self._grid
        return offsets, (inverse @ modes.solve(wave)).real

    @cached_property
    def _own_modes(self) -> _Modes:
        return _Modes.of(self.carpet.zone, self.carpet.coupling.offsets)

    def spectrum(self, wave: Wave) -> Array:
        """ln(multiplier) per cycle for each mode q of the carpet's own cell; entry 0 is the neutral one."""
        if self.carpet.lattice.count <= 256:
            values = self._own_modes.solve(wave)
        else:
            values = on_cell(self.carpet.zone, *self.kernel(wave))
        return values * 2 * np.pi / wave.omega


def _centred(zone: Zone) -> tuple[Array, Array]:
    """Each cilium's integer offset from the first, by the nearest periodic image, and its distance."""
    lattice = zone.lattice
    images = lattice.coordinates[:, None] - integer_grid(*[range(2)] * lattice.dimension) @ lattice.cell
    distance = np.linalg.norm(images @ lattice.vectors, axis=-1)
    return images[np.arange(lattice.count), distance.argmin(axis=1)], distance.min(axis=1)


def on_cell(zone: Zone, offsets: Array, kernel: Array) -> Array:
    """Σ c_R exp(i q·R) at every q of a periodic cell."""
    count = zone.lattice.count
    return count * zone.transform(np.bincount(zone.lattice.index(offsets), kernel, count))
