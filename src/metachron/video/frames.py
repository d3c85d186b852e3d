"""From the frames of a file to evenly spaced ones, which can be gone through several times."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import IO

import numpy as np

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.errors import InputError
from metachron.video.reading import MIN_FRAMES, Video

_MAX_SPOOLED_BYTES = 1e9
_COMPARED_PIXELS = 10_000
_MAX_COPY_STEP, _TRUE_QUANTILE = 0.03, 0.85  # a copy's change over that of a frame which is surely new
_QUIET_QUANTILE, _MIN_QUIET_STEP = 0.1, 0.25  # true frames all differ by noise, so none is much quieter
_MIN_USUAL_FRAMES, _MIN_GROWTH = 4, 1.05  # from which one step is told from two


def binned(pictures: Array, side: int) -> Array:
    """Means over squares of pixels in the last two axes. Rows and columns that are left over are dropped."""
    if side == 1:
        return pictures
    rows, columns = pictures.shape[-2] // side * side, pictures.shape[-1] // side * side
    kind = np.result_type(pictures.dtype, np.float32) if pictures.dtype.kind == "c" else np.float32
    strips = sum(pictures[..., row:rows:side, :columns].astype(kind, copy=False) for row in range(side))
    return np.asarray(sum(np.asarray(strips)[..., column::side] for column in range(side))) / side**2


def enlarged(picture: Array, side: int, shape: tuple[int, ...]) -> Array:
    """Each value as a square of pixels. The last row and column fill what was left over."""
    rows, columns = (
        np.minimum(np.arange(wanted) // side, has - 1) for wanted, has in zip(shape, picture.shape, strict=True)
    )
    return picture[rows[:, None], columns]


def read_through(video: Video, scratch: IO[bytes]) -> tuple[Video, Array]:
    """The video without its blank frames, and now read from a copy in `scratch` unless it is too long for that.

    Also gives each frame's mean squared difference (frames, 2) from the frame before it, and from the one before that.
    """
    stride, changes = math.ceil((math.prod(video.shape) / _COMPARED_PIXELS) ** 0.5), np.full((video.count, 2), np.nan)
    earlier, is_blank = list[Array](), np.zeros(video.count, dtype=bool)
    for number, frame in enumerate(progress(video.frames(), "frames", video.count)):
        if number == 0:
            kind, is_copied = frame.dtype, video.count * frame.nbytes <= _MAX_SPOOLED_BYTES
        if is_copied:
            try:
                scratch.write(np.ascontiguousarray(frame, kind).data)
            except OSError:  # the disk is full
                is_copied = False
        some = frame[1:-1:stride, ::stride].astype(np.float32)
        is_blank[number] = not np.ptp(some) and not np.ptp(frame[1:-1])
        if not is_blank[number]:
            changes[number, : len(earlier)] = [np.mean((some - other) ** 2) for other in earlier]
            earlier = [some, *earlier[:1]]

    def frames() -> Iterator[Array]:
        size = kind.itemsize * math.prod(video.shape)
        for number in range(video.count):
            scratch.seek(number * size)
            yield np.frombuffer(scratch.read(size), kind).reshape(video.shape)

    read = replace(video, frames=frames) if is_copied else video  # since decoding can be slow
    if is_blank.all() or not is_blank.any():
        return read, changes
    blank = f"{is_blank.sum()} of its {video.count} frames are blank, from frame {is_blank.argmax() + 1} on"
    kept = np.flatnonzero(~is_blank)
    if len(kept) < max(MIN_FRAMES, np.ptp(kept) / 2):
        raise InputError(f"{video.account.path}: {blank}, so too few are left. Copy it again, or keep a whole stretch.")
    video.account.warn(f"{blank}, and were taken to be lost. If the camera lost none, the file is damaged.")
    return _without(read, is_blank, _ticks(video)), changes[kept]


def _ticks(video: Video) -> Array:
    return np.arange(video.count) if video.ticks is None else video.ticks


def _without(video: Video, is_left_out: Array, ticks: Array) -> Video:
    """The other frames, at their `ticks`."""

    def frames() -> Iterator[Array]:
        return (frame for frame, left_out in zip(video.frames(), is_left_out, strict=True) if not left_out)

    key_frames = None if video.key_frames is None else (np.cumsum(~is_left_out)[video.key_frames] - 1).clip(0)
    kept = ticks[~is_left_out]
    return replace(video, frames=frames, count=len(kept), ticks=kept - kept[0], key_frames=key_frames)


def find_copies(changes: Array, is_rounded: bool) -> Array:
    """Which frames repeat the one before. Camera noise makes all true frames differ.

    A lossy codec may change a copy of whole numbers, but by less than one grey level.
    """
    steps = changes[1:, 0]
    is_copy = (steps <= (1 if is_rounded else 0)) & (steps < _MAX_COPY_STEP * np.quantile(steps, _TRUE_QUANTILE))
    if is_copy.any() and np.quantile(steps[~is_copy], _QUIET_QUANTILE) < _MIN_QUIET_STEP * np.median(steps[~is_copy]):
        is_copy[:] = False  # a still picture without noise, or a beat that pauses
    return np.append(False, is_copy)


def without_copies(video: Video, changes: Array, is_copy: Array) -> Video:
    """A copy was either put in between two true frames, or stands for one that was lost. The next step tells which."""
    follows_copy = np.roll(is_copy, 1) & ~is_copy
    is_usual = ~is_copy & ~np.roll(is_copy, 1)
    one_step, two_steps = np.nanmean(changes[is_usual], axis=0) if is_usual.sum() > _MIN_USUAL_FRAMES else (0, 0)
    stands_in = two_steps > _MIN_GROWTH * one_step and changes[follows_copy, 0].mean() > (one_step + two_steps) / 2
    ticks, share = _ticks(video), float(is_copy.mean())
    if stands_in:
        video.account.warn(
            f"{is_copy.sum()} frames are copies of the one before. The picture jumps after each, so they were taken to "
            "stand for lost frames, and filled in."
        )
    else:
        ticks = ticks - np.cumsum(is_copy)
        video.account.warn(
            f"{is_copy.sum()} frames are copies of the one before, and were left out. The others were taken to come at "
            f"{video.fps:g} a second. If that rate counts the copies, set video.fps to {video.fps * (1 - share):.4g}."
        )
    return _without(video, is_copy, ticks)


def evenly_spaced(video: Video) -> Video:
    """A frame at every tick. One that is missing is interpolated between its neighbours."""
    ticks = video.ticks
    if ticks is None:
        return video

    def frames() -> Iterator[Array]:
        wanted, before = 0, np.empty(0)
        for number, frame in enumerate(video.frames()):
            while wanted <= ticks[number]:
                share = (ticks[number] - wanted) / (ticks[number] - ticks[number - 1]) if number else 0
                yield np.float32(share) * before + np.float32(1 - share) * frame if share else frame
                wanted += 1
            before = frame

    key_frames = None if video.key_frames is None else np.rint(ticks[video.key_frames]).astype(int)
    filled = ~np.isin(np.arange(int(ticks[-1]) + 1), ticks)
    return replace(video, frames=frames, count=len(filled), ticks=None, key_frames=key_frames, filled=filled)


def averaged(video: Video, together: int) -> Video:
    """The means of so many frames `together`, in which a slow beat takes fewer frames."""

    def frames() -> Iterator[Array]:
        source = video.frames()
        for _ in range(video.count // together):
            yield np.array(list(islice(source, together)), np.float32).mean(axis=0)

    key_frames = None if video.key_frames is None else np.unique(video.key_frames // together)
    count, fps = video.count // together, video.fps / together
    return replace(video, frames=frames, count=count, fps=fps, key_frames=key_frames, filled=None)
