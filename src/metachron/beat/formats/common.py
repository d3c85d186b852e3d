"""What every reader of traces gives, and the choices that they share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.calibration import Calibration
from metachron.beat.options import ReadOptions
from metachron.errors import InputError

MAX_FRAMES = 20_000
VIEWS = ("side", "top")

Curves = dict[tuple[float, str], Array]  # (frame, view) to points (n, 2 or 3); a point that cannot be used is NaN


@dataclass(frozen=True)
class Reading:
    """`taken` says what was read as what, and `unread` names the rest. `y_down` is set if the format says so."""

    curves: Curves
    taken: str
    y_down: bool = False
    unread: Sequence[str] = ()
    calibration: Calibration = field(default_factory=Calibration)
    quarters: int = 0  # of a turn, by which tangent angles were stood upright


def choose_cilium(path: Path, names: Sequence[str], options: ReadOptions) -> str:
    """The only one of the `names`, or the one that the user has chosen."""
    names = list(dict.fromkeys(map(str, names)))
    chosen = [name for name in names if options.cilium in (None, name, name.removesuffix(".0"))]
    if len(chosen) != 1:
        problem = "holds several cilia" if options.cilium is None else f"has no cilium {options.cilium!r}"
        listed = ", ".join(repr(name[:30]) for name in names[:12])
        more = f" or {len(names) - 12} more. If they are one cilium's frames, stack them" * (len(names) > 12)
        raise InputError(f"{path}: {problem}. Set beat.cilium to one of {listed}{more}.")
    return chosen[0]


def in_numbered_order(names: Sequence[str]) -> list[int]:
    """The order of a tracker's nodes. Where they were sorted as text, as in p1, p10, p2, they sort as numbers."""
    numbered = {place: found for place, name in enumerate(names) if (found := re.fullmatch(r"(\D*)(\d+)(\D*)", name))}
    order, places = list(range(len(names))), list(numbered)
    by_number = sorted(places, key=lambda place: int(numbered[place][2]))
    is_one_series = len({(found[1], found[3]) for found in numbered.values()}) == 1
    if is_one_series and by_number[::-1] != places:
        for place, source in zip(places, by_number, strict=True):
            order[place] = source
    # Sorting as text also takes the two ends from their places.
    ends = {"base": -1, "root": -1, "tip": 1}
    if is_one_series and list(names) == sorted(names):
        order.sort(key=lambda place: ends.get(names[place].lower(), 0))
    return order


def likely(points: Array, likelihood: Array, options: ReadOptions) -> Array:
    """The points, with NaN for the unlikely. One with no likelihood was placed by a person, and stays."""
    return np.where((likelihood < options.min_likelihood)[..., None], np.nan, points)


def by_frame(path: Path, frames: Array, view: str, points: Array) -> Curves:
    """From points (frames, n, axes)."""
    values, counts = np.unique(frames, return_counts=True)
    if counts.max(initial=0) > 1:
        raise InputError(
            f"{path}: frame {values[counts.argmax()]:g} appears twice. If the file holds several cilia, give each its "
            "own track and choose one with beat.cilium."
        )
    return {(float(frame), view): line for frame, line in zip(frames, points, strict=True)}
