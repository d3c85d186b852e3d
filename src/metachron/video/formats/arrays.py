"""Videos that are one array, with or without colours, and whose file may not say which axis is time."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.video.formats.source import MAX_COLOURS, Request, Source, series_index, to_grey

MAX_BYTES = 1.2e9  # of an array that can only be read whole
_SLAB_BYTES = 2e8
_SAMPLED = 64  # values along each axis
# By which an axis must lead to be taken for time: against the usual order, and with it.
_CLEAR_RATIO, _DOUBTFUL_RATIO = 2.5, 1.5


def _kept_by_mean(stack: Any, axes: list[int]) -> dict[int, float]:
    """The variance of the mean along each axis. A mean over time keeps the still picture; one over space blurs it."""
    side = min(_SAMPLED, *(stack.shape[axis] for axis in axes))  # the same along each, so that noise favours none
    middle = tuple(slice(max(0, (size - side) // 2), (size + side) // 2) for size in stack.shape)
    sample = np.asarray(stack[middle], dtype=float)
    sample = sample.mean(axis=tuple(set(range(stack.ndim)) - set(axes)), keepdims=True)
    return {axis: float(sample.mean(axis=axis).var()) for axis in axes}


def _axes(stack: Any, axes: list[int], usual: str, account: Account) -> str:
    """The `usual` order of the three `axes`, unless the picture or the shape speaks for time at the other end."""
    other = "tyx" if usual == "yxt" else "yxt"
    time, rival = axes[usual.index("t")], axes[other.index("t")]
    kept, sizes = _kept_by_mean(stack, axes), [stack.shape[axis] for axis in axes]
    shape = " × ".join(map(str, sizes))
    if kept[rival] > _CLEAR_RATIO * max(kept[axis] for axis in axes if axis != rival):
        account.warn(
            f"its array of {shape} was read with the axes {other}, and not the usual {usual}, since the picture stands "
            "still along that t. If that is wrong, set video.axes."
        )
        return other
    is_square_without_rival = stack.shape[time] == sizes[1] != stack.shape[rival]
    if kept[time] < _DOUBTFUL_RATIO * kept[rival] and (
        is_square_without_rival or stack.shape[rival] > 2 * stack.shape[time] >= sizes[1]
    ):
        raise InputError(
            f"{account.path}: time could be the first or the last axis of {shape}. Set video.axes to tyx or yxt."
        )
    return usual


def read_array(stack: Any, request: Request, account: Account, usual: str, is_reversed: bool = False) -> Source:
    """`stack` is sliced like a NumPy array. If it `is_reversed`, the user knows its axes in the opposite order."""
    if (
        stack.ndim not in (3, 4)
        or stack.dtype.kind not in "iuf"
        or (stack.ndim == 4 and min(stack.shape) > MAX_COLOURS)
    ):
        raise InputError(f"{account.path}: an array of the shape {stack.shape} is no video. Save one plane over time.")
    series_index(request, 1, account)
    colours = [int(np.argmin(stack.shape))] if stack.ndim == 4 else []
    axes = [axis for axis in range(stack.ndim) if axis not in colours][:: -1 if is_reversed else 1]
    order = _axes(stack, axes, usual, account) if request.axes == "auto" else request.axes
    account.taken.append(f"the axes {order}")
    time, rows, columns = (axes[order.index(name)] for name in "tyx")
    count = stack.shape[time]
    slab = max(1, int(_SLAB_BYTES * count // (stack.dtype.itemsize * math.prod(stack.shape))))
    if time == 0:
        slab = min(slab, max(16, stack.chunks[0] if getattr(stack, "chunks", None) else 1))

    def pictures() -> Iterator[Array]:
        for first in range(0, count, slab):
            part = np.asarray(stack[(slice(None),) * time + (slice(first, first + slab),)])
            for picture in part.transpose(time, rows, columns, *colours):
                yield picture[..., 0] if colours and picture.shape[2] == 1 else picture

    grey = to_grey(next(pictures()), request.channel, account)
    return Source(count, lambda: map(grey, pictures()))


class _Mapped:
    """A .npy file that is mapped anew for each slice, so that the pages that were read do not stay in memory."""

    def __init__(self, path: Path) -> None:
        self._path, whole = path, np.load(path, mmap_mode="r")
        self.shape, self.ndim, self.dtype = whole.shape, whole.ndim, whole.dtype

    def __getitem__(self, index: Any) -> Array:
        return np.array(np.load(self._path, mmap_mode="r")[index])


def read_npy(path: Path, request: Request, account: Account) -> Source:
    return read_array(_Mapped(path), request, account, "tyx")
