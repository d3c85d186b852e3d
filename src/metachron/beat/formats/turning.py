"""A free axoneme turns as it beats. Its beat is what is left when that steady turn is taken out."""

from dataclasses import dataclass, replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.common import Reading

_FREE_TURN = np.pi  # over the whole track. No cilium on a wall turns so far.
_NOTABLE_TURN = np.radians(10)  # from which a smaller one shifts the period by a per cent
_MIN_CYCLES = 4  # in which a small turn is told from the beat's own swing
_STEADY = 0.25  # the share by which the two thirds of a track at its ends may differ in their rate of turning


@dataclass(frozen=True, eq=False)
class Turn:
    """The `factors` (frames,) turn complex points back. The `rate` is in rad for each unit of the frame numbers.

    A cilium that `is_free` has no wall, so they also stand it upright. Otherwise it stays as it is half way through.
    """

    factors: Array
    rate: float
    is_free: bool

    def __str__(self) -> str:
        stood = ", and stood upright, since it has no wall" * self.is_free
        return f"without a steady turn of {self.rate:.3g} rad a unit of time{stood}"


def _trend(times: Array, angles: Array) -> float:
    """A slope under a Hann window, so that the part of a cycle at either end adds next to nothing."""
    return float(np.polyfit(times, angles, 1, w=np.sin(np.pi * (times - times[0]) / np.ptp(times)) + 1e-9)[0])


def steady_turn(frames: Array, chords: Array) -> Turn | None:
    """From the line that joins the two ends in each frame, as a complex number."""
    known = np.flatnonzero(np.isfinite(chords) & (chords != 0))
    known = known[np.argsort(frames[known])]
    if len(known) < 8 or not np.ptp(frames[known]):
        return None
    times, angles = frames - frames[known[0]], np.unwrap(np.angle(chords[known]))
    (rate, start), duration = np.polyfit(times[known], angles, 1), times[known[-1]]
    swings = angles - start - rate * times[known]
    if np.abs(swings).max() > np.pi / 2:  # ends that swap places are no steady turn
        return None
    if abs(rate) * duration >= _FREE_TURN:
        return Turn(np.exp(1j * (np.pi / 2 - start - rate * times)), float(rate), is_free=True)
    rate, part = _trend(times[known], angles), 2 * len(known) // 3
    if abs(rate) * duration < _NOTABLE_TURN or np.abs(np.fft.rfft(swings)).argmax() < _MIN_CYCLES:
        return None
    early, late = (_trend(times[known][some], angles[some]) for some in (slice(part), slice(-part, None)))
    is_steady = abs(early - late) < _STEADY * abs(rate)
    return Turn(np.exp(1j * rate * (duration / 2 - times)), rate, is_free=False) if is_steady else None


def without_turn(reading: Reading) -> Reading:
    """Of flat curves in one view. Each is turned about its first point if it is free, or else about its fixed end."""
    if any(view != "side" or line.shape[1] != 2 for (_, view), line in reading.curves.items()):
        return reading
    lines = [np.where(np.abs(line) < 1e15, line, np.nan) @ [1, 1j] for line in reading.curves.values()]
    ends = np.array([line[[0, -1]] if len(line) else [np.nan] * 2 for line in lines])
    turn = steady_turn(np.array([frame for frame, _ in reading.curves]), ends[:, 1] - ends[:, 0])
    if turn is None:
        return reading
    pivots = ends[:, 0] if turn.is_free else np.nanmean(ends[:, np.nanvar(ends, axis=0).argmin()]) + 0 * turn.factors
    turned = [(line - pivot) * factor for line, pivot, factor in zip(lines, pivots, turn.factors, strict=True)]
    curves = {key: np.column_stack([line.real, line.imag]) for key, line in zip(reading.curves, turned, strict=True)}
    return replace(reading, curves=curves, taken=f"{reading.taken}, {turn}", y_down=reading.y_down and not turn.is_free)
