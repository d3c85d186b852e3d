"""A survey of a video's flicker, motion and overlays, and its frames with the first two taken out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.video.flaws.flicker import Flicker, find_flicker
from metachron.video.flaws.motion import find_motion
from metachron.video.flaws.overlays import find_overlay
from metachron.video.frames import binned
from metachron.video.lines import main_line
from metachron.video.reading import Video

_STRETCH = 256  # frames that are surveyed together
_SURVEYED_PIXELS = 10_000  # to which a larger picture is binned
_RIM = 2  # pixels at the edge, which the interpolation cannot move back exactly
_OVERLAY_FRAMES, _OVERLAY_VALUES = 40, 4e7
_MIN_SHIFT_PX, _MIN_SHAKE_PX = 1e-3, 0.02  # worth an interpolation, and a rim
_MAX_DRIFT = 0.4  # of the field. Taking out more would leave too little of it.
_MIN_GAPS, _MIN_FLAW = 3, 2e-3  # with fewer dropped frames, or a smaller flaw, no side band shows


def _without_clock(frame: Array) -> Array:
    """Cameras write a counter or a time stamp into the first or the last row."""
    frame = frame.astype(np.float32)
    frame[0], frame[-1] = frame[1], frame[-2]
    return frame


def _moved(picture: Array, shift: float, axis: int) -> Array:
    """The picture at the places x + shift along an axis, by Lanczos interpolation."""
    if abs(shift) < _MIN_SHIFT_PX:
        return picture
    whole, size = math.floor(shift), picture.shape[axis]
    distances = np.arange(-2, 4) - (shift - whole)
    weights = np.sinc(distances) * np.sinc(distances / 3)
    padded = picture.take(np.arange(whole - 2, whole + size + 3), axis, mode="clip")
    parts = (padded[(slice(None),) * axis + (slice(tap, tap + size),)] for tap in range(6))
    return np.asarray(
        sum(weight * part for weight, part in zip((weights / weights.sum()).tolist(), parts, strict=True))
    )


@dataclass(frozen=True, eq=False)
class Steadied:
    """A video with what was found in it. All motion is (rows, columns) in pixels, and velocities are for a frame.

    `shake` (frames, 2) is taken out, and so is the `drift` unless the sample `glides` through the field. `passing` is
    the velocity of debris. `flickers` belong to the stretches that begin at the frames `starts`.
    """

    video: Video
    shake: Array
    drift: Array
    passing: Array
    overlay: Array
    flickers: list[Flicker | None]
    starts: Array
    brightness: float

    @property
    def glides(self) -> bool:
        return bool(np.any(np.ptp(self.drift, axis=0) > _MAX_DRIFT * np.array(self.video.shape)))

    @property
    def velocity(self) -> Array:
        return (self.drift[-1] - self.drift[0]) / (len(self.drift) - 1)

    @property
    def shifts(self) -> Array:
        return self.shake if self.glides else self.shake + self.drift

    def usable(self) -> Array:
        """The pixels that stay within the picture, and that no overlay covers."""
        rows, columns = np.floor(np.abs(self.shifts).max(axis=0) + 0.7).astype(int)
        rim = _RIM * bool(np.abs(self.shake).max() > _MIN_SHAKE_PX)
        inside = np.zeros(self.video.shape, dtype=bool)
        inside[rows + rim : len(inside) - rows - rim, columns + rim : inside.shape[1] - columns - rim] = True
        return inside & ~ndimage.maximum_filter(self.overlay, (2 * rows + 1, 2 * columns + 1))

    def gains(self) -> Array:
        """The flicker in the middle of each frame, as a share of the brightness."""
        gains = np.zeros(self.video.count)
        for start, flicker in zip(self.starts, self.flickers, strict=True):
            if flicker is not None:
                middle = flicker.change[:, flicker.change.shape[1] // 2]
                gains[start : start + len(middle)] = middle if flicker.is_gain else middle / self.brightness
        return gains

    def flicker(self) -> tuple[float, float]:
        """Its main frequency, and its amplitude as a share of the brightness."""
        return main_line(self.gains()[:, None], self.video.fps)

    def vibration(self) -> tuple[float, float]:
        """Its main frequency, and its amplitude in pixels."""
        return main_line(self.shake, self.video.fps)

    def frequencies(self) -> Array:
        """Of the flicker, the vibration and the dropped frames, as far as there are any. A beat mixes with these."""
        lines, filled = [self.flicker(), self.vibration()], self.video.filled
        if filled is not None and (gaps := np.flatnonzero(filled)).size > _MIN_GAPS:
            lines.append((self.video.fps / float(np.mean(np.diff(gaps))), 1))
        return np.array([hertz for hertz, size in lines if size > _MIN_FLAW])

    def _without_flicker(self, frame: Array, number: int) -> Array:
        stretch = self.starts.searchsorted(number, "right") - 1
        flicker = self.flickers[stretch]
        if flicker is None:
            return frame
        lines, size = flicker.change[number - self.starts[stretch]], frame.shape[flicker.axis]
        change = np.interp((np.arange(size) + 0.5) / _binning(self.video) - 0.5, np.arange(len(lines)), lines)
        change = np.expand_dims(change.astype(np.float32), 1 - flicker.axis)
        return frame / np.maximum(1 + change, 0.05) if flicker.is_gain else frame - change

    def frames(self, wanted: Array | None = None) -> Iterator[Array]:
        """All frames as float32, or those whose numbers are `wanted`, which must rise."""
        shifts, is_wanted = self.shifts, np.full(self.video.count, wanted is None)
        if wanted is not None:
            is_wanted[wanted] = True
        for number, frame in enumerate(islice(self.video.frames(), np.flatnonzero(is_wanted)[-1] + 1)):
            if is_wanted[number]:
                frame = self._without_flicker(_without_clock(frame), number)
                yield _moved(_moved(frame, shifts[number, 0], 0), shifts[number, 1], 1)


def _binning(video: Video) -> int:
    return max(1, min(math.ceil((math.prod(video.shape) / _SURVEYED_PIXELS) ** 0.5), min(video.shape) // 16))


def _joined(paths: list[Array]) -> tuple[Array, Array]:
    """The stretches' paths as one, split into shake and drift. The drift of a stretch is a line fitted to it."""
    shake, drift, end = [], [], np.zeros(2)
    for path in paths:
        time = np.linspace(-1, 1, len(path) + 1)
        weights = np.hanning(len(path) + 2)[1:-1] ** 0.5  # so that a vibration adds next to nothing to the fit
        smooth = np.polynomial.polynomial.polyval(
            time, np.polynomial.polynomial.polyfit(time[:-1], path, 1, w=weights)
        ).T
        shake.append(path - smooth[:-1])
        drift.append(end + smooth[:-1] - smooth[0])
        end = end + smooth[-1] - smooth[0]
    whole = np.concatenate(drift)
    return np.concatenate(shake), whole - (whole.max(axis=0) + whole.min(axis=0)) / 2


