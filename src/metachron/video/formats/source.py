"""What every reader of a video gives, and what they share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account

Channel = int | str | None


@dataclass(frozen=True)
class Source:
    """`frames()` reads `count` grey pictures, one at a time. The rest is what the file says, if it does."""

    count: int
    frames: Callable[[], Iterator[Array]]
    fps: float | None = None
    um_per_pixel: float | None = None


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
    kind = np.int32 if first.dtype.kind in "iu" else np.float32
    return lambda picture: picture[..., :colours].sum(axis=-1, dtype=kind)
