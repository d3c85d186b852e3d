"""The traced frames of a beat."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.calibration import Calibration
from metachron.errors import InputError
from metachron.files.account import Account


@dataclass(frozen=True, eq=False)
class Traces:
    """Image coordinates (points, 2) of each frame, from the side and, unless the beat is planar, from the top.

    The views share their horizontal axis. `y_down` is set if the format says so. By frame number, `dropped` counts
    the points that were missing or unlikely, `lost_ends` marks whether the first or last point was among them, and
    `left_out` says why a frame is not here. Views that were made from points in space are known to be `is_upright`.
    The `calibration` holds the units that the file states. Tangent angles were turned by so many `quarters` of a turn
    to stand them upright.
    """

    path: Path
    frames: Array
    side: list[Array]
    top: list[Array] | None
    y_down: bool = False
    dropped: dict[float, int] = field(default_factory=dict)
    lost_ends: dict[tuple[float, str], tuple[bool, bool]] = field(default_factory=dict)
    left_out: dict[float, str] = field(default_factory=dict)
    is_upright: bool = False
    account: Account | None = None
    calibration: Calibration = field(default_factory=Calibration)
    quarters: int = 0

    def __repr__(self) -> str:
        views = "two views" if self.top else "one view"
        return f"<Traces: {len(self.frames):,} frames in {views}, from {self.path.name}>"

    def without(self, faulty: Array, reason: str) -> "Traces":
        """Leave out the frames marked `faulty`, unless that leaves too few to trust."""
        kept = np.flatnonzero(~faulty)
        left_out = self.left_out | dict.fromkeys(self.frames[faulty].tolist(), reason)
        if faulty.any() and (len(kept) < 3 or len(left_out) > len(kept)):
            raise InputError(
                f"{self.path}: {len(left_out)} of {len(left_out) + len(kept)} frames cannot be used; frame "
                f"{self.frames[faulty][0]:g} has {reason}. Correct the track, or lower beat.min_likelihood."
            )
        side, top = [self.side[n] for n in kept], self.top and [self.top[n] for n in kept]
        return replace(self, frames=self.frames[kept], side=side, top=top, left_out=left_out)