def survey(video: Video, moving: str, kept_hz: float = math.nan) -> Steadied:
    """One pass over the video, in stretches. `moving` is the key video.drift. Nothing at `kept_hz` is flicker."""
    stretches = np.array_split(np.arange(video.count), max(1, round(video.count / _STRETCH)))
    binning, frames, random = _binning(video), video.frames(), generator(0, "camera")
    overlay, flickers, paths, passing = np.zeros(video.shape, dtype=bool), [], [], []
    for stretch in stretches:
        sampled = set(
            random.permutation(len(stretch))[: int(np.clip(_OVERLAY_VALUES / overlay.size, 16, _OVERLAY_FRAMES))]
        )
        pictures, whole = [], []
        for number, frame in enumerate(islice(frames, len(stretch))):
            pictures.append(binned(_without_clock(frame), binning))
            if number in sampled:
                whole.append(frame)
        overlay[1:-1] |= find_overlay(np.array(whole)[:, 1:-1])
        small = np.array(pictures)
        covered = binned(overlay, binning) > 0
        small[:, covered] = small[:, ~covered].mean(axis=1, keepdims=True) if not covered.all() else 0
        flickers.append(find_flicker(small, video.fps, kept_hz))
        motion = find_motion(small, moving)
        paths.append(binning * (motion.shake + np.outer(np.arange(len(stretch)), motion.velocity)))
        passing.append(binning * motion.passing)
    shake, drift = _joined(paths)
    starts = np.array([stretch[0] for stretch in stretches])
    return Steadied(
        video,
        shake,
        drift,
        np.median(passing, axis=0),
        overlay,
        flickers,
        starts,
        max(float(np.abs(small).mean()), 1e-30),
    )
