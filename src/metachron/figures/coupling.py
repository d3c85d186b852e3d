"""Each neighbour's interaction function, its part in the dominant wave, and what its removal does."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.interaction_words import pair_in_words
from metachron.plot import panels, style

_COLUMNS = 4
_SCALE = 1e3


def _name(row: Any) -> str:
    return pair_in_words(row).replace("-", "−")


def _function(ax: Any, row: Any, curves: pd.DataFrame) -> None:
    """The pull is far weaker than H, so it has the axis on the right."""
    lags, right = np.degrees(curves["lag_rad"]), ax.twinx()
    ax.plot(lags, _SCALE * curves["h"], color="black", label="interaction function H")
    ax.plot(lags, _SCALE * curves["shift"], color=style.ORANGE, ls="--", label="shift S of both frequencies")
    right.plot(lags, _SCALE * curves["pull"], color=style.BLUE, label="pull P on the lag (right axis)")
    right.axhline(0, color=style.GREY, lw=0.5, zorder=0)
    if row["stable_lags"]:
        right.plot(
            np.degrees([row["preferred_lag_rad"], row["other_lag_rad"]]),
            [0, 0],
            "o",
            color=style.BLUE,
            label="stable lag of the pair",
            clip_on=False,
        )
    if "wave_lag_rad" in row:
        right.axvline(
            np.degrees(row["wave_lag_rad"]),
            color=style.RED,
            lw=1.2,
            ls=":",
            label="lag in the dominant wave",
            clip_on=False,
        )
    for axes, values in ((ax, curves[["h", "shift"]]), (right, curves[["pull"]])):
        reach = 1.1 * _SCALE * max(np.abs(values.to_numpy()).max(), 1e-9)
        axes.set_ylim(-reach, reach)
    right.spines["right"].set(visible=True, color=style.BLUE)
    right.tick_params(colors=style.BLUE)
    ax.set(xlim=(-180, 180), xticks=[-180, 0, 180], xlabel="neighbour's lead (degrees)")
    ax.set_title(f"{_name(row).lstrip('±')} µm")


def _bars(ax: Any, names: list[str], values: Any, colours: Any) -> None:
    ax.barh(range(len(names)), values, color=colours)
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)


def _roles(ax: Any, neighbours: pd.DataFrame, basins: pd.DataFrame) -> None:
    names = [_name(row) for _, row in neighbours.iterrows()]
    if basins.empty:
        _bars(ax, names, _SCALE * neighbours["shift"], style.ORANGE)
        ax.barh(range(len(names)), _SCALE * neighbours["pull"], 0.4, color=style.BLUE)
        ax.set_xlabel("rms ($10^{-3} ω_0$)")
        style.title(ax, "b", "No wave dominates. Shift (orange) and pull (blue)")
        return
    rates = neighbours["restoring_per_cycle"]
    _bars(ax, names, rates, np.where(rates > 0, style.GREEN, style.RED))
    ax.axvline(0, color="black", lw=0.5)
    ax.set_xlabel("rate at which it restores the wave's lag (1/cycle)")
    style.title(ax, "b", f"Wave {panels.label(basins.iloc[0])}: green stabilises, red frustrates")


def _removals(ax: Any, neighbours: pd.DataFrame, removals: pd.DataFrame) -> None:
    names = ["none" if pair < 0 else _name(neighbours.loc[pair]) for pair in removals["pair"]]
    _bars(ax, names, removals["median_order"], np.where(removals["pair"] < 0, "0.4", style.SKY))
    for place, row in removals.iterrows():
        text = f"{row['fraction']:.0%} reach {panels.label(row)}" if row["fraction"] else "no wave"
        ax.text(row["median_order"] + 0.02, place, text, va="center", fontsize=6)
    ax.set(xlim=(0, 1.55), xticks=[0, 0.5, 1], xlabel=f"median order of {removals['trajectories'].iloc[0]} starts")
    ax.spines["bottom"].set_bounds(0, 1)
    ax.set_ylabel("pair removed (µm)")
    style.title(ax, "c", "Removing a pair from the averaged model")


def draw(neighbours: pd.DataFrame, functions: pd.DataFrame, removals: pd.DataFrame, basins: pd.DataFrame) -> Figure:
    rows = math.ceil(len(neighbours) / _COLUMNS)
    drawing = style.figure(1.55 * rows + 2.7)
    grid = drawing.add_gridspec(2, 1, height_ratios=[1.55 * rows + 0.6, 2.1])
    above, below = drawing.add_subfigure(grid[0]), drawing.add_subfigure(grid[1])
    axes = above.subplots(rows, min(_COLUMNS, len(neighbours)), squeeze=False)
    for pair, ax in enumerate(axes.ravel()):
        if pair < len(neighbours):
            _function(ax, neighbours.loc[pair], functions[functions["pair"] == pair])
        else:
            ax.set_visible(False)
    for ax in axes[:, 0]:
        ax.set_ylabel("change of speed ($10^{-3} ω_0$)")
    keys = {label: line for ax in above.axes for line, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    above.legend(keys.values(), keys, loc="outside lower center", ncols=5, columnspacing=1.2)
    above.suptitle(
        r"$\bf{(a)}$ The interaction with the neighbour at each offset; the stroke is along +y", x=0, ha="left"
    )
    roles, removed = below.subplots(1, 2)
    _roles(roles, neighbours, basins)
    roles.set_ylabel("pair (µm)")
    _removals(removed, neighbours, removals)
    return drawing
