"""A folder with one picture for each frame."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.video.formats.source import Channel, Source, to_grey

SUFFIXES = (".tif", ".tiff", ".png", ".bmp", ".jpg", ".jpeg", ".pgm")


def _picture(path: Path) -> Array:
    if path.suffix.lower() in (".tif", ".tiff"):
        picture = tifffile.imread(path)
    else:
        with Image.open(path) as image:
            picture = np.asarray(image.convert("RGB") if image.mode == "P" else image)
    if picture.ndim > 3 or (picture.ndim == 3 and picture.shape[2] > 4):
        raise InputError(f"{path}: holds several pictures, not one frame. Set video.path to this file itself.")
    return picture


def _in_order(files: list[Path], folder: Path) -> list[Path]:
    """By the numbers in their names, so that frame 2 comes before frame 10."""
    numbers = np.array([[float(digits) for digits in re.findall(r"\d+", file.stem)] for file in files])
    if not numbers.size:
        raise InputError(f"{folder}: its pictures have no numbers in their names. Number the frames.")
    order = np.lexsort(numbers.T[::-1])
    counters = numbers[order][:, np.ptp(numbers, axis=0) > 0]
    if counters.shape[1] > 1 and len(np.unique(counters, axis=0)) > max(len(set(column)) for column in counters.T):
        raise InputError(
            f"{folder}: two numbers vary in the names, as for several channels or recordings. Give each its own folder."
        )
    steps = np.diff(counters[:, 0]) if counters.size else np.ones(1)
    if steps.max() > 1.8 * np.median(steps):
        raise InputError(
            f"{folder}: frames are missing after {files[order[steps.argmax()]].name}, which would shift the phases. "
            "Restore them, or keep a stretch without a gap."
        )
    return [files[n] for n in order]


def read_folder(folder: Path, channel: Channel, account: Account) -> Source:
    files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in SUFFIXES and file.name[0] != "."]
    if not files:
        raise InputError(f"{folder}: holds no pictures ({', '.join(SUFFIXES)}). Check video.path.")
    patterns = [re.sub(r"\d+", "#", file.name.lower()) for file in files]
    (usual, most), *others = Counter(patterns).most_common()
    if others and others[0][1] > most / 2 > 1:
        raise InputError(f"{folder}: holds the series {usual!r} and {others[0][0]!r}. Give each its own folder.")
    account.unread += [file.name for file, pattern in zip(files, patterns, strict=True) if pattern != usual]
    frames = _in_order([file for file, pattern in zip(files, patterns, strict=True) if pattern == usual], folder)
    account.taken.append(f"the pictures from {frames[0].name!r} to {frames[-1].name!r}")
    grey = to_grey(_picture(frames[0]), channel, account)
    return Source(len(frames), lambda: (grey(_picture(frame)) for frame in frames))
