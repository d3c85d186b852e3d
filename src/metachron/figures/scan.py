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
TISSUE_PANELS = {name: PANELS[name] for name in ("direction_deg", "wavelength_um")} | {
    "local_order": ("Local order", "median over the cilia"),
    "transport_um_per_s": ("Transport", "speed (µm/s)"),
}


def draw(table: pd.DataFrame) -> Figure:
    of_tissue = "local_order" in table
    drawing, shown = style.figure(4.2), TISSUE_PANELS if of_tissue else PANELS
    for ax, letter, column in zip(drawing.subplots(2, 2, sharex=True).ravel(), "abcd", shown, strict=True):
        values = table[column].where(np.isfinite(table[column]))
        ax.errorbar(
            table["value"], values, table.get("error" if column == "fraction" else f"{column}_spread"), marker="o"
        )
        ax.set(xlabel=table["key"].iloc[0] * (letter in "cd"), ylabel=shown[column][1])
        if column != "direction_deg":
            ax.set_ylim(0, 1.05 if column in ("fraction", "local_order") else 1.1 * max(values.fillna(0).max(), 1))
        style.title(ax, letter, shown[column][0])
    starts = f"{table['trajectories'].min()} random starts at each value"
    if of_tissue:
        drawing.suptitle(f"Mean and spread of {starts}")
    else:
        missing = ", ".join(f"{value:g}" for value in table.loc[table["fraction"] == 0, "value"])
        drawing.suptitle(f"The dominant wave of {starts}" + (f"; none converged at {missing}" if missing else ""))
    return drawing
