"""A sphere's cilia from a table. Its header and its rows are read as those of a flat tissue are."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array
from metachron.base.values import Finite, Positive, checked
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.numbers import DecimalMark
from metachron.files.tabular import Sheet
from metachron.geometry.sphere import MAX_CILIA, Sphere
from metachron.geometry.table.columns import Column
from metachron.geometry.table.frequencies import frequency_column, read_frequencies
from metachron.geometry.table.header import SEARCHED_ROWS, ColumnRoles, Header, column_roles, find_header, is_named
from metachron.geometry.table.kinds import kind_columns, read_kinds
from metachron.geometry.table.objects import require_one_row_each
from metachron.geometry.table.on_sphere import from_angles, from_points
from metachron.geometry.table.rows import ImageChoice, Rows, of_one_image, open_table, read_rows
from metachron.geometry.table.strokes import in_degrees, stroke_columns

Front = Annotated[list[Finite], Field(min_length=3, max_length=3)]

# On a map, the longitude is x and the latitude is y.
_ANGLES = {"longitude": "x", "lon": "x", "long": "x", "latitude": "y", "lat": "y"}


def _angle_roles(sheet: Sheet) -> dict[str, str]:
    """The titles of the longitude and the latitude, with their roles; none if no header has both."""
    for _, cells in sheet.rows[:SEARCHED_ROWS]:
        roles = {title: _ANGLES[key] for title in cells[:5000] if (key := Column(0, title).key) in _ANGLES}
        if set(roles.values()) == {"x", "y"}:
            return roles
    return {}


def _header(sheet: Sheet, columns: Mapping[str, str | None]) -> tuple[Header, list[Column]]:
    """With the columns of the places: the latitude and the longitude, or x, y and z."""
    roles = column_roles(columns)
    angles = {title: role for title, role in _angle_roles(sheet).items() if title not in roles}
    angles |= {title: _ANGLES[key] for title, role in roles.items() if (key := role.removesuffix("_deg")) in _ANGLES}
    header = find_header(sheet, roles | angles, "latitude_deg and longitude_deg, or x, y and z")
    if angles and sorted(angles.values()) != ["x", "y"] and any(role.startswith("l") for role in roles.values()):
        raise InputError(f"{sheet.path}: tissue.columns needs one latitude and one longitude. Name both.")
    if any(is_named(header.y, title) for title in angles):
        return header, [header.y, header.x]
    depths = header.with_role("z") or ([header.layers] if header.layers else header.looking_like("height"))
    depths = [one for one in depths if one.key == header.x.key.replace("x", "z")] or depths
    if len(depths) != 1:
        found = f"could be {listed(one.name for one in depths)}" if depths else "is missing"
        raise InputError(f"{sheet.path}: z {found}. Give one column z, or latitude_deg and longitude_deg.")
    return header, [header.x, header.y, *depths]


def _strokes(rows: Rows, header: Header, columns: list[Column], angle_unit: str, account: Account) -> Array:
    if not columns:
        account.defaults.append("strokes along the meridians")
        return np.zeros(len(rows))
    column = columns[0]
    if len(columns) > 1 or (column.role is None and column.key != "stroke"):
        raise InputError(
            f"{account.path}: on a sphere, a stroke is an angle, anticlockwise from the rearward meridian. If "
            f"{column.name!r} is that, set tissue.columns: {{{column.name!r}: stroke}}. If not, set it to ignore."
        )
    values = rows.numbers(column)
    is_plainly_degrees = column.unit == "deg" and np.abs(values).max() > 2 * np.pi  # whatever the latitudes are in
    strokes, unit = in_degrees(values, column, header, "deg" if is_plainly_degrees else angle_unit, account)
    account.taken.append(f"strokes from {column.name!r} in {unit}, anticlockwise from the rearward meridian")
    return strokes


@checked
def read_sphere(
    path: str | Path,
    radius_um: Positive,
    *,
    free: bool = True,
    frequency_hz: Positive | None = None,
    front: Front | None = None,
    y_axis: Literal["auto", "up", "down"] = "auto",
    columns: ColumnRoles | None = None,
    image: ImageChoice | None = None,
    angle_unit: Literal["auto", "rad", "deg"] = "auto",
    decimal_mark: DecimalMark = "auto",
    encoding: str | None = None,
) -> Sphere:
    """A `Sphere` with a cilium for each row of a table.

    The columns are `latitude_deg` and `longitude_deg`, or `x`, `y` and `z` in any unit, with the body's `front` along
    +z by default. The columns `stroke_deg`, `frequency_hz`, `beat` and `motile` are optional. The argument
    `frequency_hz` is that of ω0; by default it is the table's mean. Either way, a `Carpet` lets the cilia beat at the
    table's frequencies. The other options are those of `read_tissue`.
    """
    account, sheet = Account(Path(path)), open_table(Path(path), "a sphere", MAX_CILIA, encoding, decimal_mark)
    header, places = _header(sheet, columns or {})
    angles, hertz = stroke_columns(header, account), frequency_column(header, account)
    kinds = kind_columns(header)
    used = [*places, *angles, *([hertz] if hertz else []), *kinds.values()]
    rows, telling = of_one_image(read_rows(sheet, header, used, account), header, image, account)
    require_one_row_each(rows, header)
    account.taken.insert(0, f"{len(rows):,} cilia")
    account.unread += [column.name for column in header.columns if column.title and column not in used + telling]
    if len(places) == 3:
        directions = from_points(rows, places, radius_um, front, y_axis, account)
    else:
        if front is not None or y_axis != "auto":
            account.warn("it gives latitudes and longitudes, so sphere.front and tissue.y_axis have no effect.")
        directions = from_angles(rows, header.y, header.x, angle_unit, account)
    strokes = _strokes(rows, header, angles, angle_unit, account)
    beats, is_immotile = read_kinds(rows, kinds, account)
    frequencies, omega0_hz = read_frequencies(rows, hertz, frequency_hz, is_immotile, account)
    each = {"frequencies": frequencies, "beats": beats}
    try:
        return Sphere(radius_um, directions, strokes, free, frequency_hz=omega0_hz, account=account, **each)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
