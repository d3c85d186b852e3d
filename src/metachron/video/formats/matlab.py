"""MATLAB files, whose video is an array of (height, width, frames) or (height, width, colours, frames)."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.io import loadmat, whosmat

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.video.formats.source import Channel, Source, to_grey

_MOST_BYTES = 1.2e9  # of an older file, which can only be read whole
_SLAB_BYTES = 2e8
_RATES = ("fps", "fs", "framerate", "framespersecond")
_PIXELS = ("umperpixel", "umperpx", "pixelsizeum", "pixelum", "micronsperpixel")


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | h5py.Group):
        for field, inner in value.items():
            if not field.startswith(("__", "#")):
                yield from _flattened(f"{name}.{field}".strip("."), inner)
    elif isinstance(value, h5py.Dataset) or np.asarray(value).dtype.kind in "iuf":
        yield name, value if isinstance(value, h5py.Dataset) else np.asarray(value).T  # as version 7.3 has it


def _scalar(variables: dict[str, Any], names: tuple[str, ...]) -> float | None:
    for name, value in variables.items():
        if value.size == 1 and re.sub(r".*\.|_", "", name.lower()) in names:
            return float(np.ravel(value[()])[0])
    return None


def _choose(variables: dict[str, Any], channel: Channel, account: Account) -> tuple[str, Channel]:
    """The video's name, and the `channel` if it does not name that."""
    stacks = [name for name, value in variables.items() if value.ndim in (3, 4) and value.dtype.kind in "iuf"]
    if channel in stacks:
        return str(channel), None
    if not stacks:
        raise InputError(f"{account.path}: holds no array of (height, width, frames). Save the video as one.")
    if len(stacks) > 1:
        raise InputError(f"{account.path}: {listed(stacks)} could each be the video. Set video.channel to one name.")
    return stacks[0], channel


def _pictures(stack: Any) -> Iterator[Array]:
    """From the stack with its axes reversed."""
    slab = max(1, int(_SLAB_BYTES // (stack.dtype.itemsize * math.prod(stack.shape[1:]))))
    slab = min(slab, max(16, stack.chunks[0] if getattr(stack, "chunks", None) else 1))
    for first in range(0, len(stack), slab):
        for picture in stack[first : first + slab]:
            yield picture[0].T if len(picture) == 1 else picture.T


def _load_whole(path: Path) -> dict[str, Any]:
    sizes = {"double": 8, "single": 4, "uint16": 2, "int16": 2, "uint8": 1}
    total = sum(math.prod(shape) * sizes.get(kind, 4) for _, shape, kind in whosmat(path))
    if max(total, path.stat().st_size) > _MOST_BYTES:
        raise InputError(f"{path}: over {_MOST_BYTES / 1e9:g} GB, and its version is read whole. Save it with -v7.3.")
    return loadmat(path, simplify_cells=True)


def read_matlab(path: Path, channel: Channel, account: Account) -> Source:
    variables = dict(_flattened("", h5py.File(path, "r") if h5py.is_hdf5(path) else _load_whole(path)))
    name, channel = _choose(variables, channel, account)
    stack = variables[name]
    account.taken.append(f"the variable {name!r}, with time along its last axis")
    if stack.shape[-1] > 2 * max(stack.shape[:-1]):
        account.warn(f"{name!r} is longest along its first axis. If that is time, permute it to the last.")
    grey = to_grey(next(_pictures(stack)), channel, account)
    fps, um_per_pixel = _scalar(variables, _RATES), _scalar(variables, _PIXELS)
    return Source(len(stack), lambda: map(grey, _pictures(stack)), fps, um_per_pixel)
