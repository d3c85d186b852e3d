"""Fig. 3: basins, a slice through them, and frequency disorder."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from metachron.arrays import integer_grid, unit
from metachron.carpet.lattice import Lattice
from metachron.figures import panels, style
from metachron.files import read_json
from metachron.pipeline import build
from metachron.pipeline.job import Job

OTHER = "#3B2F5C"


def _basins(ax: Any, lattice: Lattice, job: Job, colours: dict[int, str]) -> None:
    basins, waves, total = job.table("basins"), job.optional_table("waves"), len(job.table("ends"))
    panels.zone_axes(ax, lattice)
    if waves is not None:
        stable = panels.in_plane(waves[waves["stable"]])
        panels.dots(ax, panels.scaled(lattice, stable), 0.3 * panels.wave_spacing(lattice), fc=style.GREY)
    sizes = panels.wave_spacing(lattice) * (0.4 + 1.3 * np.sqrt(basins["fraction"].to_numpy()))
    if len(basins):
        panels.dots(ax, panels.scaled(lattice, basins), sizes, fc=[colours.get(wave, OTHER) for wave in basins["wave"]])
    lines = [
        Patch(color=colours[row["wave"]], label=f"{panels.label(row)}: {row['fraction']:.1%} ± {row['error']:.1%}")
        for _, row in basins.head(4).iterrows()
    ]
    lines.append(Patch(color="none", label=f"not converged: {1 - basins['count'].sum() / total:.1%}"))
    ax.legend(handles=lines, loc="upper left", bbox_to_anchor=(0.92, 1), handlelength=0.8, fontsize=6)
    style.title(ax, "a", f"Basins of {total} random starts" + "; grey: stable waves" * (waves is not None))


def _slice(ax: Any, lattice: Lattice, ends: pd.DataFrame, colours: dict[int, str]) -> Rectangle:
    """One cell for each start, or a stripe on a chain. Returns a frame around them.

    Other waves take their shade from their number, so that their borders show.
    """
    m = panels.scaled(lattice, ends[["mx_per_um", "my_per_um"]].to_numpy())
    shades = [to_rgba(OTHER, 0.55 + 0.45 * (wave * 0.618 % 1)) for wave in ends["wave"]]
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


def _disorder(ax: Any, job: Job, colours: dict[int, str]) -> None:
    table, waves, summary = job.table("disorder"), job.table("by_wave"), read_json(job["threshold"])
    x = 1e3 * table["spread"].to_numpy()
    fill = waves["wave"].map(lambda wave: colours.get(wave, OTHER))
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
        text = f"threshold {1e3 * summary['threshold']:.2f} (95 %: {low} to {high})"
        ax.axvline(1e3 * summary["threshold"], color="black", ls="--", lw=0.8)
    ax.set(xlabel="$Δω/ω_0$ ($10^{-3}$)", ylabel="fraction of trajectories", ylim=(0, 1.02))
    style.title(ax, "c", f"Disorder: sets × starts = {summary['sets']} × {summary['starts']} at each spread\n{text}")


def draw(job: Job) -> Figure:
    lattice, basins, ends = build.lattice(job.config), job.table("basins"), job.table("slice")
    colours = dict(zip(basins["wave"], style.COLOURS[:4], strict=False))
    drawing = style.figure(5.4)
    (first, whole), (third, inset) = drawing.subplots(2, 2, width_ratios=[1.1, 1])
    _basins(first, lattice, job, colours)
    _disorder(third, job, colours)
    _slice(whole, lattice, ends[~ends["inset"]], colours)
    if lattice.dimension > 1:
        panels.zone_axes(whole, lattice, "m")
    whole.add_artist(_slice(inset, lattice, ends[ends["inset"]], colours))
    style.title(whole, "b", f"Slice of {(~ends['inset']).sum()} off-lattice starts")
    style.title(inset, "", f"The white box, magnified: {ends['inset'].sum()} starts")
    keys = [Patch(color=colours[row["wave"]], label=panels.label(row)) for _, row in basins.head(4).iterrows()]
    keys += [Patch(color=OTHER, alpha=0.8, label="other waves"), Patch(color=style.GREY, label="not converged")]
    keys.append(Patch(fc=style.RED, hatch="////", ec="white", label="partial synchronization"))
    drawing.legend(handles=keys, loc="outside lower center", ncols=7, handlelength=1, columnspacing=1.2)
    return drawing
