"""Fig. 3: basins, a slice through them, and frequency disorder."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from metachron import plot
from metachron.base.arrays import integer_grid, unit
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def _slice(ax: Any, lattice: Lattice, ends: pd.DataFrame, colours: dict[int, str]) -> Rectangle:
    """One cell for each start, or a stripe on a chain. Returns a frame around them.

    Other waves take their shade from their number, so that their borders show.
    """
    m = panels.scaled(lattice, ends[["mx_per_um", "my_per_um"]].to_numpy())
    shades = [to_rgba(style.OTHER, 0.55 + 0.45 * (wave * 0.618 % 1)) for wave in ends["wave"]]
    fates = zip(ends["wave"], shades, ends["converged"], strict=True)
    fills = to_rgba_array([colours.get(wave, shade) if done else style.GREY for wave, shade, done in fates])
    if lattice.dimension == 1:
        along = m @ unit(lattice.vectors[0])
        m, shape, fills = integer_grid(along, [0.25, 0.75]), (2, len(m)), np.tile(fills, (2, 1))
        ax.set(xlabel="$m a/2π$ along the chain", yticks=[], box_aspect=0.4)
    else:
        shape = (round(len(m) ** 0.5),) * 2
        ax.set(aspect=1, xlabel="$m_x a/2π$", ylabel="$m_y a/2π$")
        ax.locator_params(nbins=4)
    ax.pcolormesh(*m.T.reshape(2, *shape), fills.reshape(*shape, 4), rasterized=True)
    return Rectangle(m.min(axis=0), *np.ptp(m, axis=0), fill=False, ec="white", lw=1.2, zorder=4)


def _disorder(
    ax: Any, table: pd.DataFrame, waves: pd.DataFrame, summary: dict[str, Any], colours: dict[int, str]
) -> None:
    x = 1e3 * table["spread"].to_numpy()
    fill = waves["wave"].map(lambda wave: colours.get(wave, style.OTHER))
    shares = [(colour, rows.groupby("spread")["fraction"].sum()) for colour, rows in waves.groupby(fill)]
    layers = [
        (colour, table["spread"].map(share).fillna(0)) for colour, share in sorted(shares, key=lambda s: -s[1].sum())
    ]
    width, bottom = 0.8 * np.diff(x).min(initial=1), np.zeros(len(x))
    for colour, share in layers:
        ax.bar(x, share, width, bottom, color=colour)
        bottom = bottom + share
    ax.bar(x, table["partial"], width, bottom, color=style.RED, hatch="////", ec="white", lw=0)
    ax.plot(x, table["synchronized"], "o", color="black", ms=2.5, clip_on=False)
    text = "no threshold within these spreads"
    if summary["threshold"] is not None:
        outside = {"low": f"below {x.min():g}", "high": f"above {x.max():g}"}
        low, high = (outside[end] if summary[end] is None else f"{1e3 * summary[end]:.2f}" for end in outside)
        text = f"threshold {1e3 * summary['threshold']:.2f} (95 %: {low} to {high}) × $10^{{-3}}$"
        ax.axvline(1e3 * summary["threshold"], color="black", ls="--", lw=0.8)
    ax.set(xlabel="$Δω/ω_0$ ($10^{-3}$)", ylabel="fraction of trajectories", ylim=(0, 1.02))
    style.title(ax, "c", f"Disorder: {summary['sets']} sets at each spread, {table['trajectories'].sum()} runs\n{text}")


def draw(
    lattice: Lattice,
    basins: pd.DataFrame,
    starts: pd.DataFrame,
    ends: pd.DataFrame,
    disorder: pd.DataFrame,
    by_wave: pd.DataFrame,
    threshold: dict[str, Any],
    waves: pd.DataFrame | None = None,
) -> Figure:
    colours = style.wave_colours(basins)
    drawing = style.figure(5.4)
    (first, whole), (third, inset) = drawing.subplots(2, 2, width_ratios=[1.1, 1])
    plot.basins(lattice, basins, waves, ax=first)
    style.title(
        first, "a", f"Basins of {len(starts)} random starts" + ("" if waves is None else "; grey: stable waves")
    )
    _disorder(third, disorder, by_wave, threshold, colours)
    _slice(whole, lattice, ends[~ends["inset"]], colours)
    if lattice.dimension > 1:
        panels.zone_axes(whole, lattice, "m")
    whole.add_artist(_slice(inset, lattice, ends[ends["inset"]], colours))
    style.title(whole, "b", f"Slice of {(~ends['inset']).sum()} off-lattice starts")
    style.title(inset, "", f"The white box, magnified: {ends['inset'].sum()} starts")
    keys: list[Any] = [
        Patch(color=colours[row["wave"]], label=panels.label(row)) for _, row in basins.head(4).iterrows()
    ]
    keys += [Patch(color=style.OTHER, alpha=0.8, label="other waves"), Patch(color=style.GREY, label="not converged")]
    keys.append(Patch(fc=style.RED, hatch="////", ec="white", label="partly synchronized"))
    keys.append(Line2D([], [], marker="o", color="black", ms=2.5, ls="", label="synchronized"))
    drawing.legend(handles=keys, loc="outside lower center", ncols=8, handlelength=1, columnspacing=1.2)
    return drawing
