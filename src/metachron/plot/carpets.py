"""A carpet's phases, the stability of its waves, and their basins."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from metachron.errors import InputError
from metachron.geometry.kinds import checked_phases, shown_phases
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, spheres, style
from metachron.plot.layouts import view_of


def _layout(carpet: Any) -> Any:
    return getattr(carpet, "lattice", carpet)


def _lattice(carpet: Any) -> Lattice:
    """That whose waves are shown. A carpet may have a tissue on the points of one."""
    lattice = carpet.sites.lattice if hasattr(carpet, "coupling") else carpet
    if not isinstance(lattice, Lattice):
        raise InputError("The plots of waves and basins take the Carpet, or its Lattice. Give one of those.")
    return lattice


def phases(carpet: Any, phases: Any, *, colourbar: bool = True, ax: Any = None) -> Any:
    """A disc at each base, coloured by the cilium's phase. An immotile cilium gets a cross."""
    ax, lattice = style.axes(ax), _layout(carpet)
    angles = shown_phases(checked_phases("plot.phases: phases", phases, lattice), lattice)
    view_of(lattice).dots(ax, angles, **spheres.PHASE_LOOK)
    if colourbar:
        style.phase_bar(ax)
    return ax


def waves(carpet: Any, waves: pd.DataFrame, *, ax: Any = None) -> Any:
    """The rows of `find_waves` in the zone: stable waves coloured by relaxation time, unstable ones as crosses."""
    ax = style.axes(ax)
    if colours := panels.stability_map(ax, _lattice(carpet), waves, waves["tau"]):
        panels.plain_log_ticks(style.colourbar(ax, colours, "$τ/T_0$").ax.yaxis)
    style.title(ax, "", f"{waves['stable'].sum()} stable; ×: unstable")
    return ax


def basins(carpet: Any, basins: pd.DataFrame, waves: pd.DataFrame | None = None, *, ax: Any = None) -> Any:
    """The rows of `find_basins` in the zone, as discs that grow with their share. Stable `waves` are grey."""
    # In a panel of a larger figure the legend is small, and tucked into the zone's empty corner.
    legend_left, legend_size = (1.0, 8) if ax is None else (0.92, 6)
    ax, lattice, colours = style.axes(ax), _lattice(carpet), style.wave_colours(basins)
    panels.zone_axes(ax, lattice)
    if waves is not None:
        stable = panels.in_plane(waves[waves["stable"]])
        panels.dots(ax, panels.scaled(lattice, stable), 0.3 * panels.wave_spacing(lattice), fc=style.GREY)
    if len(basins):
        sizes = panels.wave_spacing(lattice) * (0.4 + 1.3 * np.sqrt(basins["fraction"].to_numpy()))
        fills = [colours.get(wave, style.OTHER) for wave in basins["wave"]]
        panels.dots(ax, panels.scaled(lattice, basins), sizes, fc=fills)
    lines = [
        Patch(color=colours[row["wave"]], label=f"{panels.label(row)}: {row['fraction']:.1%} ± {row['error']:.1%}")
        for _, row in basins.head(4).iterrows()
    ]
    lines.append(Patch(color="none", label=f"not converged: {1 - basins['fraction'].sum():z.1%}"))
    ax.legend(handles=lines, loc="upper left", bbox_to_anchor=(legend_left, 1), handlelength=0.8, fontsize=legend_size)
    return ax
