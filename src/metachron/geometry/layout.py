"""The ways in which cilia can be laid out."""

from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np

from metachron.base.arrays import Array, are_rotations
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.kinds import checked_kinds
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import MAX_CILIA, Tissue


@runtime_checkable
class Placement(Protocol):
    """Any object with the `count`, `bases`, `frames` and `frequencies` of `PlacedCilia`, as a `Tissue` has them."""

    @property
    def count(self) -> int: ...
    @property
    def bases(self) -> Array: ...
    @property
    def frames(self) -> Array: ...
    @property
    def frequencies(self) -> Array: ...


class MappedPlacement(Placement, Protocol):
    """One whose bases and strokes also have coordinates on their surface, which result tables and plots need."""

    @property
    def place_columns(self) -> dict[str, Array]: ...
    @property
    def positions(self) -> Array: ...
    @property
    def stroke_deg(self) -> Array: ...
    @property
    def nearest_um(self) -> float: ...
    @property
    def periods_um(self) -> Any: ...
    @property
    def account(self) -> Account | None: ...

    def part(self, kept: Array) -> "MappedPlacement": ...


@dataclass(frozen=True, eq=False)
class PlacedCilia:
    """Cilia anywhere in space, for a `Surface` of your own. Their `bases` (N, 3) are in µm.

    The columns of a cilium's frame, in `frames` (N, 3, 3), are unit vectors to its side, along its effective stroke and
    along the surface's normal, and are right-handed. The intrinsic `frequencies` are in ω0: one for each, or for all.
    `frequency_hz` is that of ω0, if they stand for values in Hz. Immotile cilia and `beats` are as in a `Tissue`.
    """

    bases: Array
    frames: Array
    frequencies: Any = 1.0
    frequency_hz: float | None = None
    beats: Any = None

    def __post_init__(self) -> None:
        bases, frames = np.array(self.bases, dtype=float), np.array(self.frames, dtype=float)
        if bases.shape[1:] != (3,) or not 1 <= len(bases) <= MAX_CILIA or not np.isfinite(bases).all():
            raise InputError(f"bases: give a row of three finite numbers for each of 1 to {MAX_CILIA:,} cilia.")
        if frames.shape[:1] != bases.shape[:1] or not are_rotations(frames):
            raise InputError(f"frames: give a 3 × 3 rotation matrix, with no mirror, for each of {len(bases)} cilia.")
        if len(np.unique(bases, axis=0)) < len(bases):
            raise InputError("bases: two cilia have the same one. Remove the repeated row.")
        vars(self).update(bases=bases, frames=frames, **checked_kinds("", self.frequencies, self.beats, len(bases)))

    @property
    def count(self) -> int:
        return len(self.bases)


Layout = Lattice | Placement
MappedLayout = Lattice | MappedPlacement
Placed = TypeVar("Placed", bound=Placement)


def placement_of(layout: Lattice | Placed) -> Tissue | Placed:
    return Tissue.of(layout) if isinstance(layout, Lattice) else layout
