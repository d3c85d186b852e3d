"""Cilia on a rigid body of any shape, whose centre is the origin and whose front lies along +z."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array, unit
from metachron.base.values import Positive, check
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.body.options import Bands, Outline, Resolution, RowCount, SemiAxes
from metachron.geometry.body.remeshing import TOO_THIN, closed_mesh, remeshed
from metachron.geometry.body.round_shapes import ellipsoid, revolution, shift_to_centre
from metachron.geometry.body.seeding import Band, meridian_of, seeded
from metachron.geometry.body.shape import Shape
from metachron.geometry.globe import MAX_CILIA, CiliumCount, Globe, given_points

_SMALLEST_UM, _LARGEST_UM = 0.5, 2e4
_THINNEST = 0.015  # the volume over the area to the power 3/2. A sphere has 0.094.
_FAR_OFF, _OFF = 0.25, 0.03  # in radii of the body: the distances of a given base that are refused, and warned of


def require_possible_size(length_um: float, where: object) -> None:
    if not _SMALLEST_UM <= length_um <= _LARGEST_UM:
        raise InputError(
            f"{where}: the body is {length_um:.3g} µm long, but must be {_SMALLEST_UM:g} µm to {_LARGEST_UM / 1e3:g} "
            "mm. Check its unit, which body.um_per_unit gives for a mesh."
        )


def smooth_shape_of(given: Any, smoothing_um: float | None, account: Account) -> Shape:
    """From semi-axes, an outline or a mesh."""
    if hasattr(given, "faces"):
        mesh = closed_mesh(given, account)
        require_possible_size(float(mesh.extents.max()), account.path)
        centre = shift_to_centre(mesh.triangles, account)
        return replace(remeshed(mesh.apply_translation(-centre), smoothing_um, account), origin_um=centre)
    if np.iterable(given) and len(given) and all(np.ndim(row) for row in given):  # type: ignore[arg-type]
        return revolution(np.array(check("body.outline_um", given, Outline)), account)
    return ellipsoid(tuple(check("body.semi_axes_um", given, SemiAxes)))


def rearward_at(points_um: Array, normals: Array) -> Array:
    """Along the surface and away from the front. Where the surface is level, that is away from the axis."""
    outward = unit(points_um * [1, 1, 0] + [1e-9, 0, 0])
    wanted = 0.1 * normals[:, 2:] ** 7 * outward - [0, 0, 1]
    return unit(wanted - normals * np.sum(wanted * normals, axis=1, keepdims=True))


@dataclass(frozen=True, eq=False)
class Body(Globe):
    """A rigid body of any shape with cilia. Whatever takes a `Sphere` takes a `Body`, and it has the same conventions.

    The `shape` is in µm, with its front along +z. It is three semi-axes of an ellipsoid; or rows (z, radius) from pole
    to pole, of a surface of revolution; or a closed `trimesh.Trimesh`, which is smoothed over `smoothing_um` and
    meshed anew. A shape that is off centre is moved to the origin, with any bases that are given. `cilia` is a number,
    or the bases (N, 3), which are moved to the nearest points of the surface. A number is spread evenly between two
    `latitudes_deg`, or over a list of such bands; or along so many `rows`, which follow the meridians. The latitude
    runs evenly along the meridian, from 90 at the front to −90. `resolution` scales the number of nodes along the
    surface in the Stokes solve. The other arguments are those of a `Sphere`.
    """

    shape: Any = field(repr=False)
    cilia: Any
    stroke_deg: Any = 0.0
    free: bool = True
    frequencies: Any = field(default=1.0, kw_only=True)
    beats: Any = field(default=None, kw_only=True)
    latitudes_deg: Any = field(default=(-90.0, 90.0), kw_only=True)
    rows: int | None = field(default=None, kw_only=True)
    smoothing_um: float | None = field(default=None, kw_only=True)
    resolution: float = field(default=1.0, kw_only=True)
    frequency_hz: float | None = field(default=None, kw_only=True)
    account: Account | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        vars(self).update(
            rows=check("body.rows", self.rows, RowCount | None),
            resolution=check("body.resolution", self.resolution, Resolution),
        )
        is_given = np.iterable(self.cilia)
        cilia: Any = given_points("Body", self.cilia) if is_given else check("body.cilia", self.cilia, CiliumCount)
        if is_given and (self.rows or self._bands != ((0, np.pi),)):
            raise InputError(
                "Body: latitudes_deg and rows spread a number of cilia, but their bases are given. Remove one."
            )
        if not isinstance(self.shape, Shape):
            account = self.account or Account(Path("The body"))
            shape = smooth_shape_of(self.shape, check("body.smoothing_um", self.smoothing_um, Positive | None), account)
            cilia = shape.from_given_axes(cilia) if is_given else cilia
            vars(self).update(shape=shape, account=account if account.taken else None)
        require_possible_size(float(np.ptp(self.shape.corners_um, axis=0).max()), "body")
        if self.shape.volume_um3 < _THINNEST * self.shape.area_um2**1.5:
            raise InputError(f"body: it is too thin or too flat for the Stokes solve on its surface. {TOO_THIN}.")
        bases, normals = self.shape.projected(cilia if is_given else seeded(self.shape, cilia, self._bands, self.rows))
        if is_given:
            self._check_moves(np.linalg.norm(bases - cilia, axis=1))
        vars(self).update(cilia=bases if is_given else cilia, _bases=bases, _normals=normals)
        self._check_cilia()
        if meridian_of(self.shape).is_ambiguous:
            warnings.warn(
                "body: parts of its surface face its centre, as in a cup or a hook, so their latitudes are ambiguous. "
                "Rows, bands, imposed waves and the measured wave are unreliable there. Give the bases in a table.",
                stacklevel=3,
            )

    def _check_moves(self, moves_um: Array) -> None:
        size_um, text = (
            self.shape.volume_um3 ** (1 / 3),
            f"base {moves_um.argmax() + 1} lies {moves_um.max():.2g} µm from the surface",
        )
        if moves_um.max() > _FAR_OFF * size_um + self.shape.tolerance_um:
            raise InputError(f"Body: {text}. Give the bases in the same unit and axes as the shape.")
        if moves_um.max() > _OFF * size_um + self.shape.tolerance_um:
            warnings.warn(f"Body: {text}, and was moved onto it.", stacklevel=4)

    def __repr__(self) -> str:
        return f"<Body: {self.count:,} cilia on a {'free' if self.free else 'held'} {self.in_words}>"

    @property
    def _bands(self) -> tuple[Band, ...]:
        latitudes = np.reshape(check("body.latitudes_deg", self.latitudes_deg, Bands), (-1, 2))
        return tuple(sorted((float(front), float(rear)) for front, rear in np.sort(np.radians(90 - latitudes))))

    @property
    def bases(self) -> Array:
        """Each cilium's base in µm, (N, 3)."""
        return vars(self)["_bases"]

    @property
    def normals(self) -> Array:
        """The surface's outward normal at each base."""
        return vars(self)["_normals"]

    @property
    def rearward(self) -> Array:
        return rearward_at(meridian_of(self.shape).straightened(self.bases), self.normals)

    @cached_property
    def azimuths(self) -> Array:
        """In radians about the body's centreline, anticlockwise from +x as seen from the front."""
        x, y, _ = meridian_of(self.shape).straightened(self.bases).T
        return np.arctan2(y, x)

    @cached_property
    def polar_angles(self) -> Array:
        """From 0 at the front to π at the rear, in proportion to the distance along the meridian."""
        return meridian_of(self.shape).polar_angles(self.bases)

    @property
    def meridian_radius_um(self) -> float:
        return meridian_of(self.shape).radius_um

    def circle_radii_um(self, polar_angles: Array) -> Array:
        return meridian_of(self.shape).circle_radii_um(polar_angles)

    @property
    def on_unit_sphere(self) -> Array:
        return meridian_of(self.shape).on_unit_sphere(self.polar_angles, self.azimuths)

    @property
    def smooth_shape(self) -> Shape:
        return self.shape

    @property
    def in_words(self) -> str:
        return "body of {:.3g} × {:.3g} × {:.3g} µm".format(*np.ptp(self.shape.corners_um, axis=0))

    @property
    def place_columns(self) -> dict[str, Array]:
        return super().place_columns | dict(zip(("x_um", "y_um", "z_um"), self.bases.T, strict=True))

    @cached_property
    def resistance(self) -> Array:
        """(6, 6), over the viscosity: the force and the torque about the origin with which the bare body pushes the
        fluid, for a unit velocity along x, y and z and a unit angular velocity about them."""
        from metachron.stokes.bodies.single_layer import bare_resistance

        return bare_resistance(self.shape, self.resolution)

    def in_own_axes(self, points: ArrayLike) -> Array:
        """Points (..., 3) that are given in the unit and the axes of its outline or its mesh, in µm and in the body's
        own axes. Those differ if the body was moved to the origin, or turned to face along +z."""
        return self.shape.from_given_axes(np.asarray(points, dtype=float))

    def _at(self, bases: Array, **values: Any) -> "Body":
        return replace(self, cilia=bases, latitudes_deg=(-90, 90), rows=None, **values)

    def other_bases(self) -> Iterator[Array]:
        if not (np.iterable(self.cilia) or self.rows or self.is_ring):
            yield from (seeded(self.shape, self.cilia, self._bands, None, seed) for seed in (1, 2))

    def _cell_centres(self, cell_um: float) -> Array:
        return seeded(
            self.shape, int(np.clip(round(self.shape.area_um2 / cell_um**2), 1, MAX_CILIA)), ((0, np.pi),), None
        )
