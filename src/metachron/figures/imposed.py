"""Imposed beating: its phases, and the flow above a tissue or the path of a body."""

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.base.arrays import Array
from metachron.plot import bodies, panels, spheres, style

_MAPPED = 12  # cilia. Of fewer, the place against time says more than a map.


def _of_tissue(results: pd.DataFrame, cilia: pd.DataFrame) -> Figure:
    drawing, tissue = style.figure(2.9), panels.tissue_of(cilia)
    phases, effect = drawing.subplots(1, 2)
    plot.phases(tissue, cilia["phase"], ax=phases)
    panels.flow_above(effect, tissue, cilia)
    style.title(phases, "a", "The imposed phases")
    style.title(effect, "b", "Flow above: transport " + panels.stated(results, "transport_um_per_s", " µm/s"))
    return drawing


def _of_body(results: pd.DataFrame, cilia: pd.DataFrame, path: pd.DataFrame, scene: dict[str, Array]) -> Figure:
    drawing = style.figure(3.3)
    axes = drawing.subplot_mosaic("abc", width_ratios=[1, 1.4, 1.2], per_subplot_kw={"c": {"projection": "3d"}})
    bodies.surface(axes["a"], scene)
    style.title(axes["a"], "a", "The imposed phases")
    if len(cilia) >= _MAPPED:
        spheres.chart(axes["b"], cilia, cilia["phase"], **spheres.PHASE_LOOK)
        style.title(axes["b"], "b", "The same as a map")
    else:
        spheres.path(axes["b"], path[: 1 + len(path) // 4])
        style.title(axes["b"], "b", "The first beats")
    style.phase_bar(axes["b" if len(cilia) >= _MAPPED else "a"])
    bodies.helix(axes["c"], path, scene["vertices"][:, 0].max())
    style.title(axes["c"], "c", panels.speed_or_thrust(results))
    return drawing


def draw(
    results: pd.DataFrame, cilia: pd.DataFrame, path: pd.DataFrame | None = None, scene: dict[str, Array] | None = None
) -> Figure:
    drawing = _of_tissue(results, cilia) if path is None or scene is None else _of_body(results, cilia, path, scene)
    power = panels.stated(results, "power_pw", " pW")
    drawing.suptitle(f"{panels.cilia_in_words(cilia)} under imposed beating give {power} to the fluid.")
    return drawing
