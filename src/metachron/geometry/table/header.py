"""What each column of a tissue's table holds, as far as its name tells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Literal, get_args

from metachron.errors import InputError
from metachron.files.account import listed
from metachron.files.numbers import is_number
from metachron.files.tabular import Sheet, column_name

# What tissue.columns may take a column for. A unit in the name holds for the column.
Role = Literal[
    "x", "y", "x_um", "y_um", "x_px", "y_px", "stroke", "stroke_deg", "stroke_rad", "stroke_x", "stroke_y",
    "frequency_hz", "cell", "image", "ignore",
]  # fmt: skip

_UNIT_WORDS = {
    "um": "um micron microns micrometer micrometers micrometre micrometres",
    "nm": "nm nanometer nanometers",
    "mm": "mm",
    "px": "px pix pixel pixels",
    "deg": "deg degree degrees",
    "rad": "rad radian radians",
    "hz": "hz",
    "other": "m cm inch inches s ms sec min bpm rpm khz",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_PLACE_WORDS = {"position", "pos", "center", "centre", "centroid", "location", "coordinate", "coord", "base", "in"}
_DIRECTION = re.compile(
    r"stroke|angle|direct|orient|heading|azimuth|polarity|bearing|rotation|vector|winkel|richtung"
    r"|(^|_)(dir|theta|phi|psi|alpha|ang|dx|dy|vx|vy|ux|uy|u|v|tip_[xy]|[xy]_tip)($|_)"
)
_FREQUENCY = re.compile(r"freq|cbf|hertz|(^|_)(f|bf|bpm|rpm|beats|rate|period|omega)($|_)")
_HEIGHT = re.compile(r"(^|_)(z|zm|height|depth|elevation|altitude)($|_)")
_IMAGE = re.compile(
    r"(metadata_)?(image|img|picture|frame|slice|stack|plane|t|time|timepoint|position_t|file|filename|well|site|series"
    r"|fov|field|sample|embryo|animal|movie|video|recording|ch|channel|start)(_?(number|no|nr|num|id|index|idx|name))?"
)
_CELL = re.compile(r"cell(_?(id|label|name|number|no|index))?|parent_cells?")
_SEARCHED_ROWS = 500
_MOST_HEADER_ROWS = 4


def words_of(text: str) -> list[str]:
    """'BeatFrequency (Hz)' is beat, frequency, hz."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub("[°º]", " deg ", text))
    return column_name(spaced).split("_")


@dataclass(frozen=True)
class Column:
    """The `title` is as in the file. `key` is that in plain words without the unit, which a row under it may give.

    `role` is what the user has taken it for.
    """

    index: int
    title: str
    unit_row: str = ""
    owner: str = ""  # the name above it, where CellProfiler writes two header rows
    role: str | None = None

    @cached_property
    def key(self) -> str:
        first, *rest = words_of(self.title)
        return "_".join([first, *(word for word in rest if word not in _UNITS)]).removesuffix("_in")

    @cached_property
    def own_unit(self) -> str | None:
        stated = [*words_of(self.title)[1:], *words_of(self.unit_row)]
        return next((_UNITS[word] for word in stated if word in _UNITS), None)

    @property
    def unit(self) -> str | None:
        """The file's own, or else the one in the role's name."""
        return self.own_unit or _UNITS.get((self.role or "").rpartition("_")[2])

    @property
    def name(self) -> str:
        return f"{self.owner} {self.title}".strip()

    def looks_like(self, what: str) -> bool:
        """A direction, frequency, height, image or cell, unless the user has said what it is."""
        if self.role is not None:
            return False
        patterns = {
            "direction": _DIRECTION.search(self.key) or self.own_unit in ("deg", "rad"),
            "frequency": _FREQUENCY.search(self.key) or self.own_unit == "hz" or self.key == "hz",
            "height": _HEIGHT.search(self.key) and not _DIRECTION.search(self.key),
            "image": _IMAGE.fullmatch(self.key),
            "cell": _CELL.fullmatch(self.key),
        }
        return bool(patterns[what])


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

    def has(self, key: str) -> bool:
        return any(key in column.key for column in self.columns)


def _roles(mapping: Mapping[str, str | None]) -> dict[str, str]:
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


def _is_named(column: Column, header: str) -> bool:
    """A * in the header stands for any text."""
    pattern = "*".join(column_name(part) for part in header.split("*"))
    return header == column.title or (
        bool(pattern) and any(fnmatchcase(column_name(name), pattern) for name in (column.title, column.name))
    )


