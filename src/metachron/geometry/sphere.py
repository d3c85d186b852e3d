"""Cilia on a sphere whose centre is the origin and whose front pole lies along +z."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from metachron.base.arrays import Array, unit
from metachron.base.values import Positive, check
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.globe import MAX_CILIA, CiliumCount, Globe, Latitudes, direction_at, given_points

if TYPE_CHECKING:
    from metachron.geometry.body.shape import Shape

_OTHER_SPIRALS = np.array([[-1, -1, 1], [1, -1, 1]])  # the factors on x, y and z of each base
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def evenly_spread(count: int, latitudes_deg: list[float]) -> Array:
    """The directions of a golden-angle spiral over a band. A band with no room for two rows is one even ring."""
    rear, front = np.radians(sorted(latitudes_deg))
    spacing = np.sqrt(2 * np.pi * (np.sin(front) - np.sin(rear)) / count)
    numbers = np.arange(count)
    if front - rear <= spacing:
        return direction_at(np.full(count, (front + rear) / 2), 2 * np.pi * numbers / count)
    heights = np.sin(front) + (np.sin(rear) - np.sin(front)) * (numbers + 0.5) / count  # equal areas
    return direction_at(np.arcsin(heights), GOLDEN_ANGLE * numbers)


@dataclass(frozen=True, eq=False)
class Sphere(Globe):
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius_um", check("sphere.radius_um", self.radius_um, Positive))
        latitudes = check("sphere.latitudes_deg", self.latitudes_deg, Latitudes)
        if not np.iterable(self.cilia):
            directions = evenly_spread(check("sphere.cilia", self.cilia, CiliumCount), latitudes)
        elif sorted(latitudes) != [-90, 90]:
            raise InputError("Sphere: latitudes_deg spreads a number of cilia, but their bases are given. Remove one.")
        elif (points := given_points("Sphere", self.cilia)).any(axis=1).all():
            directions = unit(points)
        else:
            raise InputError("Sphere: a base lies at the centre, so it has no direction. Leave it out of `cilia`.")
        object.__setattr__(self, "directions", directions)
        self._check_cilia()

    def __repr__(self) -> str:
        return f"<Sphere: {self.count:,} cilia on a radius of {self.radius_um:g} µm, {'free' if self.free else 'held'}>"

    @cached_property
    def bases(self) -> Array:
        """Each cilium's base in µm, (N, 3)."""
        return self.radius_um * self.directions

    @property
    def normals(self) -> Array:
        return self.directions

    on_unit_sphere = normals

    @property
    def rearward(self) -> Array:
        return direction_at(-self.polar_angles, self.azimuths)

    @cached_property
    def polar_angles(self) -> Array:
        """In radians from the front pole."""
        x, y, z = self.directions.T
        return np.arctan2(np.hypot(x, y), z)

    @property
    def meridian_radius_um(self) -> float:
        return self.radius_um

    def circle_radii_um(self, polar_angles: Array) -> Array:
        return self.radius_um * np.sin(polar_angles)

    @property
    def smooth_shape(self) -> "Shape":
        from metachron.geometry.body.round_shapes import ellipsoid

        return ellipsoid((self.radius_um,) * 3)

    @property
    def in_words(self) -> str:
        return f"sphere with a radius of {self.radius_um:g} µm"

    def _at(self, bases: Array, **values: Any) -> "Sphere":
        return replace(self, cilia=bases, latitudes_deg=(-90, 90), **values)

    def other_bases(self) -> Iterator[Array]:
        """The spiral is not quite symmetric. These are the spiral turned half way round, and its mirror image."""
        if not (np.iterable(self.cilia) or self.is_ring):
            yield from self.bases * _OTHER_SPIRALS[:, None]

    def _cell_centres(self, cell_um: float) -> Array:
        count = int(np.clip(round(4 * np.pi * (self.radius_um / cell_um) ** 2), 1, 100 * MAX_CILIA))
        return self.radius_um * evenly_spread(count, [-90, 90])
