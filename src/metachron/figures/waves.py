"""Every wave of a periodic carpet: its stability and its frequency."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.figures.fig2 import dispersion
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, summary: dict[str, Any]) -> Figure:
    drawing = style.figure(2.1)
    stability, frequency, line = drawing.subplots(1, 3, width_ratios=[1, 1, 0.9])
    plot.waves(lattice, waves, ax=stability)
    style.title(stability, "a")
    style.colourbar(frequency, panels.zone_dots(frequency, lattice, waves, waves["omega"], cmap="plasma"), "$ω_k/ω_0$")
    style.title(frequency, "b", "Frequency")
    dispersion(line, lattice, waves, summary)
    style.title(line, "c")
    line.legend(loc="upper left", bbox_to_anchor=(0.9, 1), handletextpad=0, labelspacing=0.2, fontsize=6)
    drawing.suptitle(f"The waves of {panels.size_text(lattice)} cilia, a = {lattice.spacing_um:g} µm apart")
    return drawing
