"""The closest spacing at which no cilia touch, over the zone."""

import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.packing import densest
from metachron.geometry.lattice import Lattice
from metachron.measures.naming import either_kind
from metachron.plot import panels, style


def draw(lattice: Lattice, table: pd.DataFrame) -> Figure:
    drawing = style.figure(3.4, 4.4)
    ax, steps = drawing.subplots(), table[["kx_a", "ky_a"]].to_numpy()
    size = 1.12 / len(table) ** (1 / lattice.dimension)
    panels.zone_axes(ax, lattice)
    style.colourbar(ax, panels.dots(ax, steps, size, array=table["spacing_um"].to_numpy()), "closest spacing a (µm)")
    best = densest(table)
    panels.dots(ax, steps[best.index], 1.3 * size, fc="none", ec=style.RED, lw=1, zorder=4)
    kinds = either_kind(best["kind"])
    style.title(ax, "", f"{len(table)} waves; ring: the densest, {best['spacing_um'].min():.1f} µm,\n{kinds}")
    return drawing
