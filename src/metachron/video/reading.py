"""A video from any file. Its frames are read one at a time, and only when they are asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image

from metachron.base.arrays import Array
from metachron.base.values import check, checked
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.damage import Damage, damage_refused
from metachron.files.text import starting_folder
from metachron.video.formats.source import Request, Source, upright
from metachron.video.options import Axes, Channel, FrameRate, Hyphen, PixelSize, Series
from metachron.video.timing import timing_of

MIN_FRAMES = 32
_SMALLEST_SIDE = 8
_MAX_TICKS_A_FRAME = 2
_SAME_SCALE = 1e-3  # scales that differ by a smaller share differ by rounding
_MIN_ASPECT, _MAX_ASPECT = 0.1, 10  # of a pixel. Beyond these, the calibration is wrong.


@dataclass(frozen=True, eq=False)
class Video:
    """`frames()` gives `count` grey pictures of `shape` (rows, columns), as a viewer shows them, in square pixels.

    If frames were dropped or came unevenly, `ticks` are their times in units of 1/`fps`, until the gaps are `filled`.
    `key_frames` are the numbers of those that a lossy codec stored whole. A video `is_reshaped` if it was turned,
    mirrored or stretched.
    """

    frames: Callable[[], Iterator[Array]]
    count: int
    shape: tuple[int, int]
    fps: float
    um_per_pixel: float
    account: Account
    ticks: Array | None = None
    key_frames: Array | None = None
    is_reshaped: bool = False
    filled: Array | None = None

    def __repr__(self) -> str:
        return (
            f"<Video: {self.count:,} frames of {self.shape[1]} × {self.shape[0]} pixels, {self.fps:g} fps, "
            f"{self.um_per_pixel:g} µm a pixel>"
        )


def _damaged(why: str) -> str:
    return f"cannot be read to its end, so it is truncated or damaged ({why}). Copy or export it again."


def _source(path: Path, request: Request, account: Account) -> Source:
    from metachron.video.formats import arrays, folder, matlab, microscopes, movie, tiff

    if not path.exists():
        raise InputError(f"{path}: no such file or folder. Check video.path.{starting_folder(path)}")
    if path.is_file() and not path.stat().st_size:
        raise InputError(f"{path}: the file is empty. Copy or export it again.")
    if path.is_dir():
        return folder.read_folder(path, request, account)
    readers = {
        **dict.fromkeys((".tif", ".tiff", ".btf", ".stk", ".lsm"), tiff.read_tiff),
        **dict.fromkeys(movie.SUFFIXES, movie.read_movie),
        **dict.fromkeys((".mat", ".h5", ".hdf5"), matlab.read_matlab),
        ".npy": arrays.read_npy,
        ".nd2": microscopes.read_nd2,
        ".czi": microscopes.read_czi,
        ".lif": microscopes.read_lif,
    }
    if path.suffix.lower() not in readers:
        raise InputError(f"{path}: not one of {', '.join(readers)}, or a folder of frames. Export it as a TIFF stack.")
    return readers[path.suffix.lower()](path, request, account)


def _timed(source: Source, given_fps: float | None, account: Account) -> tuple[Source, Array | None]:
    """The source with the rate of its time stamps, if it has any, and the ticks of its frames."""
    timing = None if source.stamps is None else timing_of(source.stamps, given_fps or source.fps)
    if timing is None:
        return source, None
    if timing.ticks is not None and timing.ticks[-1] > _MAX_TICKS_A_FRAME * source.count:
        raise InputError(
            f"{account.path}: by its time stamps, it has only {source.count} of {timing.ticks[-1] + 1:.0f} frames, "
            f"with the longest pause after frame {np.diff(timing.ticks).argmax() + 1}. Keep one unbroken stretch."
        )
    if timing.dropped:
        dropped = f"{timing.dropped} frames were" if timing.dropped > 1 else "one frame was"
        account.taken.append(f"each frame at its time stamp, since {dropped} dropped")
    elif timing.ticks is not None:
        account.taken.append("each frame at its time stamp, since they came unevenly")
    if source.fps and abs(source.fps / timing.fps - 1) < _SAME_SCALE:
        return source, timing.ticks  # the stated rate has more digits than rounded stamps
    if source.fps and not timing.dropped:
        account.taken.append(f"the rate of its time stamps, and not the {source.fps:g} frames a second of its header")
    return replace(source, fps=timing.fps), timing.ticks


def _as_seen(picture: Array, source: Source) -> Array:
    if source.aspect != 1:
        size = max(1, round(picture.shape[1] * source.aspect)), picture.shape[0]
        stretched = np.asarray(Image.fromarray(picture.astype(np.float32)).resize(size, Image.Resampling.LANCZOS))
        picture = stretched if picture.dtype.kind == "f" else np.rint(stretched).astype(np.int32)
    return upright(picture, source.orientation)


def _scales(source: Source, fps: float | None, um_per_pixel: float | None, account: Account) -> tuple[float, float]:
    """The user's values, or else the file's."""
    scales = [
        ("video.fps", "frames a second", fps, source.fps, FrameRate),
        ("video.um_per_pixel", "µm a pixel", um_per_pixel, source.um_per_pixel, PixelSize),
    ]
    if missing := [f"{key} to the {unit}" for key, unit, given, stated, _ in scales if not (given or stated)]:
        raise InputError(f"{account.path}: it does not state all of its scales. Set {', and '.join(missing)}.")
    values = []
    for key, unit, given, stated, kind in scales:
        values.append(check(f"{account.path}: {key}, as the file has it", given or stated, kind))
        origin = "as given" if given else "from the file"
        if given and stated and abs(given / stated - 1) > _SAME_SCALE:
            origin += f" (the file says {stated:g})"
        account.taken.append(f"{values[-1]:g} {unit}, {origin}")
    return values[0], values[1]


@checked
def read_video(
    path: str | Path,
    *,
    fps: FrameRate | None = None,
    um_per_pixel: PixelSize | None = None,
    channel: Channel | None = None,
    series: Series | None = None,
    axes: Axes = "auto",
    hyphen: Hyphen = "auto",
) -> Video:
    """A TIFF stack, a folder of frames, a movie, an array or a microscope's file. Its `account` says how it was read.

    `fps` and `um_per_pixel` override the file's own. `channel` counts from 1, or names a variable of a .mat file.
    `series` counts series or stage positions from 1. `axes` is the order of an array's axes, and `hyphen` says whether
    one before a frame's number is a minus.
    """
    from metachron.video.formats.movie import SUFFIXES as MOVIES

    account = Account(Path(path))
    with damage_refused(account.path, _damaged):
        source = _source(account.path, Request(channel, series, axes, hyphen, fps, um_per_pixel), account)
        source, ticks = _timed(source, fps, account)
        if not _MIN_ASPECT <= source.aspect <= _MAX_ASPECT:
            raise InputError(f"{path}: its pixels would be {source.aspect:g} times as wide as high. Export it again.")
        height, width = _as_seen(next(source.frames()), source).shape
    if source.aspect != 1:
        account.taken.append(f"stretched to square pixels, from ones {source.aspect:.3g} times as wide as high")
    if source.orientation != 1:
        account.taken.append("turned or mirrored as its orientation says")
    if source.count < MIN_FRAMES or min(height, width) < _SMALLEST_SIDE:
        raise InputError(
            f"{path}: {source.count} frames of {width} × {height} are too few to show a beat. It takes {MIN_FRAMES} "
            f"frames of {_SMALLEST_SIDE} × {_SMALLEST_SIDE}, and at least four cycles."
        )
    account.taken.insert(0, f"{source.count:,} frames of {width} × {height}")
    rate, pixel = _scales(source, fps, um_per_pixel, account)
    if fps is None and account.path.suffix.lower() in MOVIES:
        account.warn(
            f"its header says {rate:g} frames a second, but in a movie that is often the speed of playback. If the "
            "camera ran at another rate, set video.fps."
        )

    def frames() -> Iterator[Array]:
        read = 0
        with damage_refused(account.path, _damaged):
            for read, stored in enumerate(islice(source.frames(), source.count), 1):
                frame = _as_seen(stored, source)
                if frame.shape != (height, width):
                    raise InputError(f"{path}: frame {read} has another size than the first. Keep one recording.")
                if frame.dtype.kind == "f" and not np.isfinite(frame).all():
                    raise InputError(f"{path}: frame {read} has pixels that are no numbers. Crop or fill them.")
                yield frame
            if read < source.count:
                raise Damage(f"it has {read} of its {source.count} frames")

    is_reshaped = source.aspect != 1 or source.orientation != 1
    return Video(frames, source.count, (height, width), rate, pixel, account, ticks, source.key_frames, is_reshaped)
