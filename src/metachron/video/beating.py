"""Where a video beats, and at which frequency, from each pixel's spectrum."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, stats

from metachron.base.arrays import Array
from metachron.video.spectra import Spectra, binned

FEWEST_CYCLES = 4  # in a segment
_HARMONICS = 7
_WEAKEST_FUNDAMENTAL = 0.02  # of the power of its strongest harmonic
_TILE = 8  # pixels; the fundamental is looked for in three by three tiles around a pixel
_SMALLEST_REGION = 25  # pixels
_FAINTEST = 0.01  # of the power of the strongest beat. Blur carries so much of it into pixels nearby.


@dataclass(frozen=True, eq=False)
class Beating:
    """Each pixel's `frequency_hz`, NaN where nothing beats, and its peak's `height` over the noise around it.

    Noise alone stays below the `threshold` in 999 of 1000 pixels. `harmonic_share` of the beating pixels have a
    harmonic as their highest peak, and the usual highest peak lies at `peak_hz`.
    """

    frequency_hz: Array
    height: Array
    threshold: float
    harmonic_share: float
    peak_hz: float


def _heights(power: Array) -> Array:
    """Each bin's power over that on either side of it, or over the median if that is higher. Drift, whose power only
    falls with the frequency, then has no peak."""
    bins = np.arange(len(power))
    sums = np.cumsum(np.log(np.concatenate([np.ones_like(power[:1]), power])), axis=0)
    floor = np.median(power, axis=0)[None]
    sides = [(np.minimum(0.55 * bins, bins - 2), np.minimum(0.8 * bins, bins - 2)), (1.2 * bins + 2, 1.45 * bins + 2)]
    for low, high in sides:
        first, last = (np.clip(edge.astype(int), 1, len(power) - 1) for edge in (low, high))
        is_beside = (first > bins + 1) | (last < bins - 1)
        counts = (last + 1 - first).astype(np.float32)[:, None]
        floor = np.maximum(floor, np.exp((sums[last + 1] - sums[first]) / counts) * is_beside[:, None])
    return power / floor


def _threshold(power: Array) -> float:
    """From how much the power scatters between bins, which tells how many independent spectra it is a mean of."""
    upper = np.log(power[len(power) // 2 :, :: 1 + power.shape[1] // 2000])
    steps = np.median(np.abs(upper[2:] - upper[:-2]), axis=1)  # those that span no harmonic are the smaller ones
    scatter = (float(np.quantile(steps, 0.25)) / 0.6745) ** 2 / 2
    spectra = 1 / max(scatter, 0.01) + 0.3
    return max(2.0, 1.5 * float(stats.gamma.isf(1e-3 / len(power), spectra)) / spectra)


def _peaks(power: Array, threshold: float, searched: Array) -> tuple[Array, Array, Array]:
    """The place in bins, the power and the height of each pixel's strongest peak that stands out."""
    heights, pixels = _heights(power), np.arange(power.shape[1])
    is_peak = (power >= ndimage.maximum_filter1d(power, 3, axis=0)) & searched[:, None]
    top = np.argmax(power * (is_peak & (heights > threshold)), axis=0)
    before, at, after = (np.log(power[np.clip(top + step, 0, len(power) - 1), pixels]) for step in (-1, 0, 1))
    offset = 0.5 * (before - after) / np.minimum(before - 2 * at + after, -1e-9)
    return np.where(top > 0, top + offset, np.nan), power[top, pixels], np.max(heights * is_peak, axis=0)


def _fundamentals(peaks: Array, power: Array, searched: Array) -> Array:
    """The lowest frequency of which a pixel's peak is a harmonic, if the pixels around it show that one too.

    In the middle of a stroke a cilium passes twice a cycle, so a pixel's own spectrum may lack the fundamental.
    """
    tile = min(_TILE, *peaks.shape)
    around = ndimage.uniform_filter(binned(power, tile), (1, 3, 3)).clip(1e-30)
    flat = around.reshape(len(around), -1)
    is_peak = (flat >= ndimage.maximum_filter1d(flat, 3, axis=0)) & (_heights(flat) > _threshold(flat))
    strengths = flat * (is_peak & searched[:, None])

    rows, columns = np.nonzero(np.isfinite(peaks))
    tiles = np.ravel_multi_index((rows // tile, columns // tile), around.shape[1:], mode="clip")
    peak, length = peaks[rows, columns], 2 * (len(power) - 1)
    # The second and the third harmonic may also have been folded back at the Nyquist rate.
    candidates = [(length - peak) / 3, (length - peak) / 2, *(peak / n for n in range(2, _HARMONICS + 1))]
    fundamental, faintest = (
        peak.copy(),
        _WEAKEST_FUNDAMENTAL * flat[np.rint(peak).astype(int).clip(0, len(flat) - 1), tiles],
    )
    for candidate in candidates:
        near = np.rint(candidate + np.array([[-0.2], [0.2]])).astype(int).clip(0, len(flat) - 1)
        is_shown = (strengths[near, tiles].max(axis=0) > faintest) & (candidate < peak - 2)
        fundamental[is_shown] = candidate[is_shown]
    found = peaks.copy()
    found[rows, columns] = fundamental
    return found


def _in_regions(bins: Array) -> Array:
    """Pixels that agree in frequency with those around them, in regions that are not tiny. Noise does neither."""
    usual = ndimage.median_filter(np.nan_to_num(bins), 5)
    agrees = np.abs(bins - usual) < np.maximum(0.1 * usual, 1)
    regions, _ = ndimage.label(agrees)
    return agrees & (np.bincount(regions.ravel())[regions] >= _SMALLEST_REGION)


def find_beating(spectra: Spectra, band_hz: list[float] | None) -> Beating:
    """It smooths the spectra's power over three by three pixels, in place."""
    power, shape = spectra.power, spectra.power.shape[1:]
    for picture in power:
        picture[:] = ndimage.uniform_filter(picture, 3).clip(0) + 1e-3 * spectra.least_power
    flat, hertz = power.reshape(len(power), -1), np.arange(len(power)) * spectra.bin_hz
    low, high = band_hz or (0, np.inf)
    in_band, threshold = (hertz >= low) & (hertz <= high), _threshold(flat)
    searched = in_band & (np.arange(len(power)) >= FEWEST_CYCLES - 1)

    chunks = np.array_split(flat, 1 + flat.size // 2_000_000, axis=1)
    found = zip(*(_peaks(chunk, threshold, searched) for chunk in chunks), strict=True)
    peaks, strengths, heights = (np.concatenate(parts).reshape(shape) for parts in found)
    peaks[strengths < spectra.least_power] = np.nan
    bins = _fundamentals(peaks, power, in_band & (hertz > spectra.bin_hz))
    mask = _in_regions(bins)
    if mask.any():
        mask = _in_regions(np.where(strengths > _FAINTEST * np.quantile(strengths[mask], 0.9), bins, np.nan))
    harmonic_share = float(np.mean(bins[mask] != peaks[mask])) if mask.any() else 0.0
    peak_hz = float(np.quantile(peaks[mask], 0.5)) * spectra.bin_hz if mask.any() else np.nan
    return Beating(np.where(mask, bins * spectra.bin_hz, np.nan), heights, threshold, harmonic_share, peak_hz)
