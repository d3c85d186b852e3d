"""The points at which a flow is sampled: a user's own, sites across the cilia, and a box around them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere, evenly_spread

if TYPE_CHECKING:
    from metachron.stokes.surface import Surface

MAX_POINTS = 10**6
_FARTHEST_UM = 1e8
_ON_SURFACE_UM = 1e-6  # rounding may put a point on the surface this far inside it
_SITES = 144
# Two Fibonacci numbers, whose lattice covers a box evenly. The first is prime, so that each site stands in another
# place relative to the cilia of a regular carpet.
_SITES_IN_A_BOX, _SITE_STEP = 233, 144


def checked_points(caller: str, points_um: ArrayLike, surface: "Surface") -> Array:
    try:
        points = np.atleast_2d(np.array(points_um, dtype=float))
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 3 or not len(points) or not np.all(np.abs(points) < _FARTHEST_UM):
        raise InputError(f"{caller}: each point needs a row of three finite numbers: x, y and z in µm. Correct them.")
    if len(points) > MAX_POINTS:
        raise InputError(f"{caller}: {len(points):,} points are over the limit of {MAX_POINTS:,}. Take fewer at once.")
    heights = surface.distance_and_normal(points)[0]
    if heights.min() < -_ON_SURFACE_UM:
        raise InputError(
            f"{caller}: point {heights.argmin() + 1} lies {-heights.min():.3g} µm inside {surface.name}, where there "
            "is no fluid. Move it out, or leave it out."
        )
    return points


@dataclass(frozen=True, eq=False)
class Sites:
    """Points on the surface, with its `normals` there and two named `axes` along it. All are (sites, 3).

    Tracers from the sites that are `drawn` show well from the side. If they are a `sample` of more places, a mean over
    them has an error.
    """

    points: Array
    normals: Array
    axes: dict[str, Array]
    drawn: Array
    sample: bool = True

    def at(self, heights_um: Array) -> Array:
        """(heights, sites, 3)"""
        return self.points + heights_um[:, None, None] * self.normals

    def components(self, name: str, velocities: Array) -> dict[str, Array]:
        """(..., sites) by the names of their result columns, from velocities (..., sites, 3)."""
        return {f"{name}_{axis}_um_per_s": np.sum(velocities * along, axis=-1) for axis, along in self.axes.items()}

    def sampling_error(self, values: Array) -> Array:
        """Of the mean of values (..., sites). It is taken from the differences between successive sites, so that a
        smooth change, such as that with latitude, does not count."""
        if not self.sample:
            return np.zeros(values.shape[:-1])
        return np.sqrt(np.mean(np.diff(values) ** 2, axis=-1) / 2 / len(self.points))


def sites_of(placement: Placement) -> Sites:
    """They cover a periodic box or a sphere evenly. An open tissue or a chain has them at some of its bases."""
    if isinstance(placement, Sphere):
        even = Sphere(1e3, evenly_spread(_SITES, [-90, 90]) * [-1, 1, 1])  # mirrored, to be unlike the cilia's spiral
        axes = {"rearward": even.frames[:, :, 1], "eastward": -even.frames[:, :, 0]}
        drawn = np.argmax(even.directions @ np.array([[0, 0.7, 0.7], [0, 1, 0.1], [0, -1, 0.4]]).T, axis=0)
        return Sites(placement.radius_um * even.directions, even.directions, axes, drawn)
    if placement.area_um2:
        shares = (np.outer(np.arange(_SITES_IN_A_BOX), [1, _SITE_STEP]) + 0.5) / _SITES_IN_A_BOX % 1
        points = np.pad(shares @ placement.periods_um, ((0, 0), (0, 1)))
    else:
        points = placement.bases[np.unique(np.linspace(0, placement.count - 1, _SITES).astype(int))]
    x, y, z = np.tile(np.eye(3)[:, None], (1, len(points), 1))
    drawn = np.unique(len(points) * np.arange(1, 4) // 4)
    return Sites(points, z, {"x": x, "y": y}, drawn, sample=bool(placement.area_um2) or len(points) < placement.count)


def box_around(placement: Placement, length_um: float) -> Array:
    """The lowest and the highest corner of a box that shows the cilia and the fluid near them."""
    if isinstance(placement, Sphere):
        return (1.4 * placement.radius_um + 1.8 * length_um) * np.array([[-1.0] * 3, [1.0] * 3])
    margin = placement.nearest_um / 2 if placement.area_um2 else 2 * length_um
    lowest, highest = placement.bases.min(axis=0) - margin, placement.bases.max(axis=0) + margin
    lowest[2], highest[2] = 0 if placement.wall else -1.5 * length_um, 2.5 * length_um
    return np.array([lowest, highest])
