"""Where a video beats, and at which frequency, from each pixel's spectrum."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from metachron.base.arrays import Array
from metachron.video.frames import binned
from metachron.video.harmonics import Peak, as_fundamentals, exact_harmonic, fundamentals, harmonic_numbers
from metachron.video.spectra import TILE, Spectra

MIN_CYCLES = 4  # in a segment
_MAX_PEAKS = 10  # of a tile that are sorted into beats and harmonics
_SMALLEST_REGION = 25  # pixels
_MIN_SIGNIFICANT_FRACTION = 0.2  # the share of a region's pixels whose peaks no broad noise could give
_FAINTEST = 0.01  # of the power of the strongest beat. Blur carries so much of it into pixels nearby.
_MIN_USABLE_SHARE = 0.5  # of a tile whose spectrum counts
_WEAK_PEAK, _WEAK_PEAK_MARGIN = 0.1, 10  # a peak of less relative power must exceed a flaw's so many times
_FREQUENCY_TOLERANCE = 0.1  # as a share, between a pixel and its neighbours
_MIN_SIGNIFICANT_PIXELS = 12  # more than the 3 × 3 over which one pixel's noise is smoothed
_MIN_AREA_IF_FOLDED, _MIN_AREA = 0.3, 0.08  # of a fundamental's region, over that of its harmonic
_MIN_TRACE_HEIGHT, _MIN_TRACE_POWER = 3, 0.003  # of the fundamental within its harmonic's region
_STRONG_QUANTILE = 0.9  # of the pixels, which stands for the strongest beat despite outliers


@dataclass(frozen=True, eq=False)
class BeatMap:
    """Each pixel's frequency in `bins`, NaN where nothing beats, and its peak's `height` over the noise around it.

    Noise alone stays below the `threshold` in 999 of 1000 pixels. Each pixel's highest peak lies at `peaks`, and has
    the `strength`. `irregular` pixels have peaks, but only such as passing things give by chance.
    """

    bins: Array
    peaks: Array
    strength: Array
    height: Array
    threshold: float
    irregular: Array

    @property
    def found(self) -> Array:
        """The `bins` of the pixels that beat."""
        return self.bins[np.isfinite(self.bins)]


def _background(power: Array) -> tuple[Array, Array]:
    """The power on either side of each bin, or the median if that is higher; and that median. Drift, whose power only
    falls with the frequency, then has no peak."""
    bins = np.arange(len(power))
    sums = np.cumsum(np.log(np.concatenate([np.ones_like(power[:1]), power])), axis=0)
    background = median = np.median(power, axis=0)[None]
    sides = [(np.minimum(0.55 * bins, bins - 2), np.minimum(0.8 * bins, bins - 2)), (1.2 * bins + 2, 1.45 * bins + 2)]
    for low, high in sides:
        first, last = (np.clip(edge.astype(int), 1, len(power) - 1) for edge in (low, high))
        is_beside = (first > bins + 1) | (last < bins - 1)
        counts = (last + 1 - first).astype(np.float32)[:, None]
        background = np.maximum(background, np.exp((sums[last + 1] - sums[first]) / counts) * is_beside[:, None])
    return background, median


def _by_chance(spectra: float, bins: int) -> float:
    """What the highest bin of a mean of so many independent spectra stays below, over their level, with a margin."""
    return max(2.0, 1.5 * float(special.gammainccinv(spectra, 1e-3 / bins)) / spectra)


def _threshold(power: Array) -> float:
    """From how much the power scatters between bins, which tells how many independent spectra it is a mean of."""
    upper = np.log(power[len(power) // 2 :, :: 1 + power.shape[1] // 2000])
    steps = np.median(np.abs(upper[2:] - upper[:-2]), axis=1)  # those that span no harmonic are the smaller ones
    scatter = (float(np.quantile(steps, 0.25)) / 0.6745) ** 2 / 2
    return _by_chance(1 / max(scatter, 0.01) + 0.3, len(power))


def _is_top(power: Array) -> Array:
    return power >= ndimage.maximum_filter1d(power, 3, axis=0)


def _between_bins(power: Array, top: Array, columns: Array) -> Array:
    """The place of a peak, from a parabola through the logarithms of three bins."""
    last = len(power) - 1  # the spectrum is mirrored at both ends
    before, at, after = (np.log(power[last - np.abs(last - np.abs(top + step)), columns]) for step in (-1, 0, 1))
    return top + 0.5 * (before - after) / np.minimum(before - 2 * at + after, -1e-9)


def _peaks(power: Array, searched: Array, threshold: float, segments: int) -> tuple[Array, Array, Array, Array]:
    """The place in bins, the power and the height of each pixel's strongest peak that stands out; and if it is sure.

    Camera noise is averaged over neighbouring pixels. Debris is not, since it covers them all at once, so a sure peak
    must stand out from the broad power that debris gives as a single pixel's peak would have to.
    """
    (background, median), pixels = _background(power), np.arange(power.shape[1])
    heights, is_peak = power / background, _is_top(power) & searched
    top = np.argmax(power * (is_peak & (heights > threshold)), axis=0)
    by_chance = threshold * median + _by_chance(segments, len(power)) * (background - median)
    is_significant = np.any(is_peak & (power > by_chance), axis=0)
    places = np.where(top > 0, _between_bins(power, top, pixels), np.nan)
    return places, power[top, pixels], np.max(heights * is_peak, axis=0), is_significant


def _fundamentals(peaks: Array, spectra: Spectra, in_band: Array, usable: Array) -> Array:
    """The frequency of which a pixel's peak is a harmonic, from the spectrum of the three by three tiles around it.

    In the middle of a stroke a cilium passes twice a cycle, so a pixel's own spectrum may lack the fundamental.
    """
    tile, length = min(TILE, *peaks.shape), spectra.series.count // spectra.segments
    weights = binned(usable, tile) > _MIN_USABLE_SHARE

    def around(values: Array) -> Array:
        return ndimage.uniform_filter(values * weights, (1, 3, 3)).clip(1e-30).reshape(len(values), -1)

    power, own, detail = map(around, (binned(spectra.power, tile), spectra.tile_power, spectra.tile_detail))
    background = _background(power)[0]
    is_peak = _is_top(power) & (power > _threshold(power) * background) & in_band[:, None]
    of_flaws = spectra.left_over.T @ around(binned(spectra.exposed, tile))
    is_weak = power < _WEAK_PEAK * np.max(
        power * is_peak, axis=0
    )  # and may be a side band that a flaw gives a strong peak
    is_peak &= power > np.where(is_weak, _WEAK_PEAK_MARGIN, 1) * of_flaws
    noise = np.quantile(own, 0.25, axis=0), np.quantile(detail, 0.25, axis=0)
    mean_square_k = (detail - noise[1]).clip(1e-30) / np.maximum(own - noise[0], 0.1 * own)

    rows, columns = np.nonzero(np.isfinite(peaks))
    tiles = np.ravel_multi_index((rows // tile, columns // tile), weights.shape, mode="clip")
    found, nuisances, order = peaks.copy(), spectra.flaw_hz / spectra.bin_hz, np.argsort(tiles)
    for pixels in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1) if len(order) else []:
        number, where = tiles[pixels[0]], (rows[pixels], columns[pixels])
        tops = np.flatnonzero(is_peak[:, number])
        tops = tops[np.argsort(-power[tops, number])[:_MAX_PEAKS]]
        lines = zip(_between_bins(power, tops, number), power[tops, number], mean_square_k[tops, number], strict=True)
        beats = fundamentals([Peak(*line) for line in lines], nuisances, length)
        found[where] = as_fundamentals(peaks[where], beats, length)
    return found


def _in_regions(bins: Array, is_significant: Array) -> Array:
    """Pixels that agree in frequency with those around them, in regions that are not tiny. Noise does neither."""
    usual = ndimage.median_filter(np.nan_to_num(bins), 5)
    agrees = np.abs(bins - usual) < np.maximum(_FREQUENCY_TOLERANCE * usual, 1)
    regions, _ = ndimage.label(agrees)
    sizes, sure = np.bincount(regions.ravel()), np.bincount(regions.ravel(), is_significant.ravel())
    return (
        agrees
        & (
            (sizes >= _SMALLEST_REGION)
            & (sure >= np.maximum(_MIN_SIGNIFICANT_FRACTION * sizes, _MIN_SIGNIFICANT_PIXELS))
        )[regions]
    )


def _with_harmonic_regions_joined(bins: Array, spectra: Spectra) -> Array:
    """Inside a carpet the shadows of many cilia can all but cancel at the beat's frequency, which then leads only at
    the carpet's edge. A region at an exact harmonic of another is joined to it, if it has some of that one's beat too.
    """
    length, joined, left = spectra.series.count // spectra.segments, bins.copy(), np.isfinite(bins)
    groups: list[tuple[float, Array]] = []
    while left.sum() >= _SMALLEST_REGION and len(groups) < _MAX_PEAKS:
        commonest = np.bincount(np.rint(2 * bins[left]).astype(int)).argmax() / 2
        alike = left & (np.abs(bins - commonest) < 1)
        groups.append((float(np.median(bins[alike])), alike))
        left &= ~alike
    groups = sorted((group for group in groups if group[1].sum() >= _SMALLEST_REGION), key=lambda group: group[0])
    for index, (place, pixels) in enumerate(groups):
        inner = ndimage.binary_erosion(pixels, iterations=2)
        power = np.array([picture[inner if inner.any() else pixels].mean() for picture in spectra.power])[:, None]
        height = (power / _background(power)[0])[:, 0]
        for fundamental, others in groups[:index]:
            number, near = exact_harmonic(place, fundamental, length), slice(int(fundamental), int(fundamental) + 2)
            touches = (ndimage.maximum_filter(pixels, 9) & others).any()
            # A few pixels do not decide for many, least of all if they may show a folded harmonic of those.
            may_be_folded = harmonic_numbers(np.array(fundamental), place, length) > 0
            is_large = others.sum() > (_MIN_AREA_IF_FOLDED if may_be_folded else _MIN_AREA) * pixels.sum()
            if (
                number
                and touches
                and is_large
                and height[near].max() > _MIN_TRACE_HEIGHT
                and power[near].max() > _MIN_TRACE_POWER * power.max()
            ):
                joined[pixels] = as_fundamentals(bins[pixels], [fundamental], length)
                break
    return joined


def find_beating(spectra: Spectra, in_band: Array, usable: Array) -> BeatMap:
    """Among the bins `in_band` and the `usable` pixels. The spectra must have been smoothed."""
    power, shape = spectra.power, spectra.power.shape[1:]
    flat = power.reshape(len(power), -1)
    threshold = _threshold(flat)
    searched = in_band & (np.arange(len(power)) >= MIN_CYCLES - 1)

    found, parts = [], 1 + flat.size // 2_000_000
    exposed = np.array_split(spectra.exposed.reshape(2, -1), parts, axis=1)
    for chunk, exposure in zip(np.array_split(flat, parts, axis=1), exposed, strict=True):
        above_flaws = searched[:, None] & (chunk > spectra.left_over.T @ exposure)
        found.append(_peaks(chunk, above_flaws, threshold, spectra.segments))
    peaks, strength, heights, is_significant = (
        np.concatenate(each).reshape(shape) for each in zip(*found, strict=True)
    )
    peaks[(strength < spectra.least_power) | ~usable] = np.nan
    bins = _fundamentals(peaks, spectra, in_band & (np.arange(len(power)) > 1), usable)
    mask = _in_regions(bins, is_significant)
    irregular = _in_regions(bins, np.ones(shape)) & ~mask
    if mask.any():
        mask = _in_regions(
            np.where(strength > _FAINTEST * np.quantile(strength[mask], _STRONG_QUANTILE), bins, np.nan), is_significant
        )
    bins = _with_harmonic_regions_joined(np.where(mask, bins, np.nan), spectra)
    return BeatMap(bins, peaks, strength, heights, threshold, irregular)
