"""Pumping over the zone, for each cilium."""

from matplotlib.figure import Figure

from metachron.figures import panels, style
from metachron.pipeline import build
from metachron.pipeline.job import Job

PANELS = {
    "rate_um3_per_ms": ("Pumping rate", "|Q| (µm³/ms)", "viridis"),
    "flow_direction_deg": ("Its direction, anticlockwise from the stroke", "angle (degrees)", "cividis"),
    "power_fw": ("Dissipated power", "P (fW)", "plasma"),
    "efficiency": ("Efficiency", "$μQ^2/L^3P$", "viridis"),
}


def draw(job: Job) -> Figure:
    lattice, waves, basins = build.lattice(job.config), job.table("pumping"), job.table("basins")
    drawing = style.figure(5.4)
    for ax, letter, column in zip(drawing.subplots(2, 2).ravel(), "abcd", PANELS, strict=True):
        name, unit, colours = PANELS[column]
        style.colourbar(ax, panels.zone_dots(ax, lattice, waves, waves[column], cmap=colours), unit)
        style.title(ax, letter, name)
        if len(basins):
            panels.mark(ax, lattice, basins.iloc[0], "selected")
    qx, qy = job.table("random").iloc[0]
    drawing.suptitle(f"{len(waves)} waves, for each cilium. At random phases Q = ({qx:.2f}, {qy:.2f}) µm³/ms")
    return drawing
