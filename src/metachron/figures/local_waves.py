"""A carpet with open edges or defects: its phases, and the wave vector and frequency that each cilium sees."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites
from metachron.plot import panels, style


def draw(layout: Lattice | LatticeSites, rows: pd.DataFrame) -> Figure:
    lattice, cilia = panels.lattice_and_cilia(layout)
    first = rows[rows["trajectory"] == 0]
    drawing = style.figure(5.6)
    (phase, frequency), (direction, zone) = drawing.subplots(2, 2)
    plot.phases(cilia, first["phase"], ax=phase)
    style.title(phase, "a", "Phases at the end of the first start")
    omega = first["omega"].to_numpy()
    middle, reach = (omega.min() + omega.max()) / 2, max(np.ptp(omega) / 2, 1e-4)
    colours = panels.carpet_dots(frequency, cilia, array=omega, cmap="plasma", clim=(middle - reach, middle + reach))
    style.colourbar(frequency, colours, "$ω/ω_0$").formatter.set_useOffset(False)
    style.title(frequency, "b", "Local frequency")
    colours = panels.carpet_dots(direction, cilia, array=first["coherence"], cmap="Blues", clim=(0, 1), alpha=0.6)
    some = first.iloc[: int(np.prod(lattice.size[:2])) : 1 + len(first) // 1500]
    for is_tied, part in some.groupby(some["kind"].isin(["antiphase", "ambiguous"])):
        arrows, look = panels.scaled(lattice, part).T * 1.5 * lattice.spacing_um, panels.NO_ARROWHEAD if is_tied else {}
        direction.quiver(
            part["x_um"], part["y_um"], *arrows, pivot="mid", scale=1, scale_units="xy", angles="xy", **look
        )
    style.colourbar(direction, colours, "local coherence")
    style.title(direction, "c", "Local wave vector")
    panels.zone_axes(zone, lattice)
    zone.plot(*panels.scaled(lattice, rows).T, ".", ms=1.5, alpha=0.4, mew=0, rasterized=True)
    style.title(zone, "d", f"Local wave vectors of {rows['trajectory'].nunique()} starts")
    return drawing
