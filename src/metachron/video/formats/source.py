"""What every reader of a video gives, and what they share."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account

Channel = int | str | None
MAX_COLOURS = 4  # red, green, blue and opacity. A longer axis holds something else.


@dataclass(frozen=True)
class Request:
    """What the user said of the file: the arguments of `read_video`."""

    channel: Channel = None
    series: int | None = None
    axes: str = "auto"
    hyphen: str = "auto"
    fps: float | None = None
    um_per_pixel: float | None = None


@dataclass(frozen=True)
class Source:
    """`frames()` reads `count` grey pictures, one at a time, as they are stored. The rest is what the file says.

    `stamps` are the frames' times in s. `um_per_pixel` is a stored pixel's height, and `aspect` its width over that.
    `orientation` is as in TIFF and Exif: 1 if the picture is stored as it is seen. `key_frames` are the numbers of the
    frames that a lossy codec stored whole.
    """

    count: int
    frames: Callable[[], Iterator[Array]]
    fps: float | None = None
    um_per_pixel: float | None = None
    stamps: Array | None = None
    aspect: float = 1
    orientation: int = 1
    key_frames: Array | None = None


def upright(picture: Array, orientation: int) -> Array:
    """The picture as a viewer shows it."""
    if orientation >= 5:
        picture = picture.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        picture = picture[:, ::-1]
    return picture[::-1] if orientation in (3, 4, 7, 8) else picture


def pixel_size(width_um: float | None, height_um: float | None, request: Request, account: Account) -> dict[str, Any]:
    """The fields `um_per_pixel` and `aspect`, from a file's calibration. A size that the user gives replaces both."""
    if width_um and math.isclose(width_um, 1, rel_tol=1e-6) and request.um_per_pixel is None:
        account.warn(
            "it gives a pixel as exactly 1 µm, which is also what a file says that has a unit but was never "
            "calibrated. Set video.um_per_pixel to the true size."
        )
    if not (width_um and height_um) or math.isclose(width_um, height_um, rel_tol=0.002):
        return {"um_per_pixel": width_um or height_um}
    if request.um_per_pixel is None:
        return {"um_per_pixel": height_um, "aspect": width_um / height_um}
    account.warn(
        f"it says that its pixels are {width_um:g} by {height_um:g} µm, but video.um_per_pixel makes them square. If "
        "the file is right, remove that key."
    )
    return {}


def series_index(request: Request, count: int, account: Account, default: int | None = None) -> int:
    """Which of `count` series or stage positions the user chose."""
    if request.series is None and (count == 1 or default is not None):
        if count > 1:
            account.warn(
                f"it holds {count} series of pictures, and number {(default or 0) + 1} was read. Set video.series. "
                "If it should hold only one, it is damaged."
            )
        return default or 0
    if request.series is None or request.series not in range(1, count + 1):
        raise InputError(f"{account.path}: it has {count} series or positions. Set video.series, from 1 to {count}.")
    account.taken.append(f"series {request.series} of {count}")
    return request.series - 1


def channel_index(channel: Channel, count: int, account: Account) -> int:
    """Which of `count` channels the user chose."""
    if count == 1 and channel is None:
        return 0
    if str(channel) not in map(str, range(1, count + 1)):
        raise InputError(
            f"{account.path}: it has {count} channel{'s' if count > 1 else ''}. Set video.channel to the one that "
            f"shows the cilia, from 1 to {count}."
        )
    account.taken.append(f"channel {channel} of {count}")
    return int(str(channel)) - 1


def to_grey(first: Array, channel: Channel, account: Account) -> Callable[[Array], Array]:
    """For pictures like the `first`, whose colours, if any, are on the last axis."""
    if first.ndim == 2:
        channel_index(channel, 1, account)
        return lambda picture: picture
    if channel is not None:
        index = channel_index(channel, first.shape[2], account)
        return lambda picture: picture[..., index]
    account.taken.append("the sum of its colours")
    colours = 1 if first.shape[2] == 2 else 3  # the last of two or four is the opacity
    kind = np.uint16 if first.dtype == np.uint8 else np.int32 if first.dtype.kind in "iu" else np.float32
    return lambda picture: reduce(np.add, (picture[..., colour].astype(kind) for colour in range(colours)))
