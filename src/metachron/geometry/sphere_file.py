"""The bases of a sphere's cilia, from a table."""

import re
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.tabular import Sheet, SheetOptions, Table
from metachron.geometry.sphere import MAX_CILIA, Sphere, direction_at
from metachron.geometry.table.frequencies import in_omega0

_ANGLES = ("latitude_deg", "longitude_deg")
_LAYOUTS = (_ANGLES, ("x_um", "y_um", "z_um"), ("x", "y", "z"))
_OPTIONAL = ("stroke_deg", "frequency_hz")
_LOOKS_WANTED = re.compile("stroke|angle|direction|orientation|freq|cbf|hz")
_ROUNDNESS = 0.1  # the most by which the distances of points from the origin may differ from their median


def _from_angles(table: Table, account: Account) -> Array:
    latitudes, longitudes = map(table.numbers, _ANGLES)
    table.refuse(np.abs(latitudes) > 90, "latitude_deg should lie from -90 at the rear to 90 at the front")
    table.refuse(np.abs(longitudes) > 360, "longitude_deg should lie from -360 to 360")
    if len(latitudes) > 8 and np.abs(latitudes).max() <= np.pi / 2 and np.abs(longitudes).max() <= 2 * np.pi:
        account.warn("all angles are so small that they may be radians. They were read as degrees.")
    account.taken.append("bases at latitude_deg and longitude_deg, with 90° at the front")
    return direction_at(np.radians(latitudes), np.radians(longitudes))


def _from_points(table: Table, names: tuple[str, ...], radius_um: float, account: Account) -> Array:
    points = np.column_stack([table.numbers(name) for name in names])
    distances = np.linalg.norm(points, axis=1)
    typical = float(np.median(distances))
    if len(points) > 3:  # a body far from the origin has all its points at about the same distance too
        centre = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), distances**2)[0][:3]
        is_solid = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[2] > 0.1 * np.ptp(points, axis=0).max()
        if is_solid and np.linalg.norm(centre) > 0.5 * typical:
            raise InputError(f"{account.path}: the points do not surround the origin, so subtract the body's centre.")
    table.refuse(
        ~(np.abs(distances - typical) < _ROUNDNESS * typical),
        "it does not lie on a sphere about the origin with the others (subtract the body's centre from all points)",
    )
    if names[0] == "x_um" and abs(typical / radius_um - 1) > _ROUNDNESS:
        account.warn(f"the points lie {typical:.3g} µm from the centre, but were put on a sphere of {radius_um:g} µm.")
    account.taken.append(f"bases in the directions of {', '.join(names)}, with the front along +z")
    return points


@checked
def read_sphere(
    path: str | Path, radius_um: Positive, *, free: bool = True, frequency_hz: Positive | None = None
) -> Sphere:
    """A `Sphere` with a cilium for each row of a table.

    The columns are `latitude_deg` and `longitude_deg`, or `x`, `y` and `z` from the centre in any unit. The columns
    `stroke_deg` and `frequency_hz` are optional. The argument `frequency_hz` is that of ω0; by default it is the
    table's mean. Either way, a `Carpet` lets the cilia beat at the table's frequencies.
    """
    path = Path(path)
    sheet = Sheet.read(path, SheetOptions(MAX_CILIA + 100, f"A sphere takes at most {MAX_CILIA:,} cilia"))
    names = next((names for names in _LAYOUTS if sheet.header(*names) is not None), None)
    if names is None:
        raise InputError(f"{path}: no header names latitude_deg and longitude_deg, or x, y and z. Add or correct it.")
    optional = [name for name in _OPTIONAL if sheet.header(*names, name) is not None]
    table = sheet.table([*names, *optional])
    account = Account(path, [f"{len(table.rows):,} cilia"])
    account.unread += [name for name in table.names if name and name not in (*names, *optional)]
    if doubtful := [name for name in account.unread if _LOOKS_WANTED.search(name)]:
        raise InputError(
            f"{path}: the column {doubtful[0]!r} may hold strokes or frequencies, but its meaning or unit is not "
            "known. Name it stroke_deg or frequency_hz, or remove it."
        )
    directions = _from_angles(table, account) if names == _ANGLES else _from_points(table, names, radius_um, account)
    strokes, frequencies = np.zeros(len(directions)), np.ones(len(directions))
    if "stroke_deg" in optional:
        strokes = table.numbers("stroke_deg")
        account.taken.append("strokes from stroke_deg, anticlockwise from the rearward meridian")
    else:
        account.defaults.append("strokes along the meridians")
    if "frequency_hz" in optional:
        hertz = table.numbers("frequency_hz")
        table.refuse(hertz <= 0, "frequency_hz should be positive")
        frequencies, frequency_hz = in_omega0(hertz, frequency_hz, account)
        account.taken.append(f"frequencies of {hertz.min():.3g} to {hertz.max():.3g} Hz from frequency_hz")
    else:
        account.defaults.append("one frequency")
    try:
        return Sphere(
            radius_um, directions, strokes, free, frequencies=frequencies, frequency_hz=frequency_hz, account=account
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
