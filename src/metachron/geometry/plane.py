"""A plane in space with a tissue on it, and the sites on a surface above which flows are sampled."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metachron.base.arrays import Array, are_rotations, integer_grid
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue

SITES = 144
# Two Fibonacci numbers, whose lattice covers a box evenly. The first is prime, so that each site stands in another
# place relative to the cilia of a regular carpet.
_SITES_IN_A_BOX, _SITE_STEP = 233, 144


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


@dataclass(frozen=True, eq=False)
class Plane:
    """The plane along which pumping is measured. It holds the `tissue`, and passes through `origin_um`.

    The columns of the rotation matrix `axes` are the directions in space of the tissue's x, its y and its normal.
    Transport and its direction are given in those axes. The tissue says what else is given: a wall's flux if it has a
    `wall`, which must then be one without slip, and the clearance if it has periods, which the mobility must then have.
    """

    tissue: Tissue
    axes: Any = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    origin_um: Any = (0, 0, 0)

    def __post_init__(self) -> None:
        vars(self).update(axes=np.array(self.axes, dtype=float), origin_um=np.array(self.origin_um, dtype=float))
        if not isinstance(self.tissue, Tissue) or self.origin_um.shape != (3,) or not are_rotations(self.axes[None]):
            raise InputError("Plane: give a Tissue, a 3 × 3 rotation matrix with no mirror, and a point in space.")

    def to_own_axes(self, points_um: Array) -> Array:
        """Points (..., 3) in space as the tissue's x, y and height."""
        return (points_um - self.origin_um) @ self.axes

    def to_space(self, points_um: Array) -> Array:
        """The reverse of `to_own_axes`."""
        return points_um @ self.axes.T + self.origin_um

    def heights(self, points_um: Array) -> Array:
        return points_um @ self.axes[:, 2] - self.origin_um @ self.axes[:, 2]

    def sites(self) -> Sites:
        """They cover a periodic box evenly. An open tissue or a chain has them at some of its bases."""
        tissue = self.tissue
        if tissue.area_um2:
            shares = (np.outer(np.arange(_SITES_IN_A_BOX), [1, _SITE_STEP]) + 0.5) / _SITES_IN_A_BOX % 1
            points = np.pad(shares @ tissue.periods_um, ((0, 0), (0, 1)))
        else:
            points = tissue.bases[np.unique(np.linspace(0, tissue.count - 1, SITES).astype(int))]
        x, y, z = np.tile(self.axes.T[:, None], (1, len(points), 1))
        drawn = np.unique(len(points) * np.arange(1, 4) // 4)
        is_sample = bool(tissue.area_um2) or len(points) < tissue.count
        return Sites(self.to_space(points), z, {"x": x, "y": y}, drawn, is_sample)

    def view_box(self, length_um: float) -> Array:
        tissue = self.tissue
        margin = tissue.nearest_um / 2 if tissue.area_um2 else 2 * length_um
        lowest, highest = tissue.bases.min(axis=0) - margin, tissue.bases.max(axis=0) + margin
        lowest[2], highest[2] = 0 if tissue.wall else -1.5 * length_um, 2.5 * length_um
        corners = self.to_space(integer_grid(*zip(lowest, highest, strict=True)))
        return np.array([corners.min(axis=0), corners.max(axis=0)])
