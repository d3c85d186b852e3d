"""The traced Chlamydomonas cells of github.com/Glping/chlamymodel, each with its own spheroid."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.beat.formats.bare import bare_matrix
from metachron.beat.series import NODES, Beat, fit_beat
from metachron.beat.sources import read_beat
from metachron.errors import InputError
from metachron.files.tabular import Sheet, read_table
from metachron.geometry.body.body import Body

_HARMONICS, _MODES = 8, 12
_SIZES = ["flagellum_um", "long_semi_axis_um", "short_semi_axis_um", "base_x_um", "base_y_um"]
_MAX_ANGLE_RAD = 4 * np.pi


@dataclass(frozen=True, eq=False)
class Cell:
    """Its two flagella are mirror images, and beat in the plane y = 0."""

    beat: Beat
    body: Body


def bundled_cell() -> Cell:
    bases = [[side * 0.479, 0, 3.681] for side in (1, -1)]
    return Cell(read_beat("chlamydomonas"), Body([2.776, 2.776, 3.727], bases))


def _sizes(cells_path: Path, name: str) -> dict[str, float]:
    table = read_table(cells_path, ["cell", *_SIZES])
    (rows,) = np.nonzero(table.cells("cell") == name)
    if len(rows) != 1:
        raise InputError(
            f"{cells_path}: it has {len(rows)} rows for the cell {name}. Give it one row. The comparison takes four "
            "fixed cells of github.com/Glping/chlamymodel, and no others."
        )
    sizes = {column: float(table.numbers(column)[rows[0]]) for column in _SIZES}
    if min(sizes[column] for column in _SIZES[:3]) <= 0 or sizes["base_y_um"] >= 0:
        raise InputError(
            f"{cells_path}: the cell {name} is impossible. Give it a flagellum and semi-axes above 0, and its base "
            "near the front at −y."
        )
    return sizes


def _angles(path: Path) -> Array:
    angles = bare_matrix(Sheet.read(path), "psi").get("psi", np.empty((0, 0)))
    if len(angles) <= 2 * _HARMONICS or angles.shape[1] <= _MODES or np.isnan(angles).any():
        raise InputError(
            f"{path}: it is not a whole matrix of angles. Give it over {2 * _HARMONICS} rows for the phases, each "
            f"with the same number of over {_MODES} angles from base to tip."
        )
    if np.abs(angles).max() > _MAX_ANGLE_RAD:
        raise InputError(f"{path}: it has angles of over {_MAX_ANGLE_RAD:.0f}. Give them in radians.")
    return angles


def cell_in(folder: Path, name: str) -> Cell:
    if not folder.is_dir():
        raise InputError(f"experiments.chlamydomonas_path: {folder} is no folder. Name the one that holds cells.csv.")
    return read_cell(folder / f"{name}.csv", folder / "cells.csv")


def read_cell(angles_path: Path, cells_path: Path) -> Cell:
    """The file's rows are even phases, and its angles run from the cell's rear towards the flagellum's side."""
    row = _sizes(cells_path, angles_path.stem)
    bases = [[side * row["base_x_um"], 0, -row["base_y_um"]] for side in (1, -1)]
    body = Body([row["short_semi_axis_um"]] * 2 + [row["long_semi_axis_um"]], bases)
    from_front = np.pi - _angles(angles_path)
    from_normal = from_front - np.arctan2(body.normals[0, 0], body.normals[0, 2])
    angles = CubicSpline(np.linspace(0, 1, from_normal.shape[1]), from_normal, axis=1)(NODES)
    tangents = np.stack([0 * angles, np.sin(angles), np.cos(angles)], axis=-1)
    beat = fit_beat(phase_grid(len(angles)), tangents, row["flagellum_um"], _HARMONICS, _MODES)
    # A base beyond the axis strokes across the front, against its own meridian.
    return Cell(replace(beat, is_upright=False), replace(body, stroke_deg=180 * (row["base_x_um"] < 0)))
