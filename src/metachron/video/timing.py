"""From a file's time stamps to the camera's rate, and to the frames that it dropped."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from metachron.base.arrays import Array, rms

_MAX_HIDDEN_DROPS = 30  # that are sought among steps which rounding alone could give
_MS = 1e-3  # s, to which many formats round their stamps
_NO_STEP_MS, _SAME_RATE, _GAP_MS = 0.5, 1e-3, 2.5  # rounded steps are 1 or 2 ms, so these part them from 0 and 3
_ROUNDING_MS, _MIN_RATE_A_MS = 0.6, 0.5  # half a millisecond with a margin, and the rate from which rounding misleads
_MIN_ADVANCING = 0.1  # the share of stamps that differ from the last, if they are times
_MAX_USUAL_STEP = 1.6  # in periods. A longer step spans a dropped frame.
_MAX_JITTER, _MIN_IMPROVEMENT = 0.2, 0.7  # dropped frames must explain the stamps so well, and better than none
# In periods, by which stamps of an even rate may miss their ticks.
_MAX_MISS, _MAX_NOISY_MISS, _MISS_OVER_JITTER = 0.6, 3.0, 4


@dataclass(frozen=True, eq=False)
class FrameTiming:
    """`ticks` are the frames' times in periods of the camera, which runs at `fps`; None if they are 0, 1, 2, ...

    They are whole numbers with gaps where frames were dropped, or any numbers if the rate varies.
    """

    fps: float
    ticks: Array | None = None

    @property
    def dropped(self) -> int:
        is_whole = self.ticks is not None and self.ticks.dtype.kind == "i"
        return int(self.ticks[-1]) + 1 - len(self.ticks) if self.ticks is not None and is_whole else 0


def _fitted(ticks: Array, stamps: Array) -> tuple[float, Array]:
    """The period, and how far each stamp lies from its tick, in periods."""
    period, start = np.polyfit(ticks, stamps, 1)
    return float(period), (stamps - start) / period - ticks


def _possible_ticks(stamps: Array) -> Iterator[Array]:
    """Of rounded stamps from 0 on, with ever more dropped frames, as long as the rate stays below 1,000."""
    steps = np.diff(stamps) / _MS
    is_gap = steps > _GAP_MS
    yield np.append(0, np.cumsum(np.where(is_gap, np.rint(steps / steps[~is_gap].mean()), 1))).astype(int)
    # A dropped frame may also hide in a step of 2 ms. The true first and last times are sought within their rounding.
    for dropped in range(max(is_gap.sum(), 1), min(round(np.sum(steps - 1)), is_gap.sum() + _MAX_HIDDEN_DROPS)):
        for first, last in product(_MS * np.linspace(-0.5, 0.5, 11), repeat=2):
            ticks = np.rint((stamps - first) / (stamps[-1] + last - first) * (len(steps) + dropped)).astype(int)
            if np.diff(ticks).min() > 0:
                yield ticks - ticks[0]


def _rounded_to_milliseconds(stamps: Array, stated_fps: float | None) -> FrameTiming | None:
    """From 500 to 1,000 frames a second, such stamps are 1 or 2 ms apart, as if a camera of 1,000 had dropped frames.

    They are taken for that only if the stated rate is 1,000, or if no rate is stated and no even one explains them.
    """
    steps = np.diff(stamps) / _MS
    is_rounded = np.allclose(steps, steps.round(), atol=0.01) and {1, 2} <= set(steps.round().tolist())
    if not is_rounded or steps.min() < _NO_STEP_MS or abs((stated_fps or 0) * _MS - 1) < _SAME_RATE:
        return None
    for ticks in _possible_ticks(stamps - stamps[0]):
        period, misses = _fitted(ticks, stamps - stamps[0])
        if np.abs(misses).max() * period < _ROUNDING_MS * _MS:
            return FrameTiming(1 / period, ticks if ticks[-1] >= len(ticks) else None)
    if stated_fps and _MIN_RATE_A_MS < stated_fps * _MS < 1:  # the rounding hides which frames were dropped
        return FrameTiming(stated_fps, (stamps - stamps[0]) * stated_fps)
    return None


def timing_of(stamps: Array, stated_fps: float | None = None) -> FrameTiming | None:
    """None if the stamps are no times. Stamps are often rounded, or taken by a computer with some jitter."""
    steps = np.diff(stamps)
    if len(steps) < 2 or not np.isfinite(stamps).all() or steps.min() < 0 or np.mean(steps > 0) < _MIN_ADVANCING:
        return None
    if rounded := _rounded_to_milliseconds(stamps, stated_fps):
        return rounded
    period, misses = _fitted(np.arange(len(stamps)), stamps - stamps[0])
    for guess in np.quantile(steps[steps > 0], [0.5, 0.1]):  # the median is no period if most frames follow a gap
        usual = steps[steps < _MAX_USUAL_STEP * guess].mean()
        ticks = np.append(0, np.cumsum(np.maximum(1, np.rint(steps / max(usual, 1e-12))))).astype(int)
        with_gaps, left = _fitted(ticks, stamps - stamps[0])
        if ticks[-1] >= len(ticks) and rms(left) < min(_MAX_JITTER, _MIN_IMPROVEMENT * rms(misses)):
            return FrameTiming(1 / with_gaps, ticks)
    if (
        np.abs(misses).max() < max(_MAX_MISS, min(_MAX_NOISY_MISS, _MISS_OVER_JITTER * rms(np.diff(misses))))
        or steps.min() == 0
    ):
        return FrameTiming(1 / period)
    period = float(np.median(steps))
    return FrameTiming(1 / period, (stamps - stamps[0]) / period)
