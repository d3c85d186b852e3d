"""The error of the friction against each numerical setting."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.base.arrays import rms
from metachron.plot import style

SETTINGS = {
    "panels_along": ("panels along", "the limit"),
    "panels_around": ("panels around", "the limit"),
    "quadrature": ("quadrature order", "higher order"),
    "coupling_rank": ("rank of the interpolation", "rank 600"),
    "wall_refinement": ("refinement of the disk", "exact wall"),
    "phase_grid": ("phases in the grid", "48 phases"),
    "fourier_order": ("Fourier order", "the samples"),
}


def draw(convergence: pd.DataFrame, pairwise: pd.DataFrame, walls: pd.DataFrame) -> Figure:
    drawing = style.figure(3.9)
    *axes, key = drawing.subplots(2, 4).ravel()
    for ax, letter, (setting, (name, truth)) in zip(axes, "abcdefg", SETTINGS.items(), strict=True):
        rows = convergence[convergence["setting"] == setting]
        for column, marker, symbol in (("self_error", "o", "$Γ_{ii}$"), ("pair_error", "s", "$Γ_{ij}$")):
            ax.loglog(rows["value"], rows[column].where(rows[column] > 1e-14), marker=marker, label=symbol)
        ax.axvline(rows.loc[rows["used"], "value"].iloc[0], color="0.5", ls=":", label="this run")
        ticks = rows["value"].iloc[:: 1 + len(rows) // 6]
        ax.set_xticks(ticks, [f"{value:g}" for value in ticks])
        ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
        ax.set_ylim(*10.0 ** np.array([np.floor(np.log10(ax.get_ylim()[0])), np.ceil(np.log10(ax.get_ylim()[1]))]))
        ax.tick_params(axis="y", which="minor", labelleft=False)
        ax.set(xlabel=name, ylabel="relative error" * (letter in "ae"))
        style.title(ax, letter, f"vs {truth}")
    solver = convergence[convergence["setting"] == "solver"].iloc[0]
    miss = rms(pairwise["full"] - pairwise["pairwise"])
    lines = [
        f"Solver in all:\n  $Γ_{{ii}}$ {solver['self_error']:.2%}, $Γ_{{ij}}$ {solver['pair_error']:.2%}",
        f"Disk against exact wall:\n  at most {walls['difference'].abs().max():.2%}",
        f"Pairwise phase speeds\n({len(pairwise)} samples), rms error:\n  {miss:.1e} $ω_0$",
    ]
    key.axis("off")
    key.legend(*axes[0].get_legend_handles_labels(), loc="upper left", ncols=2, borderaxespad=0, columnspacing=0.8)
    key.text(0, 0.72, "\n".join(lines), va="top", fontsize=6.5, linespacing=1.4)
    return drawing
