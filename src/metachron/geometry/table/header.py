"""The header of a tissue's table: which row it is, which columns are the position, and which tool wrote it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Annotated, get_args

from pydantic import Field

from metachron.errors import InputError
from metachron.files.account import listed
from metachron.files.numbers import is_number
from metachron.files.tabular import Sheet, column_name
from metachron.geometry.table.columns import UNITS, Column, Role, words_of
from metachron.geometry.table.tools import Tool, tools_in

ColumnRoles = Annotated[dict[str, str | None], Field(max_length=1000)]

_PLACE_WORDS = {"position", "pos", "center", "centre", "centroid", "location", "coordinate", "coord", "base", "in"}
# Which of a tool's numbered axes is x, and which y.
_NUMBERED = {"napari": {"x": -1, "y": -2}, "regionprops": {"x": -1, "y": -2}, "MATLAB": {"x": 0, "y": 1}}
SEARCHED_ROWS = 500
_MAX_HEADER_ROWS = 4


@dataclass(frozen=True)
class Header:
    """The `columns`, of which `x` and `y` are the position, the `tool` that wrote them, and the first row of data.

    `layers` is the column that the tool puts before y and x in three dimensions.
    """

    columns: list[Column]
    x: Column
    y: Column
    tool: str | None
    layers: Column | None
    first_row: int

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def looking_like(self, what: str) -> list[Column]:
        return [column for column in self.columns if column.looks_like(what) and column not in (self.x, self.y)]

    def ellipse_tool(self, column: Column) -> Tool | None:
        """The tool that wrote the column, if it is the angle of that tool's ellipse."""
        tools = tools_in([one.title for one in self.columns])
        return next((tool for tool in tools if tool.axis and re.fullmatch(tool.axis, column.title)), None)

    def has(self, key: str) -> bool:
        return any(key in column.key for column in self.columns)


def column_roles(mapping: Mapping[str, str | None]) -> dict[str, str]:
    """Header to role. The two may be given either way round."""
    roles = {}
    for left, right in mapping.items():
        right = "ignore" if right is None else right
        if right not in get_args(Role) and left not in get_args(Role):
            raise InputError(
                f"tissue.columns: {left!r} cannot be taken for {right!r}. Use one of {', '.join(get_args(Role))}."
            )
        header, role = (left, right) if right in get_args(Role) else (right, left)
        roles[header] = role
    return roles


def is_named(column: Column, header: str) -> bool:
    """A * in the header stands for any text."""
    pattern = "*".join(column_name(part) for part in header.split("*"))
    return header == column.title or (
        bool(pattern) and any(fnmatchcase(column_name(name), pattern) for name in (column.title, column.name))
    )


def _named(columns: Sequence[Column], axis: str) -> dict[str, list[Column]]:
    """The columns that could be the position along x or y, for each style of name."""
    free = [column for column in columns if column.role is None]
    styles = {
        "ours": [column for column in free if column_name(column.title) == f"{axis}_um"],
        "plain": [column for column in free if column.key == axis],
        "location": [column for column in free if column.key.endswith(f"location_center_{axis}")],
        "place": [
            column
            for column in free
            if (set(column.key.split("_")) - _PLACE_WORDS == {axis} and column.key != axis)
            or column.key in (f"{axis}pos", f"pos{axis}")
        ],
        "mass": [column for column in free if column.key.endswith(f"shape_center_{axis}") or column.key == f"{axis}m"],
    }
    for tool in tools_in([column.title for column in columns]):
        if tool.name in _NUMBERED:
            numbered = [column for column in columns if re.fullmatch(tool.x, column.title)]
            styles[tool.name] = [sorted(numbered, key=lambda column: column.key)[_NUMBERED[tool.name][axis]]]
    return {style: found for style, found in styles.items() if found}


