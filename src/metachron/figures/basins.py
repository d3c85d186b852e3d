"""Where random starts end."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.analysis.basins import in_full
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites
from metachron.plot import panels, style


def draw(
    layout: Lattice | LatticeSites, basins: pd.DataFrame, starts: pd.DataFrame, waves: pd.DataFrame | None = None
) -> Figure:
    lattice, cilia = panels.lattice_and_cilia(layout)
    drawing = style.figure(5.0 if len(basins) else 2.7)
    axes = drawing.subplot_mosaic("ac;bc" if len(basins) else "ab", width_ratios=[1.25, 1])
    zone, orders = axes["a"], axes["b"]
    plot.basins(lattice, basins, waves, ax=zone)
    style.title(zone, "a", f"Basins of {len(starts)} random starts" + ("" if waves is None else "; grey: stable waves"))
    followed = in_full(starts)
    parts = [followed.loc[followed["converged"] == reached, "order"].clip(upper=1) for reached in (True, False)]
    orders.hist(
        parts, 40, range=(0, 1), stacked=True, color=[style.BLUE, style.GREY], label=["reached a wave", "did not"]
    )
    orders.set(xlabel="order parameter r" if lattice.periodic else "coherence of the phase steps", ylabel="starts")
    orders.locator_params(axis="y", integer=True)
    orders.legend()
    style.title(orders, "b", f"Order of {len(followed)} starts, after at most {followed['cycles'].max():,} cycles")
    if basins.empty:
        drawing.suptitle("No start reached a wave")
        return drawing
    row, carpet = basins.iloc[0], axes["c"]
    plot.phases(cilia, panels.plane_wave(cilia, row), ax=carpet)
    described = textwrap.fill(panels.wave_text(row), 36)
    style.title(carpet, "c", f"The dominant wave {panels.label(row)},\nwithout distortions:\n{described}")
    return drawing
