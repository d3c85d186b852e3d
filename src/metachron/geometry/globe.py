"""What the cilia on any body have in common: a latitude and a longitude, and strokes that run towards the rear."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array
from metachron.base.values import Positive, check, one_each
from metachron.errors import InputError
from metachron.geometry.kinds import checked_kinds
from metachron.geometry.tissue import CLOSEST_UM

if TYPE_CHECKING:
    from metachron.files.account import Account
    from metachron.geometry.body.shape import Shape

MAX_CILIA = 20_000
CiliumCount = Annotated[int, Field(ge=1, le=MAX_CILIA)]
Latitudes = Annotated[list[Annotated[float, Field(ge=-90, le=90)]], Field(min_length=2, max_length=2)]


def direction_at(latitudes: Array, longitudes: Array) -> Array:
    """Unit vectors, from angles in radians."""
    across = np.cos(latitudes)
    return np.column_stack([across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)])


def lie_along_x(bases: Array) -> bool:
    """A body is drawn in the plane x = 0, unless it has a few flagella that lie in the plane y = 0 instead."""
    return len(bases) <= 4 and bool(np.abs(bases[:, 0]).max() > np.abs(bases[:, 1]).max())


def drawn_sites(normals: Array, bases: Array) -> Array:
    """Three of the points with these normals, which lie near the plane that is drawn."""
    wanted = np.array([[0, 0.7, 0.7], [0, 1, 0.1], [0, -1, 0.4]])
    return np.argmax(normals @ wanted[:, [1, 0, 2] if lie_along_x(bases) else [0, 1, 2]].T, axis=0)


def given_points(caller: str, values: Any) -> Array:
    try:
        points = np.array(values, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 3 or not np.isfinite(points).all():
        raise InputError(f"{caller}: cilia should be a number, or a row of three finite numbers for each base.")
    if not 1 <= len(points) <= MAX_CILIA:
        raise InputError(f"A {caller.lower()} takes 1 to {MAX_CILIA:,} cilia, not {len(points):,}. Take fewer.")
    return points


class Globe(ABC):
    """A `Sphere` or a `Body`. Its centre is the origin, and its front lies along +z."""

    stroke_deg: Any
    free: bool
    frequencies: Any
    beats: Any
    frequency_hz: float | None
    account: "Account | None"

    wall = False  # as a Tissue says whether it has a flat one
    periodic = False
    periods_um = None

    @property
    @abstractmethod
    def bases(self) -> Array: ...

    @property
    @abstractmethod
    def normals(self) -> Array: ...

    @property
    @abstractmethod
    def rearward(self) -> Array:
        """The unit vector along the surface towards the rear, at each base."""

    @property
    @abstractmethod
    def polar_angles(self) -> Array: ...

    @property
    @abstractmethod
    def meridian_radius_um(self) -> float:
        """The length of the meridian over π."""

    @abstractmethod
    def circle_radii_um(self, polar_angles: Array) -> Array:
        """Of the circles of latitude."""

    @property
    @abstractmethod
    def on_unit_sphere(self) -> Array:
        """The bases in a map onto the unit sphere that keeps angles, and so keeps who is whose neighbour."""

    @property
    @abstractmethod
    def smooth_shape(self) -> "Shape": ...

    @property
    @abstractmethod
    def in_words(self) -> str:
        """The shape, such as "sphere with a radius of 50 µm"."""

    @abstractmethod
    def _at(self, bases: Array, **values: Any) -> Self:
        """With cilia at these bases, which have these values."""

    @abstractmethod
    def other_bases(self) -> Iterator[Array]:
        """Those that we could as well have chosen. There are none if the user chose, or for an even ring."""

    @abstractmethod
    def _cell_centres(self, cell_um: float) -> Array: ...

    def _check_cilia(self) -> None:
        caller = type(self).__name__
        if not isinstance(self.free, bool | np.bool_):
            raise InputError(f"{caller}: free should be True or False, not {self.free!r}. Give one of the two.")
        frequencies = self.frequencies(self.latitude_deg) if callable(self.frequencies) else self.frequencies
        vars(self).update(
            stroke_deg=one_each(f"{caller}: stroke_deg", self.stroke_deg, self.count, or_one=True),
            frequency_hz=check(f"{caller}: frequency_hz", self.frequency_hz, Positive | None),
            **checked_kinds(f"{caller}: ", frequencies, self.beats, self.count),
        )
        if self.count > 1 and self._gaps_um.min() < CLOSEST_UM:
            raise InputError(
                f"{caller}: the base of cilium {self._gaps_um.argmin() + 1} is {self._gaps_um.min():.2g} µm from "
                "another, so they coincide. Remove a repeated base, take fewer cilia, or check that sizes are in µm."
            )

    @property
    def count(self) -> int:
        """The number of cilia."""
        return len(self.bases)

    @property
    def positions(self) -> Array:
        return self.bases

    @cached_property
    def azimuths(self) -> Array:
        """In radians, anticlockwise from +x as seen from the front."""
        return np.arctan2(self.bases[:, 1], self.bases[:, 0])

    @property
    def latitude_deg(self) -> Array:
        """The latitude of each base."""
        return 90 - np.degrees(self.polar_angles)

    @property
    def place_columns(self) -> dict[str, Array]:
        """Where each base lies, as result tables and plots take it."""
        return {"latitude_deg": self.latitude_deg, "longitude_deg": np.degrees(self.azimuths)}

    def like(self, bases: Array, models: Array) -> Self:
        """With cilia at these bases. Each has the stroke, the frequency and the beat of the present one in `models`."""
        values = {name: getattr(self, name) for name in ("stroke_deg", "frequencies", "beats")}
        return self._at(bases, **{name: one[models] for name, one in values.items() if one is not None})

    def part(self, kept: Array) -> Self:
        """With only the cilia that are `kept`."""
        return self.like(self.bases[kept], kept)

    def cell_numbers(self, cell_um: float | None) -> Array | None:
        """Each cilium's cell, from 0. Cells are the patches around evenly spread points, each of the area cell_um²."""
        from scipy.spatial import KDTree

        if cell_um is None:
            return None
        return np.unique(KDTree(self._cell_centres(cell_um)).query(self.bases)[1], return_inverse=True)[1]

    @cached_property
    def _gaps_um(self) -> Array:
        from scipy.spatial import KDTree

        return KDTree(self.bases).query(self.bases, 2)[0][:, 1]

    @property
    def nearest_um(self) -> float:
        """The median distance to the nearest neighbour."""
        return float(np.median(self._gaps_um)) if self.count > 1 else self.meridian_radius_um

    @property
    def is_ring(self) -> bool:
        """Whether the cilia form a single row around the axis."""
        return bool(self.meridian_radius_um * self.polar_angles.std() < 0.2 * self.nearest_um)

    @property
    def middle_radius_um(self) -> float:
        """Of the circle of latitude through the middle of the cilia."""
        return float(self.circle_radii_um(np.median(self.polar_angles)))

    @property
    def mean_stroke_deg(self) -> float:
        return float(np.degrees(np.angle(np.exp(1j * np.radians(self.stroke_deg)).mean())))

    @cached_property
    def frames(self) -> Array:
        """Each cilium's own axes as the columns of (N, 3, 3): x to the side, y along the stroke, z along the normal."""
        eastward, turns = np.cross(self.normals, self.rearward), np.radians(self.stroke_deg)[:, None]
        strokes = np.cos(turns) * self.rearward + np.sin(turns) * eastward
        return np.stack([np.cross(strokes, self.normals), strokes, self.normals], axis=-1)
