"""A table with a row for each cilium of a sphere or a body. It is read as that of a flat tissue is."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.numbers import DecimalMark
from metachron.files.tabular import Sheet
from metachron.geometry.globe import MAX_CILIA
from metachron.geometry.table.columns import Column
from metachron.geometry.table.frequencies import frequency_column, read_frequencies
from metachron.geometry.table.header import SEARCHED_ROWS, ColumnRoles, Header, column_roles, find_header, is_named
from metachron.geometry.table.kinds import kind_columns, read_kinds
from metachron.geometry.table.objects import require_one_row_each
from metachron.geometry.table.on_sphere import from_angles
from metachron.geometry.table.rows import ImageChoice, Rows, of_one_image, open_table, read_rows
from metachron.geometry.table.strokes import in_degrees, stroke_columns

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
            f"{account.path}: on a body, a stroke is an angle, anticlockwise from the rearward meridian. If "
            f"{column.name!r} is that, set tissue.columns: {{{column.name!r}: stroke}}. If not, set it to ignore."
        )
    values = rows.numbers(column)
    is_plainly_degrees = column.unit == "deg" and np.abs(values).max() > 2 * np.pi  # whatever the latitudes are in
    strokes, unit = in_degrees(values, column, header, "deg" if is_plainly_degrees else angle_unit, account)
    account.taken.append(f"strokes from {column.name!r} in {unit}, anticlockwise from the rearward meridian")
    return strokes


@dataclass(frozen=True, eq=False)
class BaseTable:
    """Its `places` are the columns of x, y and z, or those of the latitude and the longitude."""

    rows: Rows
    header: Header
    places: list[Column]
    account: Account
    strokes: list[Column]
    frequencies: Column | None
    kinds: dict[str, Column]

    def directions(self, angle_unit: str) -> Array:
        """Of the latitudes and the longitudes, as unit vectors."""
        return from_angles(self.rows, self.header.y, self.header.x, angle_unit, self.account)

    def of_each_cilium(self, angle_unit: str, frequency_hz: float | None) -> dict[str, Any]:
        """The arguments that a `Sphere` and a `Body` have in common."""
        strokes = _strokes(self.rows, self.header, self.strokes, angle_unit, self.account)
        beats, is_immotile = read_kinds(self.rows, self.kinds, self.account)
        frequencies, omega0_hz = read_frequencies(self.rows, self.frequencies, frequency_hz, is_immotile, self.account)
        return {"stroke_deg": strokes, "frequencies": frequencies, "beats": beats, "frequency_hz": omega0_hz}


def open_bases(
    path: Path,
    what: str,
    columns: ColumnRoles | None,
    image: ImageChoice | None,
    decimal_mark: DecimalMark,
    encoding: str | None,
) -> BaseTable:
    account, sheet = Account(path), open_table(path, what, MAX_CILIA, encoding, decimal_mark)
    header, places = _header(sheet, columns or {})
    angles, hertz = stroke_columns(header, account), frequency_column(header, account)
    kinds = kind_columns(header)
    used = [*places, *angles, *([hertz] if hertz else []), *kinds.values()]
    rows, telling = of_one_image(read_rows(sheet, header, used, account), header, image, account)
    require_one_row_each(rows, header)
    account.taken.insert(0, f"{len(rows):,} cilia")
    account.unread += [column.name for column in header.columns if column.title and column not in used + telling]
    return BaseTable(rows, header, places, account, angles, hertz, kinds)
