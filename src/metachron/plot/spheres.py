"""Panels of a sphere or a body. They take tables with the columns `latitude_deg` and `longitude_deg`."""

from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.plot import style

_TILT = np.radians(20)
# The columns are the directions to the right, upwards and towards a viewer who looks from +x, a little from the front.
VIEW = np.array([[0, -np.sin(_TILT), np.cos(_TILT)], [1, 0, 0], [0, np.cos(_TILT), np.sin(_TILT)]])
PHASE_LOOK = {"cmap": style.PHASE.cmap, "norm": style.PHASE.norm}


def _dot_area(count: int) -> float:
    return float(np.clip(9000 / count, 1, 30))


def chart(ax: Any, cilia: pd.DataFrame, values: Array, **look: Any) -> Any:
    """The whole body as seen from outside, by longitude and latitude."""
    ax.set(xlim=(-185, 185), ylim=(-93, 93), xticks=range(-180, 181, 90), yticks=range(-90, 91, 45))
    ax.set(xlabel="longitude (degrees)", ylabel="latitude (degrees; 90 is the front)")
    style.mark_immotile(ax, cilia["longitude_deg"], cilia["latitude_deg"], values, 0.7 * _dot_area(len(cilia)) ** 0.5)
    return ax.scatter(cilia["longitude_deg"], cilia["latitude_deg"], _dot_area(len(cilia)), values, lw=0, **look)


def path(ax: Any, rows: pd.DataFrame) -> None:
    """The place of the centre against time."""
    for name, label in {"z_um": "z (forwards)", "x_um": "x", "y_um": "y"}.items():
        ax.plot(1e3 * rows["time_s"], rows[name], label=label)
    ax.set(xlabel="time (ms)", ylabel="place of the centre (µm)")
    if rows[["x_um", "y_um", "z_um"]].any(axis=None):
        ax.legend()
    else:
        style.note(ax, "the body is held")
