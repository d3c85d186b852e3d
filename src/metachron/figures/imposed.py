"""Imposed beating: its phases, and the flow above a tissue or the path of a sphere."""

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.plot import panels, spheres, style


def draw(results: pd.DataFrame, cilia: pd.DataFrame, path: pd.DataFrame | None = None) -> Figure:
    drawing = style.figure(2.9)
    phases, effect = drawing.subplots(1, 2)
    if path is None:
        tissue = panels.tissue_of(cilia)
        plot.phases(tissue, cilia["phase"], ax=phases)
        panels.flow_above(effect, tissue, cilia)
        style.title(effect, "b", "Flow above: transport " + panels.stated(results, "transport_um_per_s", " µm/s"))
    else:
        spheres.chart(phases, cilia, cilia["phase"], **spheres.PHASE_LOOK)
        style.phase_bar(phases)
        spheres.path(effect, path)
        style.title(effect, "b", panels.speed_or_thrust(results))
    style.title(phases, "a", "The imposed phases")
    power = panels.stated(results, "power_pw", " pW")
    drawing.suptitle(f"{panels.cilia_in_words(cilia)} under imposed beating give {power} to the fluid.")
    return drawing
