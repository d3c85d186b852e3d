"""A tissue from a table of cilia, or of cells that are filled with cilia."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array, integer_grid
from metachron.base.values import Finite, Positive, checked
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.numbers import DecimalMark, is_number
from metachron.files.tabular import column_name
from metachron.geometry.bravais import Bravais
from metachron.geometry.table.columns import Column
from metachron.geometry.table.frequencies import frequency_column, read_frequencies
from metachron.geometry.table.header import ColumnRoles, Header, find_header
from metachron.geometry.table.kinds import kind_columns, read_kinds
from metachron.geometry.table.objects import napari_lines, require_one_row_each, shape_columns
from metachron.geometry.table.rows import ImageChoice, Rows, of_one_image, open_table, read_rows
from metachron.geometry.table.strokes import AngleOptions, AngleSense, Towards, read_strokes, stroke_columns
from metachron.geometry.tissue import MAX_CILIA, Tissue

CiliaPerCell = Annotated[int, Field(ge=1, le=1000)]
_UM_IN = {"um": 1.0, "nm": 1e-3, "mm": 1e3}
_IN_PIXELS = ("CellProfiler", "MATLAB")  # the other tools may have been calibrated
_LONGEST_LABEL = 200


def bundle(count: int, spacing_um: float) -> Array:
    """The points of a triangular lattice that lie nearest to a cell's centre."""
    side = math.isqrt(count) + 1
    points = integer_grid(*[range(-side, side + 1)] * 2) @ Bravais(spacing_um=spacing_um).vectors
    points = points[np.argsort(np.round(np.linalg.norm(points, axis=1), 9), kind="stable")[:count]]
    return points - points.mean(axis=0)


def _y_axis(header: Header, y_axis: str, account: Account) -> str | None:
    """up or down, or None if neither the user nor the file says."""
    if y_axis != "auto":
        return y_axis
    if header.tool is not None:
        return "down"
    if (column_name(header.x.title), column_name(header.y.title)) != ("x_um", "y_um"):
        return None
    if header.y.title.lower() != "y_um":
        account.warn("y was taken to point up. If it points down, as in an image, set tissue.y_axis: down.")
    return "up"


def _unit_of_positions(rows: Rows, header: Header, um_per_unit: float | None) -> str | None:
    """That in their titles, or else that in a column of units. Only in Imaris's tables is it sure to be theirs."""
    x, y, path = header.x, header.y, rows.sheet.path
    if x.unit != y.unit:
        raise InputError(f"{path}: {x.name!r} and {y.name!r} differ in their unit. Give both in one.")
    if x.unit is not None or not (columns := header.looking_like("unit")):
        return x.unit
    column, texts = columns[0], sorted(set(rows.texts(columns[0])))
    units = {replace(column, unit_row=text).own_unit for text in texts}
    if len(units) > 1:
        raise InputError(f"{path}: the column {column.name!r} names several units: {listed(texts)}. Give all in one.")
    unit = units.pop()
    if header.tool == "Imaris" or unit not in _UM_IN or um_per_unit == _UM_IN[unit]:
        return unit
    raise InputError(
        f"{path}: the column {column.name!r} says {texts[0]}. If that is the unit of the positions, set "
        f"tissue.um_per_unit to {_UM_IN[unit]:g}. If not, set tissue.columns: {{{column.name!r}: ignore}}."
    )


def _scale_and_sign(
    header: Header, unit: str | None, um_per_unit: float | None, y_axis: str, account: Account
) -> tuple[float, int]:
    """The µm in a `unit` of the positions, and −1 if y points down."""
    x, y, path = header.x, header.y, account.path
    stated, direction, questions = _UM_IN.get(unit or ""), _y_axis(header, y_axis, account), []
    if stated is not None and um_per_unit not in (None, stated):
        raise InputError(
            f"{path}: its positions are in {unit}, so tissue.um_per_unit would scale them twice. Remove it."
        )
    if stated is None and um_per_unit is None:
        size = "the size of a pixel" + (
            "" if unit == "px" or header.tool in _IN_PIXELS else ", or to 1 if they are in µm"
        )
        questions.append(f"{x.name!r} and {y.name!r} give no length: set tissue.um_per_unit to {size}.")
    if direction is None:
        questions.append(
            "Which way does y grow? Set tissue.y_axis to down, as in Fiji and other images whatever their unit, or to "
            "up. The wrong one mirrors the tissue."
        )
    if questions:
        raise InputError(f"{path}: {' '.join(questions)}")
    scale = stated or um_per_unit or 1
    unit = "in µm" if scale == 1 else f"at {scale:g} µm a unit"
    account.taken.append(f"the bases from {x.name!r} and {y.name!r} {unit}, with y {direction}")
    return scale, -1 if direction == "down" else 1


