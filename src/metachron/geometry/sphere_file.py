"""A sphere's cilia from a table."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from metachron.base.values import Finite, Positive, checked
from metachron.errors import InputError
from metachron.files.numbers import DecimalMark
from metachron.geometry.sphere import Sphere
from metachron.geometry.table.bases import open_bases
from metachron.geometry.table.header import ColumnRoles
from metachron.geometry.table.on_sphere import from_points
from metachron.geometry.table.rows import ImageChoice

Front = Annotated[list[Finite], Field(min_length=3, max_length=3)]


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
    table = open_bases(Path(path), "a sphere", columns, image, decimal_mark, encoding)
    if len(table.places) == 3:
        directions = from_points(table.rows, table.places, radius_um, front, y_axis, table.account)
    else:
        if front is not None or y_axis != "auto":
            table.account.warn("it gives latitudes and longitudes, so sphere.front and tissue.y_axis have no effect.")
        directions = table.directions(angle_unit)
    each = table.of_each_cilium(angle_unit, frequency_hz)
    try:
        return Sphere(radius_um, directions, free=free, account=table.account, **each)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
