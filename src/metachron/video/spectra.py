"""Each pixel's spectrum by Welch's method, and the course in time of a sample of pixels and of blocks of them."""

import math
import tempfile
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.video.flaws.steadying import Steadied
from metachron.video.frames import binned
from metachron.video.reading import Video

TILE = 8  # pixels along the side of a tile, the unit in which harmonics are sorted out
_SEGMENT_SECONDS, _SHORTEST, _LONGEST = 2.0, 256, 8192  # of the segments whose spectra are averaged
_MAX_VALUES = 6e7  # of a segment in memory; pixels are binned to keep to it
_MAX_BLOCKS = 10_000
_LEFT_OVER = 0.05  # of the power of flicker and shake, at most, once they have been taken out
_MIN_LIKENESS, _MIN_GAIN = 0.6, 0.1  # of two segments' lines, for a change of frequency to be believed


class Series:
    """Some brightnesses in each frame. They lie in a temporary file, so a longer video takes no more memory."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.shape, self.count = shape, 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115, it lives as long as this object

    def append(self, frames: Array) -> None:
        self._file.write(frames.astype(np.float32).tobytes())
        self.count += len(frames)

    def read(self, first: int, count: int) -> Array:
        """(count, places)"""
        frame_bytes = 4 * math.prod(self.shape)
        self._file.seek(first * frame_bytes)
        return np.frombuffer(self._file.read(count * frame_bytes), np.float32).reshape(count, -1)

    def close(self) -> None:
        self._file.close()


@dataclass(frozen=True, eq=False)
class Spectra:
    """`power` (frequency, rows, columns) is the squared amplitude in bins `bin_hz` apart, of `binning`² pixels each.

    It is a mean over `segments`. If the beat changes its frequency, each segment's spectrum is first brought onto the
    first one's; `stretches` are the segments' frequencies over that one's. `tile_power` is the power in tiles, and
    `tile_detail` that of the differences between their neighbouring pixels. `left_over` (2, frequency), times
    `exposed` (2, rows, columns), is the power that shake and flicker may have left, and `flaw_hz` are the frequencies
    of all flaws. No beat is taken for one below the `least_power`, which rounding could give. The `series` has the
    means of blocks of `block`² pixels, and `samples` one pixel of each.
    """

    power: Array
    bin_hz: float
    stretches: Array
    tile_power: Array
    tile_detail: Array
    left_over: Array
    exposed: Array
    flaw_hz: Array
    least_power: float
    mean: Array
    binning: int
    block: int
    series: Series
    samples: Series

    @property
    def segments(self) -> int:
        return len(self.stretches)

    @property
    def hertz(self) -> Array:
        return np.arange(len(self.power)) * self.bin_hz

    def smooth(self) -> None:
        """Over 3 × 3 pixels, in place. The power stays above zero, so that it has a logarithm."""
        for picture in self.power:
            picture[:] = ndimage.uniform_filter(picture, 3).clip(0) + 1e-3 * self.least_power

    def close(self) -> None:
        self.series.close()
        self.samples.close()


def segments_in(video: Video) -> int:
    return max(1, video.count // int(np.clip(_SEGMENT_SECONDS * video.fps, _SHORTEST, _LONGEST)))


def _amplitudes(values: Array) -> Array:
    """Along the first axis, in a Hann window."""
    window = np.hanning(len(values) + 1)[:-1].astype(np.float32)
    window *= 2 / window.sum()
    return fft.rfft(values * window.reshape(-1, *[1] * (values.ndim - 1)), axis=0, workers=2)


def _squared(values: Array) -> Array:
    return values.real**2 + values.imag**2


def _tile_spectra(frames: Array) -> tuple[Array, Array]:
    tile, power, detail = min(TILE, *frames.shape[1:]), [], []
    for row in range(0, frames.shape[1] - tile + 1, tile):
        amplitudes = _amplitudes(frames[:, row : row + tile])
        differences = np.zeros(amplitudes.shape, np.float32)
        differences[:, 1:] += _squared(np.diff(amplitudes, axis=1))
        differences[:, :, 1:] += _squared(np.diff(amplitudes, axis=2))
        power.append(binned(_squared(amplitudes), tile))
        detail.append(binned(differences, tile))
    return np.concatenate(power, axis=1), np.concatenate(detail, axis=1)


def _stretched(power: Array, stretch: float) -> Array:
    """The power (frequency, ...) at `stretch` times each frequency."""
    if stretch == 1:
        return power
    places = np.arange(len(power)) * stretch
    places = np.minimum(places, 2 * (len(power) - 1) - places).clip(0, len(power) - 1.001)  # folded at the Nyquist rate
    below, share = places.astype(int), (places % 1).astype(np.float32).reshape(-1, *[1] * (power.ndim - 1))
    return power[below] * (1 - share) + power[below + 1] * share


def _lines(frames: Array) -> Array:
    """The peaks in the mean spectrum of some pixels, without what lies under them."""
    power = _squared(_amplitudes(frames.reshape(len(frames), -1)[:, :: 1 + frames[0].size // 3000])).mean(axis=1)
    lines = (power - 1.5 * ndimage.grey_opening(power, 21)).clip(0)
    lines[:4] = 0
    return lines


def _best_stretch(lines: Array, known: Array, last: float) -> float:
    """The one that brings a segment's `lines` onto those `known`. The `last` stands unless another is far better."""

    def likeness(stretch: float) -> float:
        moved = _stretched(lines, stretch)
        return float(moved @ known / (np.linalg.norm(moved) * np.linalg.norm(known) + 1e-30))

    best = max(last * np.geomspace(1 / 1.6, 1.6, 381), key=likeness)
    return float(best) if likeness(best) > max(_MIN_LIKENESS, likeness(last) + _MIN_GAIN) else last


