"""The frequency of a patch against time, from the ridge of its spectrogram."""

import numpy as np
import pandas as pd
from scipy import fft

from metachron.base.arrays import Array
from metachron.video.spectra import Spectra

_WINDOW_CYCLES = 8
_MAX_WINDOWS, _MAX_PIXELS = 200, 300
_MIN_CHANGE = 0.04  # of the frequency, from which on it is given as a range
_NEAR, _FAR = 0.15, 0.55  # how far the ridge is sought, in ln(frequency). That is less than an octave.
_FADED, _TAKEN_OVER, _PAUSED = 0.2, 0.3, 0.05  # shares of the ridge's last power
_MIN_FOR_NOISE, _MIN_FOR_MEDIAN = 4, 8  # windows, from which their scatter is estimated and their outliers are dropped
_NOISE_RANGE = 6  # standard deviations, which noise alone does not span


def _ridge_at(power: Array, hertz: Array, expected: float, level: float) -> tuple[float, float]:
    """The frequency and power of the peak near the `expected` one, or of one further off if that has taken its place.

    `level` is the power that the ridge had a window before.
    """
    is_top = np.append(False, np.append((power[1:-1] >= power[:-2]) & (power[1:-1] > power[2:]), False))
    near, wide = (power * is_top * (np.abs(np.log((hertz + 1e-9) / expected)) < reach) for reach in (_NEAR, _FAR))
    top = int(wide.argmax() if near.max() < _FADED * level and wide.max() > _TAKEN_OVER * level else near.argmax())
    if not is_top[top] or power[top] < _PAUSED * level:
        return np.nan, level  # the beat has paused
    before, at, after = np.log(power[top - 1 : top + 2] + 1e-30)
    return float(hertz[top] + hertz[1] * 0.5 * (before - after) / min(before - 2 * at + after, -1e-12)), float(
        power[top]
    )


def frequency_course(spectra: Spectra, patch: Array, first_hz: float, fps: float) -> pd.DataFrame:
    """`time_s` and `course_hz`, in windows of eight cycles. `patch` marks the blocks, which beat at `first_hz` in the
    first segment."""
    samples = spectra.samples
    pixels = np.flatnonzero(patch)[:: 1 + patch.sum() // _MAX_PIXELS]
    length = min(samples.count, max(24, round(_WINDOW_CYCLES * fps / first_hz)))
    count = min(_MAX_WINDOWS, 1 + 3 * (samples.count - length) // length)
    starts = np.linspace(0, samples.count - length, count).astype(int)
    hertz, window = fft.rfftfreq(8 * length, 1 / fps), np.hanning(length + 2)[1:-1, None]
    powers = []
    for start in starts:
        values = samples.read(int(start), length)[:, pixels]
        powers.append(
            np.mean(np.abs(fft.rfft((values - values.mean(axis=0)) * window, 8 * length, axis=0)) ** 2, axis=1)
        )

    # The frequency is known in the middle of the first segment, and the ridge is followed both ways from there.
    middles = starts + (length - 1) / 2
    seed, course = int(np.abs(middles - samples.count / spectra.segments / 2).argmin()), np.full(count, np.nan)
    for way in (range(seed, count), range(seed, -1, -1)):
        expected, level = first_hz, 0.0
        for number in way:
            course[number], level = _ridge_at(powers[number], hertz, expected, level)
            expected = course[number] if np.isfinite(course[number]) else expected
    return pd.DataFrame({"time_s": middles / fps, "course_hz": course})


def frequency_range(course: pd.DataFrame) -> tuple[float, float] | None:
    """The lowest and the highest frequency, if they differ by more than noise and a beat's usual unevenness."""
    values = course["course_hz"].dropna().to_numpy()
    if len(values) < 2:
        return None
    noise = float(np.median(np.abs(np.diff(values, 2)))) / 1.65 if len(values) > _MIN_FOR_NOISE else 0.0
    if len(values) > _MIN_FOR_MEDIAN:  # one window alone decides nothing
        values = np.median([values, np.append(values[0], values[:-1]), np.append(values[1:], values[-1])], axis=0)
    changes = np.ptp(values) > max(_MIN_CHANGE * np.median(values), _NOISE_RANGE * noise)
    return (float(values.min()), float(values.max())) if changes else None
