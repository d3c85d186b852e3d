"""A tissue from a table of cilia, or of cells that are filled with cilia."""

import math
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array, integer_grid
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.files.tabular import Sheet, Table
from metachron.geometry.bravais import Bravais
from metachron.geometry.tissue import MAX_CILIA, Tissue

CiliaPerCell = Annotated[int, Field(ge=1, le=1000)]
_AXES = [("x_um", "y_um"), ("x_px", "y_px"), ("x", "y")]
_KNOWN = {"stroke_deg": ("stroke", "angle", "direction"), "frequency_hz": ("freq", "cbf")}


def bundle(count: int, spacing_um: float) -> Array:
    """The points of a triangular lattice that lie nearest to a cell's centre."""
    side = math.isqrt(count) + 1
    points = integer_grid(*[range(-side, side + 1)] * 2) @ Bravais(spacing_um=spacing_um).vectors
    points = points[np.argsort(np.round(np.linalg.norm(points, axis=1), 9), kind="stable")[:count]]
    return points - points.mean(axis=0)


def _bases(table: Table, axes: tuple[str, str], um_per_unit: float | None, y_axis: str) -> Array:
    path, in_um = table.sheet.path, axes[0] == "x_um"
    if not in_um and um_per_unit is None:
        raise InputError(
            f"{path}: {axes[0]} and {axes[1]} have no unit. Set tissue.um_per_unit, or name them x_um, y_um."
        )
    if not in_um and y_axis == "auto":
        raise InputError(
            f"{path}: set tissue.y_axis to down, as for pixels, or to up. The wrong one mirrors the tissue."
        )
    if in_um and um_per_unit not in (None, 1):
        raise InputError(
            f"{path}: its positions are in µm already. Remove tissue.um_per_unit, or name the columns x, y."
        )
    return (
        np.column_stack([table.numbers(axis) for axis in axes])
        * (um_per_unit or 1)
        * [1, -1 if y_axis == "down" else 1]
    )


def _optional(table: Table, name: str) -> Array | None:
    """A column that may be absent. One that looks meant for it is not passed over in silence."""
    if table.names.count(name) > 1:
        raise InputError(f"{table.sheet.path}: the column {name} appears twice. Remove or rename one.")
    if name in table.names:
        return table.numbers(name)
    if alike := [other for other in table.names if other.startswith(_KNOWN[name])]:
        raise InputError(f"{table.sheet.path}: the column {alike[0]} would not be read. Name it {name}, or remove it.")
    return None


@checked
def read_tissue(
    path: str | Path,
    *,
    um_per_unit: Positive | None = None,
    y_axis: Literal["auto", "up", "down"] = "auto",
    cilia_per_cell: CiliaPerCell = 1,
    spacing_um: Positive = 0.7,
    frequency_hz: Positive | None = None,
) -> Tissue:
    """The columns are x_um and y_um, or x and y in other units, and optionally stroke_deg, frequency_hz and cell.

    `frequency_hz` is that of ω0; by default it is the table's mean. The other options are the config keys of the same
    names under `tissue`. Stroke directions are anticlockwise as the image is seen, whichever way its y axis points.
    """
    sheet = Sheet.read(Path(path))
    axes = next((axes for axes in _AXES if sheet.header(*axes) is not None), _AXES[0])
    table = sheet.table(axes)
    bases, strokes, hertz = _bases(table, axes, um_per_unit, y_axis), *(_optional(table, name) for name in _KNOWN)
    if len(bases) * cilia_per_cell > MAX_CILIA:
        raise InputError(
            f"{path}: {len(bases) * cilia_per_cell:,} cilia are over the limit of {MAX_CILIA:,}. Take a part."
        )
    if hertz is not None:
        table.refuse(hertz <= 0, "frequency_hz should be positive")
    cells = (
        table.cells("cell") if "cell" in table.names else np.arange(1, len(bases) + 1) if cilia_per_cell > 1 else None
    )

    def for_each_cilium(values: Array) -> Array:
        return np.repeat(values, cilia_per_cell)

    try:
        return Tissue(
            (bases[:, None] + bundle(cilia_per_cell, spacing_um)).reshape(-1, 2),
            90.0 if strokes is None else for_each_cilium(strokes),
            1.0 if hertz is None else for_each_cilium(hertz / (frequency_hz or hertz.mean())),
            cells=None if cells is None else for_each_cilium(cells),
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
