"""Lines in a sampled spectrum."""

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array

_SKIRT_POINTS, _FIRST_POINT = 8, 12  # two bins and three cycles, in a spectrum with four points to a bin


def folded(frequency: Array | float, rate: float) -> Array:
    """Where a frequency shows if it is sampled at this rate."""
    return np.abs((np.asarray(frequency) + rate / 2) % rate - rate / 2)


def tops(power: Array) -> Array:
    """For each bin, the top of the line on whose slope it lies."""
    around = np.clip(np.arange(len(power))[:, None] + np.arange(-2, 3), 0, len(power) - 1)
    uphill = around[np.arange(len(power)), power[around].argmax(axis=1)]
    for _ in range(len(power).bit_length()):
        uphill = uphill[uphill]
    return uphill


def soft_notches(is_avoided: Array, is_kept: Array, width: float) -> Array:
    """A filter that is 1 in the bins `is_kept`, and falls gently to 0 around those to be avoided. A sharp edge would
    ring at its own frequency, and so make a line."""
    if not is_avoided.any():
        return np.ones(len(is_avoided))
    if not is_kept.any():
        return np.zeros(len(is_avoided))
    to_avoided, to_kept = (ndimage.distance_transform_edt(~marked) for marked in (is_avoided, is_kept))
    share = to_avoided / np.minimum(to_avoided + to_kept, width).clip(1)
    return np.sin(np.pi / 2 * share.clip(0, 1)) ** 2


def main_line(values: Array, fps: float) -> tuple[float, float]:
    """The frequency and the amplitude of the highest peak in the spectrum of the columns, from three cycles on."""
    window = np.hanning(len(values))[:, None]
    amplitudes = fft.rfft((values - values.mean(axis=0)) * window, 4 * len(values), axis=0) * 2 / window.sum()
    sizes = np.linalg.norm(amplitudes, axis=1)
    is_top = (
        (sizes >= np.roll(sizes, 1))
        & (sizes > 2 * np.roll(sizes, _SKIRT_POINTS))
        & (np.arange(len(sizes)) >= _FIRST_POINT)
    )
    top = int(np.argmax(sizes * is_top))
    return top * fps / (4 * len(values)), float(sizes[top] * is_top[top])
