"""Patches of one frequency, and the wave in each."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array
from metachron.geometry.tissue import Tissue
from metachron.measures.plane import thinned
from metachron.measures.waves import measure_waves

_FEWEST_BLOCKS = 16
_MOST_PATCHES = 40
_ORDER_BY_CHANCE = 0.6  # rendered cilia at random phases reach 0.55, in a field of under three lengths
_REPEATS, _WIDER_THAN_A_SWEEP_UM = 1.7, 15
_WAVE_KEYS = ("wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg")
NO_WAVE: dict[str, Any] = {"wave": "none"} | dict.fromkeys(_WAVE_KEYS, math.nan)


def find_patches(frequency_hz: Array, bin_hz: float) -> Array:
    """Each block's patch, numbered from 1 by size, or 0. The commonest frequency that is left makes the next ones."""
    left, found = np.isfinite(frequency_hz), []
    while left.sum() >= _FEWEST_BLOCKS:
        values = np.sort(frequency_hz[left])
        reach = np.maximum(0.03 * values, max(0.27, bin_hz / 2))
        commonest = np.argmax(values.searchsorted(values + reach) - values.searchsorted(values - reach))
        centre = np.median(values[np.abs(values - values[commonest]) <= reach[commonest]])
        alike = left & (np.abs(frequency_hz - centre) <= reach[commonest])
        regions, _ = ndimage.label(alike, np.ones((3, 3)))
        sizes = np.bincount(regions[alike])
        found += [regions == number for number in np.flatnonzero(sizes >= _FEWEST_BLOCKS)]
        left &= ~alike
    patches = np.zeros(frequency_hz.shape, dtype=int)
    for number, region in enumerate(sorted(found, key=lambda region: -region.sum())[:_MOST_PATCHES], 1):
        patches[region] = number
    return patches


def _spread(region: Array) -> Array:
    """The covariance of its rows and columns, scaled so that a rectangle's is its squared sides."""
    return 12 * np.cov(np.nonzero(region), bias=True) + np.eye(2)


def _peak_over_surroundings(region: Array, phases: Array) -> tuple[float, float]:
    """The height of the structure factor's peak over the ring around it, and the height that chance stays below.

    Pixels near each other see the same cilium, and one cilium's sweep looks like a short stretch of a wave. So the
    blocks are not independent, as `measure_waves` takes its places to be. Unrelated cilia give speckles under a broad
    envelope, whose heights are exponentially distributed about their surroundings; a wave gives one sharp peak.
    """
    box = region[ndimage.find_objects(region.astype(int))[0]]
    field, structure = np.zeros(box.shape, dtype=np.complex64), np.zeros(3 * np.array(box.shape))
    for signals in thinned(np.exp(1j * phases), 16):
        field[box] = signals
        structure += np.abs(fft.fft2(field, structure.shape)) ** 2
    structure = np.roll(structure, -np.array(np.unravel_index(structure.argmax(), structure.shape)), (0, 1))
    k = np.stack(np.meshgrid(*(fft.fftfreq(side) for side in structure.shape), indexing="ij"), axis=-1)
    widths = np.sqrt(np.einsum("rca,ab,rcb->rc", k, _spread(box), k))
    ring = structure[(widths > 1) & (widths < 3.5)]
    level = np.sum(ring**2) / max(2 * ring.sum(), 1e-30)  # the mean of speckles, where their envelope is high
    everywhere, in_ring = (part.sum() ** 2 / max(np.sum(part**2), 1e-30) / 9 for part in (structure, ring))
    trials, in_ring = 1000 * max(everywhere, 20), max(in_ring, 4.5)
    order = (structure[0, 0] / structure.mean() / box.sum()) ** 0.5
    chance = math.log(trials)
    if order < _ORDER_BY_CHANCE:
        # The level is from a few speckles, so the ratio has Fisher's distribution; and the envelope has a peak too.
        chance = 2.5 * in_ring * (trials ** (1 / in_ring) - 1)
    return float(structure[0, 0] / max(level, 1e-30)), float(chance)


def _is_more_than_a_sweep(places_um: Array, wave: dict[str, Any]) -> bool:
    """A wave repeats, and a sweep does not. One that has no room to repeat counts only in a wide patch."""
    sides_squared = 12 * np.cov(places_um.T, bias=True)
    if np.linalg.eigvalsh(sides_squared)[0] > _WIDER_THAN_A_SWEEP_UM**2:
        return True
    angle = np.radians(wave["direction_deg"])
    along = np.array([np.cos(angle), np.sin(angle)])
    return bool(along @ sides_squared @ along > (_REPEATS * wave["wavelength_um"]) ** 2)


@dataclass(frozen=True, eq=False)
class PatchWave:
    """The `summary` of one patch, and the local wave vector `k` (blocks, 2), which is NaN without a wave."""

    summary: dict[str, Any]
    k: Array


def patch_wave(region: Array, places_um: Array, times: Array, phases: Array) -> PatchWave:
    """`phases` (records, blocks) are those of the blocks in the `region`, at `times` in cycles."""
    height, chance = _peak_over_surroundings(region, phases)
    summary = NO_WAVE | {"order": math.nan, "peak_height": height, "peak_by_chance": chance}
    k = np.full(places_um.shape, np.nan)
    if height <= chance:
        return PatchWave(summary, k)
    found = measure_waves(Tissue(places_um, 0.0), times, phases)  # a stroke of 0° makes directions count from +x
    summary["order"] = found.summary["order"]
    if not _is_more_than_a_sweep(places_um, found.summary):
        return PatchWave(summary, k)
    if found.summary["kind"] == "in-phase":
        summary["wave"] = "in-phase"
    elif found.summary["state"] == "unsteady":
        summary["wave"] = "unsteady"
    elif found.summary["kind"] != "none":
        summary |= {"wave": "travelling"} | {name: found.summary[name] for name in _WAVE_KEYS}
        share = ndimage.gaussian_filter(region.astype(float), 2)[region]
        for axis, name in enumerate(("kx_per_um", "ky_per_um")):
            component = np.zeros(region.shape)
            component[region] = found.cilia[name]
            k[:, axis] = ndimage.gaussian_filter(component, 2)[region] / share
    return PatchWave(summary, k)
