"""Cilia on a sphere whose centre is the origin and whose front pole lies along +z."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array, unit
from metachron.base.values import Positive, check, one_each
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.kinds import checked_kinds
from metachron.geometry.tissue import CLOSEST_UM

MAX_CILIA = 20_000
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)

CiliumCount = Annotated[int, Field(ge=1, le=MAX_CILIA)]
Latitudes = Annotated[list[Annotated[float, Field(ge=-90, le=90)]], Field(min_length=2, max_length=2)]


def direction_at(latitudes: Array, longitudes: Array) -> Array:
    """Unit vectors, from angles in radians."""
    across = np.cos(latitudes)
    return np.column_stack([across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)])


def evenly_spread(count: int, latitudes_deg: list[float]) -> Array:
    """The directions of a golden-angle spiral over a band. A band with no room for two rows is one even ring."""
    rear, front = np.radians(sorted(latitudes_deg))
    spacing = np.sqrt(2 * np.pi * (np.sin(front) - np.sin(rear)) / count)
    numbers = np.arange(count)
    if front - rear <= spacing:
        return direction_at(np.full(count, (front + rear) / 2), 2 * np.pi * numbers / count)
    heights = np.sin(front) + (np.sin(rear) - np.sin(front)) * (numbers + 0.5) / count  # equal areas
    return direction_at(np.arcsin(heights), GOLDEN_ANGLE * numbers)


def _given_directions(values: Any) -> Array:
    try:
        directions = np.array(values, dtype=float)
    except (TypeError, ValueError):
        directions = np.empty(0)
    if directions.ndim != 2 or directions.shape[1] != 3 or not np.isfinite(directions).all():
        raise InputError("Sphere: cilia should be a number, or a row of three finite numbers for each base.")
    if not 1 <= len(directions) <= MAX_CILIA:
        raise InputError(f"A sphere takes 1 to {MAX_CILIA:,} cilia, not {len(directions):,}. Take fewer.")
    if not directions.any(axis=1).all():
        raise InputError("Sphere: a base lies at the centre, so it has no direction. Correct cilia.")
    return unit(directions)


@dataclass(frozen=True, eq=False)
class Sphere:
    """A spherical body with cilia, which swims if it is `free` and is held in place otherwise.

    `cilia` is a number of evenly spread cilia, or the directions (N, 3) of their bases from the centre. A number is
    spread between the two `latitudes_deg`, where 90 is the front pole at +z; equal latitudes give a ring. Strokes run
    along the meridians towards the rear, turned by `stroke_deg` anticlockwise as seen from outside. The intrinsic
    `frequencies` are in ω0: one for all cilia, one for each, or a function of the latitude in degrees.
    `frequency_hz` is that of ω0, if they stand for values in Hz. Immotile cilia and `beats` are as in a `Tissue`.
    """

    radius_um: float
    cilia: Any
    stroke_deg: Any = 0.0
    free: bool = True
    frequencies: Any = field(default=1.0, kw_only=True)
    beats: Any = field(default=None, kw_only=True)
    latitudes_deg: Any = field(default=(-90.0, 90.0), kw_only=True)
    frequency_hz: float | None = field(default=None, kw_only=True)
    account: Account | None = field(default=None, kw_only=True, repr=False)
    directions: Array = field(init=False, repr=False)

    wall = False  # as a Tissue says whether it has a flat one
    periodic = False
    periods_um = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius_um", check("sphere.radius_um", self.radius_um, Positive))
        if not isinstance(self.free, bool | np.bool_):
            raise InputError(f"Sphere: free should be True or False, not {self.free!r}. Correct it.")
        latitudes = check("sphere.latitudes_deg", self.latitudes_deg, Latitudes)
        if not np.iterable(self.cilia):
            directions = evenly_spread(check("sphere.cilia", self.cilia, CiliumCount), latitudes)
        elif sorted(latitudes) == [-90, 90]:
            directions = _given_directions(self.cilia)
        else:
            raise InputError("Sphere: latitudes_deg spreads a number of cilia, but their bases are given. Remove one.")
        object.__setattr__(self, "directions", directions)
        if callable(self.frequencies):
            object.__setattr__(self, "frequencies", self.frequencies(self.latitude_deg))
        object.__setattr__(self, "stroke_deg", one_each("Sphere: stroke_deg", self.stroke_deg, self.count, or_one=True))
        vars(self).update(checked_kinds("Sphere: ", self.frequencies, self.beats, self.count))
        object.__setattr__(self, "frequency_hz", check("Sphere: frequency_hz", self.frequency_hz, Positive | None))
        if self.count > 1 and self._gaps_um.min() < CLOSEST_UM:
            raise InputError(
                f"Sphere: the base of cilium {self._gaps_um.argmin() + 1} is {self._gaps_um.min():.2g} µm from "
                "another, so they coincide. Remove a repeated base, take fewer cilia, or check that radius_um is in µm."
            )

    def __repr__(self) -> str:
        return f"<Sphere: {self.count:,} cilia on a radius of {self.radius_um:g} µm, {'free' if self.free else 'held'}>"

    @property
    def count(self) -> int:
        """The number of cilia."""
        return len(self.directions)

    @cached_property
    def bases(self) -> Array:
        """Each cilium's base in µm, (N, 3)."""
        return self.radius_um * self.directions

    @property
    def positions(self) -> Array:
        return self.bases

    @cached_property
    def polar_angles(self) -> Array:
        """In radians from the front pole."""
        x, y, z = self.directions.T
        return np.arctan2(np.hypot(x, y), z)

    @cached_property
    def azimuths(self) -> Array:
        """In radians, anticlockwise from +x as seen from the front."""
        return np.arctan2(self.directions[:, 1], self.directions[:, 0])

    @property
    def latitude_deg(self) -> Array:
        """The latitude of each base."""
        return 90 - np.degrees(self.polar_angles)

    @property
    def place_columns(self) -> dict[str, Array]:
        """Where each base lies, as result tables and plots take it."""
        return {"latitude_deg": self.latitude_deg, "longitude_deg": np.degrees(self.azimuths)}

    def part(self, kept: Array) -> "Sphere":
        """With only the cilia that are `kept`."""
        values = {"cilia": self.directions} | {
            name: getattr(self, name) for name in ("stroke_deg", "frequencies", "beats")
        }
        each: dict[str, Any] = {name: one[kept] for name, one in values.items() if one is not None}
        return replace(self, latitudes_deg=(-90, 90), **each)

    def cell_numbers(self, cell_um: float | None) -> Array | None:
        """Each cilium's cell, from 0. Cells are the patches around evenly spread points, each of the area cell_um²."""
        from scipy.spatial import KDTree

        if cell_um is None:
            return None
        count = int(np.clip(round(4 * np.pi * (self.radius_um / cell_um) ** 2), 1, 100 * MAX_CILIA))
        return np.unique(KDTree(evenly_spread(count, [-90, 90])).query(self.directions)[1], return_inverse=True)[1]

    @cached_property
    def _gaps_um(self) -> Array:
        from scipy.spatial import KDTree

        return KDTree(self.bases).query(self.bases, 2)[0][:, 1]

    @property
    def nearest_um(self) -> float:
        """The median distance to the nearest neighbour."""
        return float(np.median(self._gaps_um)) if self.count > 1 else self.radius_um

    @property
    def is_ring(self) -> bool:
        """Whether the cilia form a single row around the axis."""
        return bool(self.radius_um * self.polar_angles.std() < 0.2 * self.nearest_um)

    @property
    def middle_radius_um(self) -> float:
        """Of the circle of latitude through the middle of the cilia."""
        return self.radius_um * float(np.sin(np.median(self.polar_angles)))

    @property
    def mean_stroke_deg(self) -> float:
        return float(np.degrees(np.angle(np.exp(1j * np.radians(self.stroke_deg)).mean())))

    @cached_property
    def frames(self) -> Array:
        """Each cilium's own axes as the columns of (N, 3, 3): x to the side, y along the stroke, z along the normal."""
        rearward = direction_at(-self.polar_angles, self.azimuths)
        eastward, turns = np.cross(self.directions, rearward), np.radians(self.stroke_deg)[:, None]
        strokes = np.cos(turns) * rearward + np.sin(turns) * eastward
        return np.stack([np.cross(strokes, self.directions), strokes, self.directions], axis=-1)
