"""Patches of one frequency, and what is found of the wave in a region."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array

_MIN_BLOCKS = 16
_MAX_PATCHES = 40
WAVE_KEYS = ("wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg")
NO_WAVE: dict[str, Any] = {"wave": "none"} | dict.fromkeys(WAVE_KEYS, math.nan)


def find_patches(frequency_hz: Array, bin_hz: float, connected: bool = True) -> Array:
    """Each block's patch, numbered from 1 by size, or 0. The commonest frequency that is left makes the next ones.

    Unless they must be `connected`, that is one patch.
    """
    left, found = np.isfinite(frequency_hz), []
    while left.sum() >= _MIN_BLOCKS:
        values = np.sort(frequency_hz[left])
        reach = np.maximum(0.03 * values, max(0.27, bin_hz / 2))
        commonest = np.argmax(values.searchsorted(values + reach) - values.searchsorted(values - reach))
        centre = np.median(values[np.abs(values - values[commonest]) <= reach[commonest]])
        alike = left & (np.abs(frequency_hz - centre) <= reach[commonest])
        regions = ndimage.label(alike, np.ones((3, 3)))[0] if connected else alike.astype(int)
        sizes = np.bincount(regions[alike])
        found += [regions == number for number in np.flatnonzero(sizes >= _MIN_BLOCKS)]
        left &= ~alike
    patches = np.zeros(frequency_hz.shape, dtype=int)
    for number, region in enumerate(sorted(found, key=lambda region: -region.sum())[:_MAX_PATCHES], 1):
        patches[region] = number
    return patches


@dataclass(eq=False)
class RegionWave:
    """The wave in the pixels `region`, which beat at one frequency.

    `kind` is travelling, in-phase, unsteady or none, and the `geometry` is plane, band or ring. `k` (pixels, 2) is each
    pixel's wave vector in 1/µm, with y upwards. A band has a `line` (points, 2) of rows and columns, a pixel apart.
    A ring has so many `waves_around`, counted anticlockwise. `remarks` say more, and `doubts` are warnings.
    """

    region: Array
    kind: str = "none"
    geometry: str = "plane"
    wavelength_um: float = math.nan
    wavelength_error_um: float = math.nan
    direction_deg: float = math.nan
    direction_error_deg: float = math.nan
    order: float = math.nan
    peak_height: float = math.nan
    peak_by_chance: float = math.nan
    waves_around: float = math.nan
    k: Array | None = None
    line: Array | None = None
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def mean_k(self) -> Array:
        """Zero for a ring, and without a wave."""
        angle = math.radians(self.direction_deg)
        return np.nan_to_num(2 * np.pi / self.wavelength_um * np.array([math.cos(angle), math.sin(angle)]))

    def row(self, frequency_hz: float) -> dict[str, Any]:
        names = (*WAVE_KEYS, "order", "peak_height", "peak_by_chance", "geometry")
        speed = {"wave_speed_um_per_s": self.wavelength_um * frequency_hz, "waves_around": self.waves_around}
        return {"wave": self.kind} | {name: getattr(self, name) for name in names} | speed
