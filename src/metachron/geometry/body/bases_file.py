"""A body's cilia from a table."""

from pathlib import Path
from typing import Any, Literal

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.numbers import DecimalMark
from metachron.files.units import UM_IN
from metachron.geometry.body.body import Body
from metachron.geometry.body.seeding import meridian_of
from metachron.geometry.body.shape import Shape
from metachron.geometry.table.bases import BaseTable, open_bases
from metachron.geometry.table.header import ColumnRoles
from metachron.geometry.table.rows import ImageChoice


def _from_points(table: BaseTable, shape: Shape) -> Array:
    """They are in the axes in which the shape was given, and in its unit unless they name another."""
    if len(units := {column.unit for column in table.places}) > 1:
        raise InputError(f"{table.account.path}: x, y and z differ in their unit. Give all in one.")
    unit, um_per_unit = units.pop(), np.linalg.norm(shape.matrix[0])
    points = np.column_stack([table.rows.numbers(column) for column in table.places])
    names = ", ".join(repr(column.name) for column in table.places)
    table.account.taken.append(f"bases at {names}, in the axes{' and the unit' * (unit not in UM_IN)} of the shape")
    return shape.from_given_axes(points * (UM_IN[unit] / um_per_unit if unit in UM_IN else 1))


def read_bases(
    path: Path,
    shape: Shape,
    frequency_hz: float | None = None,
    columns: ColumnRoles | None = None,
    image: ImageChoice | None = None,
    angle_unit: Literal["auto", "rad", "deg"] = "auto",
    decimal_mark: DecimalMark = "auto",
    encoding: str | None = None,
    **options: Any,
) -> Body:
    """The table is as for `read_sphere`, and the `options` are those of `Body`."""
    table = open_bases(path, "a body", columns, image, decimal_mark, encoding)
    if len(table.places) == 3:
        bases = _from_points(table, shape)
    else:
        x, y, z = table.directions(angle_unit).T
        bases = meridian_of(shape).points_at(np.arccos(z), np.arctan2(y, x))
    each = table.of_each_cilium(angle_unit, frequency_hz)
    try:
        return Body(shape, bases, account=table.account, **each, **options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
