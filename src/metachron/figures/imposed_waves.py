"""Transport, power and efficiency over the zone, for imposed waves."""

import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.fluid.wave_map import map_lattice
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style

PANELS = {
    "transport_um_per_s": ("Transport", "speed (µm/s)", "viridis"),
    "transport_per_beat_um": ("Transport in a beat", "distance (µm)", "viridis"),
    "power_per_cilium_pw": ("Power of each cilium", "P (pW)", "plasma"),
    "pumping_efficiency": ("Pumping efficiency", "$μQ^2/L^3P$", "viridis"),
}


def draw(lattice: Lattice, side: int, waves: pd.DataFrame) -> Figure:
    drawing, box, mapped = style.figure(5.4), map_lattice(lattice, side), waves[~waves["forms"]]
    for ax, letter, column in zip(drawing.subplots(2, 2).ravel(), "abcd", PANELS, strict=True):
        name, unit, colours = PANELS[column]
        style.colourbar(ax, panels.zone_dots(ax, box, mapped, mapped[column], cmap=colours), unit)
        style.title(ax, letter, name)
        for _, row in waves[waves["forms"]].iterrows():
            panels.mark(ax, box, row)
    ringed = " The ring marks the wave that forms by itself." * bool(waves["forms"].any())
    drawing.suptitle(
        f"{len(mapped)} imposed waves, on cilia {lattice.spacing_um:g} µm apart. The stroke is along +y.{ringed}"
    )
    return drawing
