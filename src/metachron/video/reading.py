"""A video from any file. Its frames are read one at a time, and only when they are asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import check, checked
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.video.formats.source import Source
from metachron.video.options import Channel, FrameRate, PixelSize

FEWEST_FRAMES = 32
_SMALLEST_SIDE = 8


@dataclass(frozen=True, eq=False)
class Video:
    """`frames()` gives `count` grey pictures of the `shape` (rows, columns), whose first row is the top one."""

    frames: Callable[[], Iterator[Array]]
    count: int
    shape: tuple[int, int]
    fps: float
    um_per_pixel: float
    account: Account


@contextmanager
def _damage_refused(path: Path) -> Iterator[None]:
    """Other people's readers fail in many ways on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: cannot be read to its end, so it is truncated or damaged ({str(error)[:120]}). Copy or export "
            "it again."
        ) from None


def _source(path: Path, channel: int | str | None, account: Account) -> Source:
    from metachron.video.formats import folder, matlab, movie, tiff

    if not path.exists():
        raise InputError(f"{path}: no such file or folder. Check video.path.")
    if path.is_dir():
        return folder.read_folder(path, channel, account)
    readers = {".tif": tiff.read_tiff, ".tiff": tiff.read_tiff, ".btf": tiff.read_tiff, ".mat": matlab.read_matlab}
    readers |= dict.fromkeys(movie.SUFFIXES, movie.read_movie)
    if path.suffix.lower() not in readers:
        raise InputError(f"{path}: not one of {', '.join(readers)}, or a folder of frames. Export it as a TIFF stack.")
    return readers[path.suffix.lower()](path, channel, account)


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
        if given and stated and abs(given / stated - 1) > 1e-3:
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
) -> Video:
    """A TIFF stack, a folder of frames, a movie or a .mat file. Its `account` says how it was read.

    `fps` and `um_per_pixel` override the file's own. `channel` counts from 1, or names a variable of a .mat file.
    """
    from metachron.video.formats.movie import SUFFIXES as MOVIES

    account = Account(Path(path))
    with _damage_refused(account.path):
        source = _source(account.path, channel, account)
        height, width = next(source.frames()).shape
    if source.count < FEWEST_FRAMES or min(height, width) < _SMALLEST_SIDE:
        raise InputError(
            f"{path}: {source.count} frames of {width} × {height} are too few to show a beat. It takes {FEWEST_FRAMES} "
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
        with _damage_refused(account.path):
            for read, frame in enumerate(source.frames(), 1):
                if frame.shape != (height, width):
                    raise InputError(f"{path}: frame {read} has another size than the first. Keep one recording.")
                if frame.dtype.kind == "f" and not np.isfinite(frame).all():
                    raise InputError(f"{path}: frame {read} has pixels that are no numbers. Crop or fill them.")
                yield frame
            if read < source.count:
                raise ValueError(f"it has {read} of its {source.count} frames")

    return Video(frames, source.count, (height, width), rate, pixel, account)