def _require_flat(rows: Rows, header: Header, heights: list[Column], account: Account) -> None:
    for column in heights:
        values = {rows.sheet.number(0, text, "") for text in set(rows.texts(column)) if is_number(text)}
        if len(values) < 2:
            continue
        if "height" in column.key and header.has("width"):
            account.warn(
                f"{column.name!r} stands beside a width, so it was taken for a size, not for a height above the wall."
            )
            continue
        raise InputError(
            f"{account.path}: the height {column.name!r} runs from {min(values):g} to {max(values):g}, but the wall is "
            f"flat. To take the cilia as they are seen from above, set tissue.columns: {{{column.name!r}: ignore}}; if "
            "it numbers images, set it to image."
        )


def _labels(rows: Rows, column: Column | None, cilia_per_cell: int, account: Account) -> Array | None:
    if column is None:
        return np.arange(1, len(rows) + 1) if cilia_per_cell > 1 else None
    account.taken.append(f"the cells from {column.name!r}")
    if rows.sheet.is_legacy and not "".join(rows.texts(column)).isascii():
        account.warn(
            "it is not UTF-8, so its labels were read as Windows-1252. tissue.encoding names another code page."
        )
    if max(map(len, rows.texts(column))) > _LONGEST_LABEL:
        raise InputError(
            f"{account.path}: a label in {column.name!r} has over {_LONGEST_LABEL} characters. Shorten it."
        )
    return rows.texts(column).astype(str)


@checked
def read_tissue(
    path: str | Path,
    *,
    um_per_unit: Positive | None = None,
    y_axis: Literal["auto", "up", "down"] = "auto",
    cilia_per_cell: CiliaPerCell = 1,
    spacing_um: Positive = 0.7,
    frequency_hz: Positive | None = None,
    columns: ColumnRoles | None = None,
    image: ImageChoice | None = None,
    angle_unit: Literal["auto", "rad", "deg"] = "auto",
    angle_zero_deg: Finite | None = None,
    angle_sense: AngleSense = "auto",
    stroke_towards_deg: Towards | None = None,
    decimal_mark: DecimalMark = "auto",
    encoding: str | None = None,
) -> Tissue:
    """The tissue in a table of cilia or cells. Its `account` says how the table was read.

    `frequency_hz` is that of ω0; by default it is the table's mean. Either way, a `Carpet` lets the cilia beat at the
    table's frequencies. The other options are the config keys of the same names under `tissue`. Where a guess could be
    wrong, the error names the one to set.
    """
    account, sheet = Account(Path(path)), open_table(Path(path), "a tissue", MAX_CILIA, encoding, decimal_mark)
    header = find_header(sheet, columns or {})
    angles, hertz = stroke_columns(header, account), frequency_column(header, account)
    label = next(iter(header.with_role("cell") + header.looking_like("cell")), None)
    heights = header.looking_like("height") + header.with_role("z") + ([header.layers] if header.layers else [])

    used = [column for column in (header.x, header.y, *angles, hertz, label) if column is not None]
    kinds = kind_columns(header)
    used += [*shape_columns(header), *header.looking_like("unit"), *kinds.values()]
    rows = read_rows(sheet, header, used + heights, account)
    unit = _unit_of_positions(rows, header, um_per_unit)
    scale, y_sign = _scale_and_sign(header, unit, um_per_unit, y_axis, account)
    rows, telling = of_one_image(rows, header, image, account)
    drawn_strokes = None
    if shape_columns(header):
        rows, drawn_strokes = napari_lines(rows, header, y_sign, account)
    else:
        require_one_row_each(rows, header)
    if len(rows) * cilia_per_cell > MAX_CILIA:
        raise InputError(
            f"{path}: {len(rows) * cilia_per_cell:,} cilia are over the limit of {MAX_CILIA:,}. Take a part."
        )
    _require_flat(rows, header, heights, account)
    account.unread += [column.name for column in header.columns if column.title and column not in used + telling]

    bases = np.column_stack([rows.numbers(header.x), y_sign * rows.numbers(header.y)]) * scale
    if angles:
        options = AngleOptions(angle_unit, angle_zero_deg, angle_sense, stroke_towards_deg)
        strokes = read_strokes(rows, header, angles, y_sign, options, account)
    elif drawn_strokes is not None:
        strokes = drawn_strokes
    else:
        strokes = np.full(len(rows), 90.0 if stroke_towards_deg in (None, "as-given") else stroke_towards_deg)
        account.defaults.append(f"every stroke at {strokes[0]:g}° anticlockwise from +x")
    beats, is_immotile = read_kinds(rows, kinds, account)
    frequencies, frequency_hz = read_frequencies(rows, hertz, frequency_hz, is_immotile, account)
    cells = _labels(rows, label, cilia_per_cell, account)
    what = f"cells of {cilia_per_cell} cilia" if cilia_per_cell > 1 else "cilia"
    account.taken.insert(0, f"{len(rows):,} {what}" + (f", in the layout of {header.tool}" if header.tool else ""))
    try:
        return Tissue(
            (bases[:, None] + bundle(cilia_per_cell, spacing_um)).reshape(-1, 2),
            np.repeat(strokes, cilia_per_cell),
            np.repeat(frequencies, cilia_per_cell),
            beats=None if beats is None else np.repeat(beats, cilia_per_cell),
            cells=None if cells is None else np.repeat(cells, cilia_per_cell),
            frequency_hz=frequency_hz,
            account=account,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
