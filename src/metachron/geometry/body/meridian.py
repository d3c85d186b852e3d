"""Latitude and longitude on a shape. The latitude runs evenly with the distance along its mean meridian."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from metachron.base.arrays import Array, unit
from metachron.geometry.body.shape import Shape, vector_areas

_ANGLES = np.linspace(0, np.pi, 181)
_AROUND = 2 * np.pi * (np.arange(24) + 0.5) / 24
_BISECTIONS, _BEND_DEGREE = 22, 3
_HIDDEN = 0.03  # the share of the surface that may face the centre


@dataclass(frozen=True, eq=False)
class Meridian:
    """Seen from the centre of the `shape`, after it is straightened and stretched to equal width and length, each
    point of it lies at some angle from the front.

    The mean meridian is the mean of the surface's points at each such angle."""

    shape: Shape

    @cached_property
    def _centreline(self) -> Array:
        """The coefficients (powers of z, 3) of the surface's mean x and y at each z. A symmetric shape has none."""
        centres, areas = self.shape.triangles.mean(axis=1), np.linalg.norm(vector_areas(self.shape.triangles), axis=1)
        offsets = centres * [1, 1, 0] * (not self.shape.is_symmetric)
        return polynomial.polyfit(centres[:, 2], offsets, _BEND_DEGREE, w=areas**0.5)

    def _bend(self, points_um: Array) -> Array:
        return polynomial.polyval(points_um[:, 2].clip(*self.shape.corners_um[:, 2]), self._centreline).T

    def straightened(self, points_um: Array) -> Array:
        """Each section is shifted sideways onto the z axis."""
        return points_um - self._bend(points_um)

    @cached_property
    def is_ambiguous(self) -> bool:
        """Whether many rays from the centre meet the straightened surface more than once, as in a cup."""
        corners = self.straightened(self.shape.triangles.reshape(-1, 3)).reshape(-1, 3, 3)
        areas = vector_areas(corners)
        is_hidden = np.sum(corners[:, 0] * areas, axis=1) < 0
        return bool(np.average(is_hidden, weights=np.linalg.norm(areas, axis=1)) > _HIDDEN)

    @cached_property
    def _stretch(self) -> Array:
        width, depth, length = np.ptp(self.straightened(self.shape.vertices), axis=0) / 2
        return np.array([(width * depth) ** 0.5] * 2 + [length])

    def _along_rays(self, angles: Array, azimuths: Array) -> Array:
        """The points of the surface in these directions, by bisection."""
        rays = self._stretch * np.column_stack(
            [np.sin(angles) * np.cos(azimuths), np.sin(angles) * np.sin(azimuths), np.cos(angles)]
        )
        rays, inner, outer = unit(rays), np.zeros((len(rays), 1)), np.full((len(rays), 1), 1.01 * self.shape.radius_um)
        for _ in range(_BISECTIONS):
            middle = (inner + outer) / 2
            is_outside = self.shape.nearest(middle * rays + self._bend(middle * rays))[0][:, None] > 0
            inner, outer = np.where(is_outside, inner, middle), np.where(is_outside, middle, outer)
        return outer * rays + self._bend(outer * rays)

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        """At each of the _ANGLES, the distance from the axis and that from the front pole along the meridian."""
        points = self._along_rays(np.repeat(_ANGLES, len(_AROUND)), np.tile(_AROUND, len(_ANGLES)))
        points = self.straightened(points).reshape(len(_ANGLES), -1, 3)
        radii, heights = np.linalg.norm(points[..., :2], axis=-1).mean(axis=1), points[..., 2].mean(axis=1)
        return radii, np.append(0, np.cumsum(np.hypot(np.diff(radii), np.diff(heights))))

    @property
    def radius_um(self) -> float:
        """That of the sphere whose meridian is as long."""
        return float(self._profile[1][-1] / np.pi)

    def polar_angles(self, points_um: Array) -> Array:
        """From 0 at the front to π at the rear."""
        x, y, z = (self.straightened(points_um) / self._stretch).T
        return np.interp(np.arctan2(np.hypot(x, y), z), _ANGLES, self._profile[1]) / self.radius_um

    def circle_radii_um(self, polar_angles: Array) -> Array:
        return np.interp(polar_angles * self.radius_um, self._profile[1], self._profile[0])

    def on_unit_sphere(self, polar_angles: Array, azimuths: Array) -> Array:
        """By Mercator's map, in which the distance along the meridian is counted in local radii."""
        radii, along = (values[1:-1] for values in self._profile)
        isothermal = np.cumsum(np.gradient(along) / radii)
        isothermal -= np.interp(self.radius_um * np.pi / 2, along, isothermal)
        here = np.interp(polar_angles * self.radius_um, along, isothermal).clip(-6, 6)
        return np.column_stack([np.cos(azimuths), np.sin(azimuths), -np.sinh(here)]) / np.cosh(here)[:, None]

    def points_at(self, polar_angles: Array, azimuths: Array) -> Array:
        return self._along_rays(np.interp(polar_angles * self.radius_um, self._profile[1], _ANGLES), azimuths)

    def ring(self, polar_angle: float, count: int) -> Array:
        """So many points, evenly spaced around one latitude."""
        azimuths = np.linspace(0, 2 * np.pi, 121)
        loop = self.points_at(np.full(len(azimuths), polar_angle), azimuths)
        lengths = np.append(0, np.cumsum(np.linalg.norm(np.diff(loop, axis=0), axis=1)))
        return self.points_at(
            np.full(count, polar_angle), np.interp(lengths[-1] * np.arange(count) / count, lengths, azimuths)
        )
