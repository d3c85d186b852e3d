"""What changes in a picture though nothing beats: the lamp's flicker, and the drift and shaking of the stage."""

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array

_SAMPLED_PIXELS = 3000
_CHUNK = 8192  # pixels


def _patterns(mean: Array) -> Array:
    """(patterns, pixels). A lamp adds multiples of a constant and of the mean picture, and a small shift those of the
    picture's first and second derivatives."""

    def slope(picture: Array, axis: int) -> Array:
        return ndimage.correlate1d(picture, np.array([1, -8, 0, 8, -1]) / 12, axis, mode="nearest")

    down, across = slope(mean, 0), slope(mean, 1)
    patterns = np.stack([np.ones_like(mean), mean, down, across, slope(down, 0), slope(down, 1), slope(across, 1)])
    return patterns.reshape(len(patterns), -1) / np.abs(patterns).max(axis=(1, 2)).clip(1e-20)[:, None]


def _common_sizes(changes: Array, patterns: Array) -> Array:
    """The size (time, patterns) of each pattern in the pixels' `changes`, without the beat's part in it.

    A fit to all pixels takes in some of the beat, and one to the quietest pixels can fasten on one phase of a wave.
    What is truly common to the picture is in both, so only the frequencies at which they agree are kept.
    """

    def fitted(weights: Array | float) -> Array:
        weighted = patterns * weights
        return changes @ weighted.T @ np.linalg.pinv(weighted @ patterns.T, rcond=1e-6, hermitian=True)

    sizes = of_all = fitted(1.0)
    for _ in range(3):
        left = np.mean((changes - sizes @ patterns) ** 2, axis=0)
        sizes = fitted(1 / (1 + (left / (np.quantile(left, 0.2) + 1e-6 * left.mean() + 1e-30)) ** 4))
    quiet, whole = fft.rfft(sizes, axis=0), fft.rfft(of_all, axis=0)
    overlaps = quiet.conj() @ (patterns @ patterns.T)
    agree = np.sum(overlaps * whole, axis=1).real > 0.85 * np.sum(overlaps * quiet, axis=1).real
    return fft.irfft(quiet * agree[:, None], len(sizes), axis=0)


def remove_flicker_and_shake(frames: Array) -> Array:
    """Take from float32 `frames` (time, rows, columns), in place, their mean and all that is common to the picture.

    Returns the mean picture.
    """
    mean = frames.mean(axis=0, dtype=np.float64).astype(np.float32)
    frames -= mean
    changes, patterns = frames.reshape(len(frames), -1), _patterns(mean)
    some = np.linspace(0, mean.size - 1, min(mean.size, _SAMPLED_PIXELS)).astype(int)
    sizes = _common_sizes(changes[:, some].astype(float), patterns[:, some].astype(float)).astype(np.float32)
    for first in range(0, mean.size, _CHUNK):
        changes[:, first : first + _CHUNK] -= sizes @ patterns[:, first : first + _CHUNK]
    for picture in (frames, frames.swapaxes(1, 2)):  # the derivatives are not known at the edges
        picture[:, :2], picture[:, -2:] = picture[:, 2:3], picture[:, -3:-2]
    return mean


def shift_between(first: Array, second: Array) -> Array:
    """The whole rows and columns by which the `second` mean picture must be moved to lie on the `first`.

    It is zero unless the pictures are clearly alike after the move, and less so without it.
    """
    window = np.outer(*map(np.hanning, first.shape))
    one, other = ((picture - ndimage.uniform_filter(picture, 15)) * window for picture in (first, second))
    likeness = fft.irfft2(fft.rfft2(one) * fft.rfft2(other).conj(), first.shape)
    likeness /= np.linalg.norm(one) * np.linalg.norm(other) + 1e-30
    rows, columns = (np.abs(fft.fftfreq(side, 1 / side)) for side in first.shape)
    likeness[(rows[:, None] > len(rows) / 4) | (columns > len(columns) / 4)] = 0
    best = np.array(np.unravel_index(likeness.argmax(), first.shape))
    if likeness.max() < max(0.5, likeness[0, 0] + 0.02):
        return np.zeros(2, dtype=int)
    return np.where(best > np.array(first.shape) / 2, best - first.shape, best)