def _axis(columns: Sequence[Column], axis: str) -> list[Column]:
    """The columns that could be the position along x or y, from the surest kind of name that there is."""
    free = [column for column in columns if column.role is None]
    number = {"x": -1, "y": -2}[axis]
    kinds = [
        [column for column in columns if column.role in (axis, f"{axis}_um", f"{axis}_px")],
        [column for column in free if column_name(column.title) == f"{axis}_um"],
        [column for column in free if column.key == axis],
        [column for column in free if column.key.endswith(f"location_center_{axis}")],
        [
            column
            for column in free
            if set(column.key.split("_")) - _PLACE_WORDS == {axis} or column.key in (f"{axis}pos", f"pos{axis}")
        ],
        [column for column in free if column.key.endswith(f"shape_center_{axis}") or column.key == f"{axis}m"],
    ]
    for stem in ("axis", "centroid"):  # napari and scikit-image count axes from the slowest
        numbered = sorted(
            (column for column in columns if re.fullmatch(rf"{stem}_\d", column.key)), key=lambda column: column.key
        )
        kinds.append([numbered[number]] if len(numbered) > 1 else [])
    return next((found for found in kinds if found), [])


def _tool(columns: Sequence[Column], x: Column) -> str | None:
    """A program whose y is known to point down."""
    keys = {column.key for column in columns}
    tools = {
        "CellProfiler": x.key.endswith(("location_center_x", "shape_center_x")),
        "TrackMate": x.key == "position_x" and bool({"track_id", "id"} & keys),
        "CiliaQ": x.key == "x_center" and any("cili" in key for key in keys),
        "napari": x.key.startswith("axis_"),
        "regionprops": bool(re.fullmatch(r"centroid_\d", x.key)),
    }
    return next((tool for tool, matches in tools.items() if matches), None)


def _columns(sheet: Sheet, index: int, roles: Mapping[str, str]) -> list[Column]:
    titles = sheet.rows[index][1]
    titles = titles[1:] if titles[0] == "#" and sheet.delimiter == " " else titles
    above = sheet.rows[index - 1][1] if index else []
    has_owners = len(above) == len(titles) and all(above) and "location_center_x" in map(column_name, titles)
    columns = [Column(n, title, owner=above[n] if has_owners else "") for n, title in enumerate(titles)]
    return [
        replace(column, role=next((roles[name] for name in roles if _is_named(column, name)), None))
        for column in columns
    ]


def _with_units(sheet: Sheet, index: int, columns: list[Column]) -> tuple[list[Column], int]:
    """Rows without any number may follow the header, and give units. Returns the first row after them too."""
    first = index + 1
    while first < min(len(sheet.rows), index + _MOST_HEADER_ROWS) and not any(
        map(is_number, cells := sheet.rows[first][1])
    ):
        for column, cell in zip(columns, cells, strict=False):
            if set(words_of(cell)) - {"", "in"} <= _UNITS.keys() and cell:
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


def find_header(sheet: Sheet, mapping: Mapping[str, str | None]) -> Header:
    """The first row that names a column for x and one for y, given the user's `mapping`, tissue.columns."""
    roles, likeliest = _roles(mapping), sheet.rows[0][1]
    for index in range(min(len(sheet.rows), _SEARCHED_ROWS)):
        cells = sheet.rows[index][1]
        if len(cells) > 5000 or 2 * sum(map(is_number, cells)) > len(cells):
            continue
        columns = _columns(sheet, index, roles)
        likeliest = max(likeliest, cells, key=len)
        if _axis(columns, "x") and _axis(columns, "y"):
            break
    else:
        raise InputError(
            f"{sheet.path}: no header row names the columns x and y; found {listed(likeliest)}. Say which they are "
            "with tissue.columns, such as {across: x, along: y}, or add a header."
        )
    if missing := [name for name in roles if not any(_is_named(column, name) for column in columns)]:
        raise InputError(
            f"{sheet.path}: tissue.columns names {missing[0]!r}, but the columns are {listed(cells)}. Correct it."
        )
    columns, first_row = _with_units(sheet, index, columns)
    x, y = (_only(sheet, _axis(columns, axis), axis) for axis in "xy")
    tool = _tool(columns, x)
    outer = [column for column in columns if re.fullmatch(r"(axis|centroid)_\d", column.key) and column.key < y.key]
    layers = next((column for column in outer if column.role is None and tool in ("napari", "regionprops")), None)
    return Header(columns, x, y, tool, layers, first_row)
