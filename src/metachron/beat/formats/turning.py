"""A free axoneme turns as it beats. Its beat is what is left when that steady turn is taken out."""

from dataclasses import dataclass, replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.common import Reading

_MIN_TURN = np.pi  # over the whole track. No cilium on a wall turns so far.


@dataclass(frozen=True, eq=False)
class Turn:
    """The `factors` (frames,) turn complex points back, so that they stand upright on average. The `rate` is in rad
    for each unit of the frame numbers."""

    factors: Array
    rate: float

    def __str__(self) -> str:
        return f"without a steady turn of {self.rate:.3g} rad a unit of time, and stood upright, since it has no wall"


def steady_turn(frames: Array, chords: Array) -> Turn | None:
    """From the line that joins the two ends in each frame, as a complex number."""
    known = np.flatnonzero(np.isfinite(chords) & (chords != 0))
    known = known[np.argsort(frames[known])]
    if len(known) < 8 or not np.ptp(frames[known]):
        return None
    times, angles = frames - frames[known[0]], np.unwrap(np.angle(chords[known]))
    rate, start = np.polyfit(times[known], angles, 1)
    swing = np.abs(angles - start - rate * times[known]).max()
    if abs(rate) * times[known[-1]] < _MIN_TURN or swing > np.pi / 2:  # ends that swap places are no steady turn
        return None
    return Turn(np.exp(1j * (np.pi / 2 - start - rate * times)), float(rate))


def without_turn(reading: Reading) -> Reading:
    """Of flat curves in one view. Each is turned about its first point."""
    if any(view != "side" or line.shape[1] != 2 for (_, view), line in reading.curves.items()):
        return reading
    lines = [np.where(np.abs(line) < 1e15, line, np.nan) @ [1, 1j] for line in reading.curves.values()]
    chords = np.array([line[-1] - line[0] if len(line) else np.nan for line in lines])
    turn = steady_turn(np.array([frame for frame, _ in reading.curves]), chords)
    if turn is None:
        return reading
    turned = [(line - line[:1]) * factor for line, factor in zip(lines, turn.factors, strict=True)]
    curves = {key: np.column_stack([line.real, line.imag]) for key, line in zip(reading.curves, turned, strict=True)}
    return replace(reading, curves=curves, taken=f"{reading.taken}, {turn}", y_down=False)
