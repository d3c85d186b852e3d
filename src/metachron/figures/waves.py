"""Every wave of a periodic carpet: its stability and its frequency."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.figures.fig2 import dispersion
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, summary: dict[str, Any]) -> Figure:
    drawing = style.figure(2.5)
    stability, frequency, line = drawing.subplots(1, 3, width_ratios=[1, 1, 0.8])
    plot.waves(lattice, waves, ax=stability)
    style.title(stability, "a")
    style.colourbar(frequency, panels.zone_dots(frequency, lattice, waves, waves["omega"], cmap="plasma"), "$ω_k/ω_0$")
    style.title(frequency, "b", f"Frequency of all {len(waves)} waves")
    dispersion(line, lattice, waves, summary)
    style.title(line, "c")
    drawing.suptitle(f"The waves of {panels.size_text(lattice)} cilia, a = {lattice.spacing_um:g} µm apart")
    return drawing
