"""Which of the peaks in a spectrum are beats, and which their harmonics. Frequencies are in bins.

A harmonic beyond the Nyquist rate is folded back, and may land below the beat, even at a whole fraction of it. Time
alone cannot tell such a peak from a true fundamental. Space can: the pattern of a harmonic is finer than the beat's.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.video.lines import folded

_HARMONICS = np.arange(1, 13)
_MAX_DOMINANT_HARMONIC, _MAX_FOLDED_HARMONIC = 7, 3  # of the harmonics that may be the strongest peak
_WEAKEST_FUNDAMENTAL, _WEAKEST_IF_EXACT = 0.02, 0.006  # of the power of its strongest harmonic
_MAX_BEATS = 3  # in one place
_LINE_BINS = 1.5  # half the width of a line, within which two merge
# Of a harmonic's place; at most a share of the fundamental.
_TOLERANCE_BINS, _TOLERANCE_A_HARMONIC, _MAX_TOLERANCE = 0.5, 0.1, 0.3
_EXACT_BINS, _EXACT_SHARE = 0.25, 0.003  # the tolerance of a harmonic that chance would hardly give
_SIDE_BAND_BINS, _WEAK_SIDE_BAND = 0.7, 0.1  # a peak so near to a side band, and so weak, is one
_MIN_POWER_BEFORE = 0.2  # of the harmonic before a high one, since harmonics grow weaker
_MAX_LOW_HARMONIC, _MAX_LIKELY_HARMONIC = 4, 8  # a low one needs none before it, and higher ones are too weak
_OCTAVE_TOLERANCE = 0.1  # of a ratio of two frequencies that counts as 2
_CLEARLY_COARSER, _ABOUT_AS_FINE = 0.6, 1.3  # ratios of two patterns' mean squared wave numbers


@dataclass(frozen=True)
class Peak:
    """`mean_square_k` is the mean squared wave number of its pattern, in (radians a pixel)²."""

    place: float
    power: float
    mean_square_k: float


def harmonic_numbers(places: Array, fundamental: float, length: int) -> Array:
    """Which harmonic each of the places is, or 0. A segment has `length` frames."""
    leeway = np.where(_HARMONICS * fundamental < length / 2, 0.03 * _HARMONICS * fundamental, 0)  # a beat's own spread
    is_near_nyquist = (
        folded(_HARMONICS * fundamental, length) > length / 2 - _LINE_BINS
    )  # and merges with its mirror image
    leeway = np.maximum(leeway, _LINE_BINS * is_near_nyquist)
    misses = np.abs(folded(_HARMONICS * fundamental, length) - np.asarray(places)[..., None])
    fits = misses < np.minimum(
        np.maximum(_TOLERANCE_BINS + _TOLERANCE_A_HARMONIC * _HARMONICS, leeway), _MAX_TOLERANCE * fundamental
    )
    return np.where(fits.any(axis=-1), 1 + fits.argmax(axis=-1), 0)


def _max_wavenumber_squared_ratio(
    peak: Peak, strongest: Peak, peaks: list[Peak], nuisances: Array, length: int
) -> float:
    """How fine a peak's pattern may be, over that of the strongest peak, if it is to be that one's fundamental.

    It must be clearly coarser if it could also come from the strongest: as a folded harmonic, or as the sum or the
    difference of a harmonic and a flaw's frequency. Harmonics grow weaker, so a high one needs the one before it.
    """
    others = np.concatenate([nuisances, -nuisances, 2 * nuisances, -2 * nuisances])
    mixed = folded(np.add.outer(_HARMONICS[:3] * strongest.place, others), length)
    is_mixed = np.any(np.abs(mixed - peak.place) < _SIDE_BAND_BINS)
    if is_mixed and peak.power < _WEAK_SIDE_BAND * strongest.power:
        return 0
    number = int(harmonic_numbers(np.array(peak.place), strongest.place, length))
    before = folded((number - 1) * strongest.place, length)
    has_one_before = any(
        abs(other.place - before) < _LINE_BINS and other.power > _MIN_POWER_BEFORE * peak.power for other in peaks
    )
    if is_mixed or (number and (number <= _MAX_LOW_HARMONIC or has_one_before)):
        return _CLEARLY_COARSER
    # Otherwise it may be fine itself, as a fundamental is where it changes sign in the middle of a stroke.
    is_plain = (
        exact_harmonic(strongest.place, peak.place, length) or abs(strongest.place / peak.place - 2) < _OCTAVE_TOLERANCE
    )
    return (
        np.inf
        if is_plain and not 0 < number <= _MAX_LIKELY_HARMONIC and peak.place < strongest.place
        else _ABOUT_AS_FINE
    )


def _fundamental(strongest: Peak, peaks: list[Peak], nuisances: Array, length: int) -> float:
    found = strongest
    for peak in peaks:
        weakest = _WEAKEST_IF_EXACT if exact_harmonic(strongest.place, peak.place, length) else _WEAKEST_FUNDAMENTAL
        if peak is strongest or peak.power < weakest * strongest.power:
            continue
        number = int(harmonic_numbers(np.array(strongest.place), peak.place, length))
        if not 2 <= number <= (_MAX_DOMINANT_HARMONIC if number * peak.place < length / 2 else _MAX_FOLDED_HARMONIC):
            continue
        is_coarse = (
            peak.mean_square_k
            < _max_wavenumber_squared_ratio(peak, strongest, peaks, nuisances, length) * strongest.mean_square_k
        )
        if is_coarse and (found is strongest or peak.place < found.place):
            found = peak
    return found.place


def fundamentals(peaks: list[Peak], nuisances: Array, length: int) -> list[float]:
    """The beats that explain the peaks, the strongest first. `nuisances` are the places of flicker and shake."""
    found: list[float] = []
    left = sorted(peaks, key=lambda peak: -peak.power)
    while left and len(found) < _MAX_BEATS:
        found.append(_fundamental(left[0], left, nuisances, length))
        left = [peak for peak in left[1:] if not harmonic_numbers(np.array(peak.place), found[-1], length)]
    return found


def exact_harmonic(place: float, fundamental: float, length: int) -> int:
    """Which of the second to the fourth harmonic the place is, more exactly than two beats would be by chance; or 0."""
    numbers = np.arange(2, 5)
    fits = np.abs(folded(numbers * fundamental, length) - place) < _EXACT_BINS + _EXACT_SHARE * numbers * fundamental
    return int(numbers[fits.argmax()]) if fits.any() and abs(place - fundamental) > 2 else 0


def as_fundamentals(places: Array, beats: list[float], length: int) -> Array:
    """The frequency that each pixel's peak stands for: its own, unless it is a harmonic of one of the `beats`."""
    found, lowest = places.copy(), np.full(places.shape, 99)
    for beat in beats:
        numbers = harmonic_numbers(places, beat, length)
        is_better = (numbers > 0) & (numbers < lowest)
        number, place = numbers[is_better], places[is_better]
        turns = np.rint(number * beat / length) * length
        found[is_better] = (turns + np.where(number * beat >= turns, place, -place)) / number
        found[is_better & (places > length / 2 - _LINE_BINS) & (numbers > 1)] = beat  # a merged peak has no exact place
        lowest[is_better] = number
    return found
