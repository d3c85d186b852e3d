"""The cut-off beside no cut-off: stable waves, basins, and the relaxation time against system length."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style

MODELS = {"hydrodynamic": ("Pair tables", style.BLUE), "many-body": ("No cut-off", style.RED)}


def _basins(ax: Any, table: pd.DataFrame, basins: pd.DataFrame) -> None:
    shown = basins.sort_values("fraction", ascending=False).drop_duplicates("wave").head(4)
    for shift, row in zip((-0.2, 0.2), table.to_dict("records"), strict=True):
        shares = basins[basins["model"] == row["model"]].set_index("wave")["fraction"].reindex(shown["wave"]).fillna(0)
        heights = np.append(shares, [row["converged"] - shares.sum(), 1 - row["converged"]]).clip(0, 1)
        errors, (name, colour) = np.sqrt(heights * (1 - heights) / row["trajectories"]), MODELS[row["model"]]
        ax.bar(
            np.arange(len(heights)) + shift, heights, 0.4, yerr=errors, color=colour, label=name, error_kw={"lw": 0.7}
        )
    names = [panels.label_with_tie(row, "\n") for _, row in shown.iterrows()] + ["other\nwaves", "not\nconverged"]
    ax.set_xticks(range(len(names)), names)
    ax.set(ylabel="share of starts", ylim=(0, 1.15))
    ax.legend(ncols=2, loc="upper center", borderaxespad=0)
    style.title(ax, "c", f"Basins of the same {table['trajectories'].iloc[0]} starts, ± one standard error")


def _relaxation(ax: Any, table: pd.DataFrame, relaxation: pd.DataFrame) -> None:
    stable = relaxation[relaxation["stable"]]
    for row in table.to_dict("records"):
        rows, (name, colour) = stable[stable["model"] == row["model"]], MODELS[row["model"]]
        slope = "" if pd.isna(row["exponent_large"]) else f": $L^{{{row['exponent_large']:.2f}}}$ at the largest three"
        if len(rows):
            ax.loglog(rows["length_um"], rows["tau"], "o-", color=colour, label=name + slope)
    if len(stable):
        ax.set_ylim(top=ax.get_ylim()[1] * 3)
        ax.legend(loc="upper left", borderaxespad=0.2)
        panels.plain_log_ticks(ax.xaxis)
    else:
        style.note(ax, "no stable wave")
    without = "" if table["fraction"].all() else ",\nor nearest the most stable wave where none won"
    ax.set(xlabel="L (µm)", ylabel=r"$τ/T_0$")
    style.title(ax, "d", "Relaxation of the stable wave nearest the winner" + without)


def draw(
    lattice: Lattice, table: pd.DataFrame, waves: pd.DataFrame, basins: pd.DataFrame, relaxation: pd.DataFrame
) -> Figure:
    drawing = style.figure(5.4)
    maps, (shares, times) = drawing.subplots(2, 2, height_ratios=[1.15, 1])
    for ax, letter, (model, (name, _)) in zip(maps, "ab", MODELS.items(), strict=True):
        own = waves[waves["model"] == model]
        plot.waves(lattice, own, ax=ax)
        title = f"{name}: {own['stable'].sum()} of {len(own)} waves stable"
        for _, row in basins[basins["model"] == model].head(1).iterrows():
            panels.mark(ax, lattice, row)
            title += f"\nRing: the dominant one, {panels.label(row)}"
        style.title(ax, letter, title)
    _basins(shares, table, basins)
    _relaxation(times, table, relaxation)
    return drawing