def _nuisances(shifts: Array, gains: Array) -> Array:
    """The spectra (2, frequency) of the shake, to second order for a texture of 1.5 pixels, and of the flicker."""
    shifts = shifts - shifts.mean(axis=0)
    shake = np.column_stack([shifts, shifts**2 / 3, np.prod(shifts, axis=1) / 1.5])
    parts = (_squared(_amplitudes(one - one.mean(axis=0))).sum(axis=1) for one in (shake, gains[:, None]))
    lines = np.array(list(parts))
    return _LEFT_OVER * np.maximum(lines, 0.1 * ndimage.maximum_filter1d(lines, 9, axis=1))


def take_spectra(steadied: Steadied, segments: int, block_um: float, is_rounded: bool) -> Spectra:
    video = steadied.video
    length = video.count // segments
    binning = min(math.ceil((math.prod(video.shape) * length / _MAX_VALUES) ** 0.5), min(video.shape) // 4)
    shape = (video.shape[0] // binning, video.shape[1] // binning)
    block = max(round(block_um / video.um_per_pixel / binning), math.ceil((math.prod(shape) / _MAX_BLOCKS) ** 0.5))
    block = min(block, min(shape) // 2)
    blocks = (shape[0] // block, shape[1] // block)

    frames = np.empty((length, *shape), dtype=np.float32)
    power, left_over = np.zeros((length // 2 + 1, *shape), dtype=np.float32), np.zeros((2, length // 2 + 1))
    series, samples, stretches, known = Series(blocks), Series(blocks), [1.0], np.zeros(len(power))
    source = iter(progress(steadied.frames(), "frames", video.count))
    for segment in range(segments):
        for slot, frame in enumerate(islice(source, length)):
            frames[slot] = binned(frame, binning)
        mean = frames.mean(axis=0, dtype=np.float64).astype(np.float32)
        frames -= mean
        lines = _lines(frames)
        if segment == 0:
            first, tiles, gains = mean, _tile_spectra(frames), steadied.gains()
        else:
            stretches.append(_best_stretch(lines, known, stretches[-1]))
        known += _stretched(lines, stretches[-1])
        for row in range(0, shape[0], 16):
            power[:, row : row + 16] += _stretched(_squared(_amplitudes(frames[:, row : row + 16])), stretches[-1])
        own = slice(segment * length, (segment + 1) * length)
        left_over += _stretched(_nuisances(steadied.shake[own] / binning, gains[own]).T, stretches[-1]).T
        series.append(binned(frames, block))
        samples.append(frames[:, block // 2 :: block, block // 2 :: block][:, : blocks[0], : blocks[1]])
    power /= segments

    slopes = ndimage.maximum_filter(np.sum(np.square(np.gradient(first)), axis=0), 5)
    least = max(0.3 / binning if is_rounded else 0, 1e-4 * float(np.abs(first).mean()), 1e-15) ** 2
    return Spectra(
        power=power,
        bin_hz=video.fps / length,
        stretches=np.array(stretches),
        tile_power=tiles[0],
        tile_detail=tiles[1],
        left_over=(left_over / segments).astype(np.float32),
        exposed=np.array([slopes, first**2]),
        flaw_hz=steadied.frequencies(),
        least_power=least,
        mean=first,
        binning=binning,
        block=block,
        series=series,
        samples=samples,
    )
