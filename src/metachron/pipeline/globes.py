"""The sphere or the body of a config. Imports are local, so that a flat tissue does not depend on their code."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from metachron.base.arrays import Array
from metachron.files.account import Account
from metachron.geometry.sphere import Sphere
from metachron.pipeline import build
from metachron.pipeline.places import arguments_for, user_path

if TYPE_CHECKING:
    from metachron.geometry.body.body import Body
    from metachron.geometry.body.shape import Shape
    from metachron.pipeline.config import Config

_LARGER = 1.25  # the factor on the size in the check `size`, at the same spacing of the cilia
_OTHER = 1.3  # and that on body.resolution in the check `resolution`


@lru_cache(maxsize=4)
def _of_outline(outline_um: tuple[tuple[float, ...], ...]) -> tuple["Shape", Account]:
    from metachron.geometry.body.body import smooth_shape_of

    account = Account(Path("body.outline_um"))
    return smooth_shape_of(list(map(list, outline_um)), None, account), account


def shape(config: "Config") -> tuple["Shape", Account | None]:
    """The body's, and what was done to its surface."""
    from metachron.geometry.body.mesh_file import read_shape
    from metachron.geometry.body.round_shapes import ellipsoid

    keys = config.body
    if keys.path:
        return read_shape(**arguments_for(read_shape, keys))
    if keys.outline_um:
        return _of_outline(tuple(map(tuple, keys.outline_um)))
    return ellipsoid(tuple(keys.semi_axes_um or ())), None


def table_on_globe(config: "Config", frequency_hz: float | None) -> "Sphere | Body":
    """The cilia of sphere.path or body.cilia_path. `frequency_hz` is that of ω0, or None for the table's own."""
    if build.globe_name(config) == "sphere":
        from metachron.geometry.sphere_file import read_sphere

        arguments = arguments_for(read_sphere, config.tissue) | arguments_for(read_sphere, config.sphere)
        return read_sphere(frequency_hz=frequency_hz, **arguments)
    from metachron.geometry.body.bases_file import read_bases

    keys = config.body
    arguments = arguments_for(read_bases, config.tissue) | {"path": user_path(keys.cilia_path or "")}
    return read_bases(shape=shape(config)[0], frequency_hz=frequency_hz, free=keys.free, **arguments)


def _sphere(config: "Config", size: float, cilia: int | None) -> Sphere:
    keys = config.sphere
    return Sphere(size * (keys.radius_um or 0), cilia or keys.cilia, free=keys.free, latitudes_deg=keys.latitudes_deg)


def _body(config: "Config", size: float, cilia: int | None) -> "Body":
    from metachron.geometry.body.body import Body

    keys, own = config.body, shape(config)[0]
    rows, given = keys.rows and round(size * keys.rows), cilia or keys.cilia
    if isinstance(given, list):
        bases: Any = own.from_given_axes(np.array(given))
    else:
        bases = rows * round(given / rows) if rows and cilia else given
    return Body(own.scaled(size) if cilia else own, bases, free=keys.free, latitudes_deg=keys.latitudes_deg, rows=rows)


def configured(config: "Config", check: str) -> "Sphere | Body":
    """As a `check` varies it."""
    keys, make = (config.sphere, _sphere) if build.globe_name(config) == "sphere" else (config.body, _body)
    found: Any = (
        table_on_globe(config, config.beat.frequency_hz) if build.table_of_cilia(config) else make(config, 1, None)
    )
    if check == "size":
        found = make(config, _LARGER, round(found.count * _LARGER ** (1 if found.is_ring else 2)))
    changes = {
        "stroke_deg": found.stroke_deg + keys.stroke_deg,
        "frequencies": found.frequencies * (1 + keys.frequency_gradient * found.latitude_deg / 180),
    }
    if keys is config.body:
        changes["resolution"] = other_resolution(keys.resolution) if check == "resolution" else keys.resolution
    return replace(found, **changes)


def other_resolution(resolution: float) -> float:
    """A coarser one if there is one. That is cheaper, and its change exceeds the error."""
    return resolution / _OTHER if resolution >= 0.5 * _OTHER else resolution * _OTHER


def mouth(config: "Config") -> tuple[Array, Array | None]:
    """Its centre in µm and any normal, in the axes of the cilia."""
    centre, normal = (
        np.array(config.mouth.centre),
        None if config.mouth.normal is None else np.array(config.mouth.normal),
    )
    if build.globe_name(config) != "body":
        return centre, normal
    own = shape(config)[0]
    return own.from_given_axes(centre), None if normal is None else own.matrix @ normal
