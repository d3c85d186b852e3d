"""The dominant wave against the scanned key."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.plot import style

PANELS = {
    "direction_deg": ("Direction, anticlockwise from the stroke", "angle (degrees)"),
    "wavelength_um": ("Wavelength", "wavelength (µm)"),
    "fraction": ("Basin share", "fraction"),
    "tau": ("Relaxation time", "$τ/T_0$"),
}


def draw(table: pd.DataFrame) -> Figure:
    drawing = style.figure(4.2)
    for ax, letter, column in zip(drawing.subplots(2, 2, sharex=True).ravel(), "abcd", PANELS, strict=True):
        values = table[column].where(np.isfinite(table[column]))
        ax.errorbar(table["value"], values, table["error"] if column == "fraction" else None, marker="o")
        ax.set(xlabel=table["key"].iloc[0] * (letter in "cd"), ylabel=PANELS[column][1])
        if column != "direction_deg":
            ax.set_ylim(0, 1.05 if column == "fraction" else 1.1 * max(values.fillna(0).max(), 1))
        style.title(ax, letter, PANELS[column][0])
    missing = ", ".join(f"{value:g}" for value in table.loc[table["fraction"] == 0, "value"])
    gaps = f"; none converged at {missing}" if missing else ""
    drawing.suptitle(f"The dominant wave of {table['trajectories'].min()} random starts at each value{gaps}")
    return drawing
