"""MATLAB and HDF5 files, in which the video is one array among others."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.io import loadmat, whosmat

from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.video.formats.arrays import MAX_BYTES, read_array
from metachron.video.formats.source import MAX_COLOURS, Channel, Request, Source

_RATES = ("fps", "fs", "framerate", "framespersecond")
_PIXELS = ("umperpixel", "umperpx", "pixelsizeum", "pixelum", "micronsperpixel")


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The numeric arrays. Text, cell arrays and logical masks are passed over."""
    if isinstance(value, dict | h5py.Group):
        for field, inner in value.items():
            if not field.startswith(("__", "#")):
                yield from _flattened(f"{name}.{field}".strip("."), inner)
    elif isinstance(value, h5py.Dataset):
        if value.dtype.kind in "iuf" and value.attrs.get("MATLAB_class") not in (
            b"logical",
            b"char",
            "logical",
            "char",
        ):
            yield name, value
    elif isinstance(value, np.ndarray | np.number | int | float) and np.asarray(value).dtype.kind in "iuf":
        yield name, np.asarray(value).T  # as version 7.3 has it


def _scalar(
    variables: dict[str, Any], names: tuple[str, ...], key: str, given: float | None, path: Path
) -> float | None:
    """The value of the variables with these names. If they disagree, the user must have `given` the `key`."""
    found = {
        name: float(np.ravel(value[()])[0])
        for name, value in variables.items()
        if value.size == 1 and re.sub(r".*\.|_", "", name.lower()) in names
    }
    if len({f"{value:.4g}" for value in found.values()}) <= 1:
        return next(iter(found.values()), None)
    if given is None:
        values = " and ".join(f"{name!r} is {value:g}" for name, value in found.items())
        raise InputError(f"{path}: {values}. Set {key} to the one that is the camera's.")
    return None


def _choose(variables: dict[str, Any], channel: Channel, account: Account) -> tuple[str, Channel]:
    """The video's name, and the `channel` if it does not name that."""
    stacks = [name for name, value in variables.items() if value.ndim in (3, 4)]
    if channel not in stacks:  # a colour picture is no video
        stacks = [name for name in stacks if sorted(variables[name].shape)[-3] > MAX_COLOURS] or stacks
    if channel in stacks:
        return str(channel), None
    if not stacks:
        raise InputError(f"{account.path}: holds no array of (height, width, frames). Save the video as one.")
    if len(stacks) > 1:
        raise InputError(f"{account.path}: {listed(stacks)} could each be the video. Set video.channel to one name.")
    return stacks[0], channel


def _load_whole(path: Path) -> dict[str, Any]:
    sizes = {"double": 8, "single": 4, "uint16": 2, "int16": 2, "uint8": 1}
    total = sum(math.prod(shape) * sizes.get(kind, 4) for _, shape, kind in whosmat(path))
    if max(total, path.stat().st_size) > MAX_BYTES:
        raise InputError(
            f"{path}: the file is over {MAX_BYTES / 1e9:g} GB, and files of this version have to be read whole. Save "
            "it with -v7.3."
        )
    names = [name for name, _, kind in whosmat(path) if kind != "logical"]
    return loadmat(path, simplify_cells=True, variable_names=names)


def read_matlab(path: Path, request: Request, account: Account) -> Source:
    content = h5py.File(path, "r") if h5py.is_hdf5(path) else _load_whole(path)
    variables = dict(_flattened("", content))
    name, channel = _choose(variables, request.channel, account)
    stack = variables[name]
    account.taken.append(f"the variable {name!r}")
    # MATLAB stores its axes in reverse. It marks its HDF5 files with a header, and each variable with its class.
    is_matlab = isinstance(content, dict) or content.userblock_size > 0 or "MATLAB_class" in stack.attrs
    usual = "yxt" if is_matlab else "tyx"
    return replace(
        read_array(stack, replace(request, channel=channel), account, usual, is_reversed=is_matlab),
        fps=_scalar(variables, _RATES, "video.fps", request.fps, path),
        um_per_pixel=_scalar(variables, _PIXELS, "video.um_per_pixel", request.um_per_pixel, path),
    )
