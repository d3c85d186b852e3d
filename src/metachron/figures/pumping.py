"""Pumping over the zone, for each cilium."""

import pandas as pd
from matplotlib.figure import Figure

from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style

PANELS = {
    "rate_um3_per_ms": ("Pumping rate", "|Q| (µm³/ms)", "viridis"),
    "flow_direction_deg": ("Its direction, anticlockwise from the stroke", "angle (degrees)", "cividis"),
    "power_fw": ("Dissipated power", "P (fW)", "plasma"),
    "efficiency": ("Efficiency", "$μQ^2/L^3P$", "viridis"),
}


def draw(lattice: Lattice, waves: pd.DataFrame, random: pd.DataFrame, basins: pd.DataFrame) -> Figure:
    drawing = style.figure(5.4)
    for ax, letter, column in zip(drawing.subplots(2, 2).ravel(), "abcd", PANELS, strict=True):
        name, unit, colours = PANELS[column]
        style.colourbar(ax, panels.zone_dots(ax, lattice, waves, waves[column], cmap=colours), unit)
        style.title(ax, letter, name)
        if len(basins):
            panels.mark(ax, lattice, basins.iloc[0])
    qx, qy = random.iloc[0]
    ring = ".\nThe ring marks the wave that most random starts reach." if len(basins) else ""
    drawing.suptitle(f"{len(waves)} waves, for each cilium. At random phases Q = ({qx:.2f}, {qy:.2f}) µm³/ms{ring}")
    return drawing
