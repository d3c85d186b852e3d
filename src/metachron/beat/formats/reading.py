"""What every reader of traces gives, and the choices that they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.options import ReadOptions
from metachron.errors import InputError

MAX_FRAMES = 20_000
VIEWS = ("side", "top")
FRAME_NAMES = ("frame", "frame_idx", "frames", "slice", "time", "t", "time_s", "time_ms", "t_s", "t_ms")

Curves = dict[tuple[float, str], Array]  # (frame, view) to points (n, 2); a point that cannot be used is NaN


@dataclass(frozen=True)
class Reading:
    """`y_down` is set if the format says so."""

    curves: Curves
    y_down: bool = False


def choose_cilium(path: Path, names: Sequence[str], options: ReadOptions) -> str:
    """The only one of the `names`, or the one that the user has chosen."""
    names = list(dict.fromkeys(map(str, names)))
    chosen = [name for name in names if options.cilium in (None, name, name.removesuffix(".0"))]
    if len(chosen) != 1:
        problem = "holds several cilia" if options.cilium is None else f"has no cilium {options.cilium!r}"
        listed = ", ".join(repr(name[:30]) for name in names[:12])
        raise InputError(f"{path}: {problem}. Set beat.cilium to one of {listed}.")
    return chosen[0]


def likely(points: Array, likelihood: Array, options: ReadOptions) -> Array:
    """The points, with NaN for the unlikely. One with no likelihood was placed by a person, and stays."""
    return np.where((likelihood < options.min_likelihood)[..., None], np.nan, points)


def by_frame(path: Path, frames: Array, view: str, points: Array) -> Curves:
    """From points (frames, n, 2)."""
    values, counts = np.unique(frames, return_counts=True)
    if counts.max(initial=0) > 1:
        raise InputError(
            f"{path}: frame {values[counts.argmax()]:g} appears twice. If the file holds several cilia, give each its "
            "own track and choose one with beat.cilium."
        )
    return {(float(frame), view): line for frame, line in zip(frames, points, strict=True)}
