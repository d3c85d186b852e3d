"""The flicker of the light. It is the same all over the picture, except that a rolling shutter delays it row by row."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array
from metachron.video.lines import folded, soft_notches, tops

_MAINS_HZ = np.array([50, 60, 100, 120])
_BLOCKS = 4  # along each side. Flicker must show in each of them.
_MAINS_TOLERANCE_HZ, _SKIRT_BINS = 0.5, 6  # the mains and the camera's clock are inexact, and a line has skirts
_EVENNESS, _MIN_BRIGHTNESS = 0.6, 0.3  # flicker is so even, as a share, in all blocks that are so bright
# Flicker stands out, and leaves next to no pattern behind.
_MIN_OVER_BACKGROUND, _BACKGROUND_MARGIN, _MAX_RESIDUAL = 0.3, 1.5, 0.06
# Where a line's skirt ends, at another line or by itself.
_OTHER_OVER_BACKGROUND, _OTHER_OVER_SKIRT, _MAX_SKIRT_BINS = 3, 0.3, 40
_KEPT_BINS = 1.5  # around a frequency that is to be left in
_NEGLIGIBLE = 1e-9  # of the picture's power, which is float32's rounding


@dataclass(frozen=True, eq=False)
class Flicker:
    """The `change` (frames, lines) along the `axis` in which the shutter rolls: a share of the brightness if the light
    `is_gain`, as the lamp's is, and else an amount that is added, as stray light is."""

    change: Array
    axis: int
    is_gain: bool


def _most_cycles(hertz: Array, fps: float, bin_hz: float) -> Array:
    """Across the picture. A shutter rolls for at most one frame, so only an alias of the mains can make over one."""
    is_alias = np.abs(folded(_MAINS_HZ[:, None], fps) - hertz) < _MAINS_TOLERANCE_HZ + _SKIRT_BINS * bin_hz
    return 1.05 * np.maximum(1, np.max(is_alias * _MAINS_HZ[:, None] / fps, axis=0))


def is_mains(hertz: float, fps: float, leeway_hz: float) -> bool:
    return bool(np.abs(folded(_MAINS_HZ, fps) - hertz).min() < leeway_hz)


def _in_blocks(values: Array) -> Array:
    """Sums (..., blocks) over the last two axes."""
    for axis in (-2, -1):
        values = np.add.reduceat(values, np.arange(_BLOCKS) * values.shape[axis] // _BLOCKS, axis)
    return values.reshape(*values.shape[:-2], -1)


def _fit(amplitudes: Array, pattern: Array, most_cycles: Array) -> tuple[Array, float]:
    """The part a exp(iκ row) of each frequency's `amplitudes` (bins, rows, columns) that is flicker of the `pattern`,
    as (bins, rows), and the power that it explains."""
    lines = amplitudes.shape[1]
    along_rows = fft.fft(np.einsum("brc,rc->br", amplitudes, pattern), 64 * lines, axis=1)
    cycles = fft.fftfreq(64 * lines) * lines
    best = np.abs(along_rows).argmax(axis=1)
    size = along_rows[np.arange(len(best)), best] / np.sum(pattern**2)
    delays = np.exp(2j * np.pi * cycles[best, None] * np.arange(lines) / lines).astype(np.complex64)

    explained, power = np.abs(size) ** 2 * np.sum(pattern**2), np.sum(np.abs(amplitudes) ** 2, axis=(1, 2))
    expected = _in_blocks(pattern)
    found = _in_blocks(amplitudes * delays.conj()[..., None]) / np.where(size == 0, 1, size)[:, None]
    is_everywhere = np.all(
        (np.abs(found - expected) < _EVENNESS * expected)[:, expected > _MIN_BRIGHTNESS * expected.max()], axis=1
    )
    # Cilia that beat together brighten the field too, but they leave a pattern of their own at the same frequency.
    left = power - explained
    background = ndimage.percentile_filter(left, 30, 15)
    is_most = (explained > _MIN_OVER_BACKGROUND * background) & (
        left - _BACKGROUND_MARGIN * background < _MAX_RESIDUAL * explained
    )
    is_flicker = is_everywhere & is_most & (np.abs(cycles[best]) <= most_cycles)
    is_line = is_flicker & (tops(explained) == np.arange(len(best))) & (explained > 0)
    if not is_line.any():
        return np.zeros_like(delays), 0.0

    # A line has wide skirts, with its own delay. They are taken out too, up to the lines that are something else.
    distance, (nearest,) = ndimage.distance_transform_edt(~is_line, return_indices=True)
    size = along_rows[np.arange(len(best)), best[nearest]] / np.sum(pattern**2)
    explained = np.abs(size) ** 2 * np.sum(pattern**2)
    is_other = (power - explained > _OTHER_OVER_BACKGROUND * background + _OTHER_OVER_SKIRT * explained) | (
        distance > _MAX_SKIRT_BINS
    )
    weights = soft_notches(is_other & (distance > 1), distance <= 1, 8)
    return (size * weights)[:, None] * delays[nearest], float(explained @ weights)


def find_flicker(pictures: Array, fps: float, kept_hz: float) -> Flicker | None:
    """Of float32 pictures (frames, rows, columns). The shutter may roll either way, since they may have been turned."""
    count, mean = len(pictures), pictures.mean(axis=0)
    amplitudes = fft.rfft(pictures - mean, axis=0)
    amplitudes[0] = 0
    most_cycles = _most_cycles(fft.rfftfreq(count, 1 / fps), fps, fps / count)
    kept_flaw = folded(np.arange(1, 4) * kept_hz, fps)[:, None]
    most_cycles[np.any(np.abs(fft.rfftfreq(count, 1 / fps) - kept_flaw) < _KEPT_BINS * fps / count, axis=0)] = -1
    patterns = {False: np.ones_like(mean)} | ({True: mean} if mean.min() >= 0 and mean.max() > 0 else {})
    fits = {
        (axis, is_gain): _fit(amplitudes.swapaxes(1, 1 + axis), pattern.swapaxes(0, axis), most_cycles)
        for axis in (0, 1)
        for is_gain, pattern in patterns.items()
    }
    axis, is_gain = max(fits, key=lambda kind: fits[kind][1])
    lines, explained = fits[axis, is_gain]
    if explained < _NEGLIGIBLE * count**2 * np.sum(mean**2) + 1e-30:
        return None
    return Flicker(fft.irfft(lines, count, axis=0).astype(np.float32), axis, is_gain)
