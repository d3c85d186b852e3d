"""Phases from the clock: the period of shapes that repeat regularly. Shapes are rows of numbers, one for each time."""

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array, rms
from metachron.base.fourier import basis, phase_grid
from metachron.beat.shapes import leading_modes, strokes

_SCANNED = np.arange(0.5, 6, 0.05)  # periods in the track; more than these show as peaks of the spectrum
_MIN_FRAMES = 2.5  # in a period
_NEGLIGIBLE = 0.01  # of the shapes' own spread


def fit_loop(phases: Array, shapes: Array, harmonics: int) -> tuple[Array, float]:
    """The Fourier coefficients of the shapes, and their misfit per degree of freedom relative to their spread."""
    in_phase = basis(phases, harmonics)
    coefficients, _, rank, _ = np.linalg.lstsq(in_phase, shapes, rcond=1e-2)
    misfit = rms(shapes - in_phase @ coefficients) * (len(shapes) / max(len(shapes) - int(rank), 1)) ** 0.5
    return coefficients, misfit / rms(shapes - shapes.mean(axis=0))


def strokes_a_cycle(phases: Array, shapes: Array) -> int:
    """How many times the shapes swing there and back when they are sorted by phase."""
    bins = (phases % (2 * np.pi) * 24 / (2 * np.pi) + 0.5).astype(int) % 24
    return strokes(np.array([shapes[bins == one].mean(axis=0) for one in np.unique(bins)]))


def search_harmonics(frames: int) -> int:
    return int(np.clip((frames - 3) // 2, 1, 4))


def span(times: Array) -> float:
    """The period if the track is exactly one: it ends a frame step after the last frame."""
    return float(times[-1] - times[0] + np.diff(times).min())


def _spectral_peaks(times: Array, shapes: Array) -> Array:
    """The strongest rates, in periods within the span."""
    slots = min(2**21, int(8 * span(times) / np.median(np.diff(times))))
    signal = np.zeros((8 * slots, 2))
    np.add.at(signal, np.round((times - times[0]) / span(times) * slots).astype(int), leading_modes(shapes))
    power = np.sum(np.abs(np.fft.rfft(signal, axis=0)[: int(slots / _MIN_FRAMES)]) ** 2, axis=1)
    peaks = scipy.signal.find_peaks(power)[0]
    return peaks[np.argsort(-power[peaks])[:3]] / 8


def find_period(times: Array, shapes: Array) -> float:
    """The span of the times, unless another period, with one stroke in it, explains the shapes far better."""
    whole, harmonics = span(times), search_harmonics(len(times))
    if len(times) < 7:
        return whole

    def phases(rate: float) -> Array:
        return 2 * np.pi * rate * (times - times[0]) / whole

    def misfit(rate: float, order: int = harmonics) -> float:
        return fit_loop(phases(rate), shapes, order)[1]

    # Few harmonics find the right neighbourhood, where many would fit almost any period of a short track.
    scanned = _SCANNED[len(times) / _MIN_FRAMES > _SCANNED]
    rough = np.array([misfit(rate, min(2, harmonics)) for rate in scanned])
    starts = [
        1,
        *scanned[scipy.signal.find_peaks(-np.pad(rough, 1, constant_values=np.inf))[0] - 1],
        *_spectral_peaks(times, shapes),
    ]
    rates = [
        scipy.optimize.minimize_scalar(misfit, bounds=(rate - 0.1, rate + 0.1)).x for rate in starts if rate >= 0.5
    ]
    rates = [rate for rate in rates if strokes_a_cycle(phases(rate), shapes) == 1]
    best = min(rates, key=misfit, default=1)
    if best < 1:  # part of a longer cycle always fits, so a period that closes the track goes first
        best = max(rate for rate in rates if rate == best or (rate < 1.3 and misfit(rate) < 1.5 * misfit(best)))
    single = strokes_a_cycle(phases(1), shapes) == 1
    better = misfit(best) < (0.85 if best > 1.03 else 0.6) * misfit(1)  # an overlap is evidence, a gap is not
    return whole if single and (misfit(1) < _NEGLIGIBLE or not better) else whole / best


def closes(times: Array, shapes: Array, period: float) -> bool:
    """Whether a track of about one `period` is a whole cycle. In a thin loop, close ends do not prove it."""

    def misfit(trial: float) -> float:
        return fit_loop(2 * np.pi * times / trial, shapes, 2)[1]

    if len(times) > 6 and min(misfit(span(times) / rate) for rate in np.arange(0.5, 0.85, 0.02)) < 0.7 * misfit(period):
        return False
    # The first shape must be able to follow the last in the time that is left, at the speeds seen around them.
    speeds = np.linalg.norm(np.diff(shapes, axis=0), axis=1) / np.diff(times)
    usual, left = max(speeds[[0, 1, -2, -1]].max(), np.median(speeds)), period - np.ptp(times)
    return bool(period < span(times) or np.linalg.norm(shapes[-1] - shapes[0]) < 1.6 * usual * left)


def loop_on_grid(coefficients: Array, count: int) -> Array:
    return basis(phase_grid(count), len(coefficients) // 2) @ coefficients
