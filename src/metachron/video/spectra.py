"""The one pass over a video. It keeps each pixel's spectrum, and the course in time of blocks of pixels."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.video.reading import Video
from metachron.video.steadying import remove_flicker_and_shake, shift_between

_SEGMENT_SECONDS, _SHORTEST, _LONGEST = 2.0, 256, 8192  # of the stretches whose spectra are averaged
_MOST_VALUES = 8e7  # of a stretch in memory; pixels are binned to keep to it
_MOST_BLOCKS = 10_000


def binned(pictures: Array, side: int) -> Array:
    """Means over squares of pixels in the last two axes. Rows and columns that are left over are dropped."""
    if side == 1:
        return pictures
    rows, columns = pictures.shape[-2] // side, pictures.shape[-1] // side
    strips = pictures[..., : rows * side, : columns * side].reshape(*pictures.shape[:-2], rows, side, columns * side)
    return strips.mean(axis=-2, dtype=np.float32).reshape(*pictures.shape[:-2], rows, columns, side).mean(axis=-1)


class Series:
    """Each block's brightness in each frame. It lies in a temporary file, so a longer video takes no more memory."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.shape, self.count = shape, 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115, it lives as long as this object

    def append(self, frames: Array) -> None:
        self._file.write(frames.astype(np.float32).tobytes())
        self.count += len(frames)

    def read(self, first: int, count: int) -> Array:
        """(count, blocks)"""
        frame_bytes = 4 * math.prod(self.shape)
        self._file.seek(first * frame_bytes)
        return np.frombuffer(self._file.read(count * frame_bytes), np.float32).reshape(count, -1)

    def close(self) -> None:
        self._file.close()


@dataclass(frozen=True, eq=False)
class Spectra:
    """`power` (frequency, rows, columns) is the squared amplitude in bins `bin_hz` apart, of `binning`² pixels each.

    `block` of those along each side make a block of the `series`. No beat is taken for one below the `least_power`,
    which rounding could give. `drift_px` is the furthest that the picture has moved.
    """

    power: Array
    bin_hz: float
    mean: Array
    binning: int
    block: int
    series: Series
    least_power: float
    drift_px: float


def _without_clock(frame: Array) -> Array:
    """Cameras write a counter or a time stamp into the first or the last row."""
    frame = frame.astype(np.float32)
    frame[0], frame[-1] = frame[1], frame[-2]
    return frame


def _segments(frames: Iterator[Array], count: int, buffer: Array, binning: int) -> Iterator[Array]:
    for _ in range(count):
        for slot, frame in enumerate(islice(frames, len(buffer))):
            buffer[slot] = binned(_without_clock(frame), binning)
        yield buffer
    for _ in frames:  # so that a truncated file is noticed
        pass


def _add_power(power: Array, frames: Array) -> None:
    window = np.hanning(len(frames) + 1)[:-1].astype(np.float32)
    window *= 2 / window.sum()
    for row in range(0, frames.shape[1], 16):
        amplitudes = fft.rfft(frames[:, row : row + 16] * window[:, None, None], axis=0, workers=2)
        power[:, row : row + 16] += amplitudes.real**2 + amplitudes.imag**2


def take_spectra(video: Video, block_um: float) -> Spectra:
    segments = max(1, video.count // int(np.clip(_SEGMENT_SECONDS * video.fps, _SHORTEST, _LONGEST)))
    length = video.count // segments
    binning = math.ceil((math.prod(video.shape) * length / _MOST_VALUES) ** 0.5)
    shape = (video.shape[0] // binning, video.shape[1] // binning)
    block = max(round(block_um / video.um_per_pixel / binning), math.ceil((math.prod(shape) / _MOST_BLOCKS) ** 0.5))
    block = min(block, min(shape) // 2)

    buffer = np.empty((length, *shape), dtype=np.float32)
    power = np.zeros((length // 2 + 1, *shape), dtype=np.float32)
    series = Series((shape[0] // block, shape[1] // block))
    shift, drift, before = np.zeros(2, dtype=int), 0.0, None
    for frames in _segments(iter(progress(video.frames(), "frames", video.count)), segments, buffer, binning):
        mean = remove_flicker_and_shake(frames)
        if before is None:
            first = before = mean
        elif (step := shift_between(before, mean)).any():
            shift, before = shift + step, mean
            drift = max(drift, float(np.hypot(*shift)) * binning)
        if shift.any():
            for frame in frames:
                frame[:] = ndimage.shift(frame, shift, order=0)
        _add_power(power, frames)
        series.append(binned(frames, block))
    power /= segments

    is_rounded = next(video.frames()).dtype.kind in "iu"
    least = max(0.3 / binning if is_rounded else 0, 1e-4 * float(np.abs(first).mean()), 1e-15) ** 2
    return Spectra(power, video.fps / length, first, binning, block, series, least, drift)
