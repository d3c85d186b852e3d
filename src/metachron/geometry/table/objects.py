"""Tables in which one object takes several rows: napari's lines, and those whose shape we do not know."""

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.geometry.table.columns import Column
from metachron.geometry.table.header import Header
from metachron.geometry.table.rows import Rows

_SHAPES = ("index", "shape-type", "vertex-index")


def shape_columns(header: Header) -> list[Column]:
    """Those three of a layer of napari's shapes, or none."""
    by_title = {column.title: column for column in header.columns if column.role is None}
    is_shapes = header.tool == "napari" and all(title in by_title for title in _SHAPES)
    return [by_title[title] for title in _SHAPES] if is_shapes else []


def napari_lines(rows: Rows, header: Header, y_sign: int, account: Account) -> tuple[Rows, Array]:
    """The row of each line's first point, and the line's direction in degrees."""
    _, kind, vertex = shape_columns(header)
    if others := sorted(set(rows.texts(kind)) - {"line"}):
        raise InputError(
            f"{account.path}: holds napari's shapes of the type {listed(others)}, each over several rows. Draw one "
            "line for each cilium, from its base along its stroke, or save a layer of points."
        )
    numbers = rows.numbers(vertex)
    if len(rows) % 2 or np.any(numbers != np.arange(len(rows)) % 2):
        raise InputError(f"{account.path}: each line needs two rows, its vertices 0 and 1. Save the layer again.")
    bases, ends = rows.where(numbers == 0), rows.where(numbers == 1)
    along_x, along_y = (ends.numbers(axis) - bases.numbers(axis) for axis in (header.x, header.y))
    if not (lengths := np.hypot(along_x, along_y)).all():
        raise InputError(f"{account.path}, line {bases.lines[lengths.argmin()]}: this line has no length. Delete it.")
    account.taken.append("each line as a cilium, from its base along its stroke")
    return bases, np.degrees(np.arctan2(y_sign * along_y, along_x))


def require_one_row_each(rows: Rows, header: Header) -> None:
    """Objects may be numbered anew in each image, so their numbers say nothing where the user has merged images."""
    ignored = [Column(column.index, column.title) for column in header.with_role("ignore")]
    are_merged = any(column.looks_like("image") for column in ignored)
    for column in header.looking_like("vertex") + ([] if are_merged else header.looking_like("object")):
        texts = [text for text in rows.texts(column) if text not in ("", "None")]
        if 1 < len(set(texts)) < len(texts):
            raise InputError(
                f"{rows.sheet.path}: by the column {column.name!r}, one object takes several rows, but each row would "
                f"become a cilium. Keep only the row of each base. If every row is a cilium, set tissue.columns: "
                f"{{{column.name!r}: ignore}}, or {{{column.name!r}: cell}} if it names their cells."
            )
