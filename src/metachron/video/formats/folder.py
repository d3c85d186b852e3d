"""A folder with one picture for each frame."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.video.formats.source import MAX_COLOURS, Request, Source, series_index, to_grey, upright
from metachron.video.formats.tiff import orientation_of, shown

SUFFIXES = (".tif", ".tiff", ".png", ".bmp", ".jpg", ".jpeg", ".pgm")
_EXIF_ORIENTATION = 274
_MAX_REPEATS = 8  # of each value of a number in the names. More make it a label of several recordings.
_MISSING_STEP = 1.8  # of the usual step of a counter or a clock, from which a frame is missing


def _picture(path: Path) -> Array:
    if path.suffix.lower() in (".tif", ".tiff"):
        with tifffile.TiffFile(path) as file:
            picture = shown(file, file.asarray())
            orientation = orientation_of(file)
    else:
        with Image.open(path) as image:
            picture = np.asarray(image.convert("RGB") if image.mode == "P" else image)
            orientation = image.getexif().get(_EXIF_ORIENTATION, 1)
    if picture.ndim > 3 or (picture.ndim == 3 and picture.shape[2] > MAX_COLOURS):
        raise InputError(f"{path}: holds several pictures, not one frame. Set video.path to this file itself.")
    return upright(picture, orientation)


def _pattern(file: Path) -> str:
    return re.sub(r"-?\d+", "#", file.name.lower())


def _signs(files: list[Path], column: int, sizes: Array, hyphen: str, account: Account) -> Array:
    """Whether a hyphen before this number is a minus. Cameras count the frames before their trigger from below zero."""
    has_hyphen = np.array([re.findall(r"-?\d+", file.stem)[column][0] == "-" for file in files])
    if hyphen == "auto" and has_hyphen.all() and sizes.min() > 0:
        is_phantom = all(re.fullmatch(r"Img-\d{5,}", file.stem) for file in files)  # as those cameras name frames
        hyphen, other = ("minus", "separator") if is_phantom else ("separator", "minus")
        account.warn(
            f"the hyphen in {files[0].name!r} was taken for a {hyphen}. If it is a {other}, the frames run backwards, "
            "and so does any wave. Set video.hyphen to minus, for frames before a trigger, or to separator."
        )
    is_minus = hyphen == "minus" or (hyphen == "auto" and not has_hyphen.all())
    return np.where(has_hyphen & is_minus, -1, 1)


def _in_order(files: list[Path], request: Request, account: Account) -> list[Path]:
    """By the number that counts the frames, so that frame 2 comes before frame 10. Others may be a clock."""
    folder = account.path
    sizes = np.array([[float(digits) for digits in re.findall(r"\d+", file.stem)] for file in files])
    if not sizes.size:
        raise InputError(f"{folder}: its pictures have no numbers in their names. Number the frames.")
    varying = np.flatnonzero(np.ptp(sizes, axis=0) > 0)
    if not len(varying):
        return files
    # The counter has a value for each frame, and the smallest steps.
    column = min(varying.tolist(), key=lambda n: (-_distinct(files, n), np.ptp(sizes[:, n])))
    numbers = sizes[:, column] * _signs(files, column, sizes[:, column], request.hyphen, account)
    order = np.argsort(numbers)
    steps, others = np.diff(numbers[order]), sizes[order][:, varying]
    if steps.min() == 0 or any(
        len(set(values)) < len(files) / _MAX_REPEATS and not _is_clock(others) for values in others.T
    ):
        raise InputError(
            f"{folder}: two numbers vary in the names, as for several channels or recordings. Give each its own folder."
        )
    if steps.max() > _MISSING_STEP * np.median(steps):
        raise InputError(
            f"{folder}: frames are missing after {files[order[steps.argmax()]].name}, which would shift the phases. "
            "Restore them, or keep a stretch without a gap."
        )
    return [files[n] for n in order]


def _distinct(files: list[Path], column: int) -> int:
    return len({re.findall(r"-?\d+", file.stem)[column] for file in files})


def _is_clock(numbers: Array) -> bool:
    """Whether the rows rise as the hours, minutes and seconds of a clock do, and channels that take turns do not."""
    return all(tuple(before) < tuple(after) for before, after in pairwise(numbers))


def read_folder(folder: Path, request: Request, account: Account) -> Source:
    files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in SUFFIXES and file.name[0] != "."]
    if not files:
        raise InputError(f"{folder}: holds no pictures ({', '.join(SUFFIXES)}). Check video.path.")
    patterns = list(map(_pattern, files))
    (usual, most), *others = Counter(patterns).most_common()
    if others and others[0][1] > most / 2 > 1:
        raise InputError(f"{folder}: holds the series {usual!r} and {others[0][0]!r}. Give each its own folder.")
    account.unread += [file.name for file, pattern in zip(files, patterns, strict=True) if pattern != usual]
    frames = _in_order(
        [file for file, pattern in zip(files, patterns, strict=True) if pattern == usual], request, account
    )
    account.taken.append(f"the pictures from {frames[0].name!r} to {frames[-1].name!r}")
    series_index(request, 1, account)
    grey = to_grey(_picture(frames[0]), request.channel, account)
    return Source(len(frames), lambda: (grey(_picture(frame)) for frame in frames))