def _positions(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """The candidates for x and for y. Those that the user has not named must be named in one style, so that a lone X,
    such as R's row number, is no position."""
    chosen = [[one for one in columns if one.role in (axis, f"{axis}_um", f"{axis}_px")] for axis in "xy"]
    xs, ys = _named(columns, "x"), _named(columns, "y")
    if any(chosen):
        return chosen[0] or next(iter(xs.values()), []), chosen[1] or next(iter(ys.values()), [])
    styles = [style for style in xs if style in ys]
    if "ours" in styles:
        styles = ["ours"]
    elif len(styles) > 1 and "mass" in styles:  # Fiji and CellProfiler give a second centre of the same object
        styles.remove("mass")
    x, y = (list(dict.fromkeys(column for style in styles for column in found[style])) for found in (xs, ys))
    return x, y


def _columns(sheet: Sheet, index: int, roles: Mapping[str, str]) -> list[Column]:
    titles = sheet.rows[index][1]
    titles = titles[1:] if titles[0] == "#" and sheet.delimiter == " " else titles
    above = sheet.rows[index - 1][1] if index else []
    has_owners = len(above) == len(titles) and all(above) and "location_center_x" in map(column_name, titles)
    columns = [Column(n, title, owner=above[n] if has_owners else "") for n, title in enumerate(titles)]
    return [
        replace(column, role=next((roles[name] for name in roles if is_named(column, name)), None))
        for column in columns
    ]


def _with_units(sheet: Sheet, index: int, columns: list[Column]) -> tuple[list[Column], int]:
    """Rows without any number may follow the header, and give units. Returns the first row after them too."""
    first = index + 1
    while first < min(len(sheet.rows), index + _MAX_HEADER_ROWS) and not any(
        map(is_number, cells := sheet.rows[first][1])
    ):
        for column, cell in zip(columns, cells, strict=False):
            if set(words_of(cell)) - {"", "in"} <= UNITS.keys() and cell:
                columns[column.index] = replace(column, unit_row=cell)
        first += 1
    return columns, first


def _only(sheet: Sheet, found: list[Column], axis: str) -> Column:
    if len({column.name for column in found}) < len(found):
        raise InputError(f"{sheet.path}: the column {found[0].name!r} appears twice. Remove or rename one.")
    if len(found) > 1:
        raise InputError(
            f"{sheet.path}: {axis} could be {listed(column.name for column in found)}. Choose with tissue.columns, "
            f"such as {{{found[0].name!r}: {axis}}}, for both x and y."
        )
    return found[0]


def find_header(sheet: Sheet, mapping: Mapping[str, str | None], wanted: str = "x and y") -> Header:
    """The first row that names a column for x and one for y, given the user's `mapping`, tissue.columns.

    If there is none, the error asks for the columns that are `wanted`.
    """
    roles, likeliest = column_roles(mapping), sheet.rows[0][1]
    for index in range(min(len(sheet.rows), SEARCHED_ROWS)):
        cells = sheet.rows[index][1]
        if len(cells) > 5000 or 2 * sum(map(is_number, cells)) > len(cells):
            continue
        columns = _columns(sheet, index, roles)
        likeliest = max(likeliest, cells, key=len)
        if all(_positions(columns)):
            break
    else:
        raise InputError(
            f"{sheet.path}: no header row names the columns {wanted}; found {listed(likeliest)}. Say which they are "
            "with tissue.columns, such as {across: x, along: y}, or add a header."
        )
    if missing := [name for name in roles if not any(is_named(column, name) for column in columns)]:
        raise InputError(
            f"{sheet.path}: tissue.columns names {missing[0]!r}, but the columns are {listed(cells)}. Use one of those."
        )
    columns, first_row = _with_units(sheet, index, columns)
    x, y = (_only(sheet, found, axis) for found, axis in zip(_positions(columns), "xy", strict=True))
    tools = tools_in([column.title for column in columns])
    tool = next((tool.name for tool in tools if re.fullmatch(tool.x, x.title)), None)
    outer = [column for column in columns if re.fullmatch(r"(axis|centroid)_\d", column.key) and column not in (x, y)]
    layers = next((column for column in outer if column.role is None and tool in _NUMBERED), None)
    return Header(columns, x, y, tool, layers, first_row)
