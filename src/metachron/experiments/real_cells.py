"""The traced Chlamydomonas cells of github.com/Glping/chlamymodel, each with its own spheroid."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from metachron.base.fourier import phase_grid
from metachron.beat.series import NODES, Beat, fit_beat
from metachron.geometry.body.body import Body

_HARMONICS, _MODES = 8, 12


@dataclass(frozen=True, eq=False)
class Cell:
    """Its two flagella are mirror images, and beat in the plane y = 0."""

    beat: Beat
    body: Body


def read_cell(angles_path: Path, cells_path: Path) -> Cell:
    """The file's rows are even phases, and its angles run from the cell's rear towards the flagellum's side."""
    row = pd.read_csv(cells_path, index_col="cell").loc[angles_path.stem]
    bases = [[side * row["base_x_um"], 0, -row["base_y_um"]] for side in (1, -1)]
    body = Body([row["short_semi_axis_um"]] * 2 + [row["long_semi_axis_um"]], bases)
    from_front = np.pi - np.loadtxt(angles_path, delimiter=",")
    from_normal = from_front - np.arctan2(body.normals[0, 0], body.normals[0, 2])
    angles = CubicSpline(np.linspace(0, 1, from_normal.shape[1]), from_normal, axis=1)(NODES)
    tangents = np.stack([0 * angles, np.sin(angles), np.cos(angles)], axis=-1)
    beat = fit_beat(phase_grid(len(angles)), tangents, float(row["flagellum_um"]), _HARMONICS, _MODES)
    # A base beyond the axis strokes across the front, against its own meridian.
    return Cell(replace(beat, is_upright=False), replace(body, stroke_deg=180 * (row["base_x_um"] < 0)))
