"""Fig. 2: dispersion, linear stability, and the relaxation time against system length."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.measures.naming import KINDS
from metachron.plot import panels, style

NAMES = (r"$k_\mathrm{I}$", r"$k_\mathrm{II}$")


def dispersion(ax: Any, lattice: Lattice, waves: pd.DataFrame, summary: dict[str, Any]) -> None:
    for kind, marker, colour in zip(KINDS, "^<v>osd", style.KIND_COLOURS, strict=True):
        rows = waves[waves["kind"] == kind]
        shown = {"label": kind} if len(rows) and kind != "in-phase" else {}
        ax.plot(lattice.spacing_um / rows["wavelength_um"], rows["omega"], marker, color=colour, ms=2.5, mew=0, **shown)
    share = np.linspace(0, 1, 100)
    fit = summary["omega_in_phase"] * (1 + summary["beta"] * (np.cos(np.pi * share) - 1))
    ax.plot(panels.scaled(lattice, share * summary["k_max_per_um"]), fit, color="black", lw=0.8)
    ax.set(xlabel="$|k| a/2π$", ylabel="$ω_k/ω_0$")
    ax.legend(handletextpad=0, borderaxespad=0, labelspacing=0.2, fontsize=6)
    style.title(ax, "", f"Line: cosine fit, β = {summary['beta']:.4f}")


def _sketch(ax: Any) -> None:
    """All labels are set in one face, size and colour."""
    for level, name in ((0, "$H$"), (2, "$H + 2π$")):
        ax.fill([0, 2.4, 3.2, 0.8], np.array([0, 0, 0.7, 0.7]) + level, color=style.SKY, alpha=0.3, lw=0)
        ax.text(2.75, level, name, va="center")
    t = np.linspace(0, 1, 60)
    orbit, height = 1.3 + 0.25 * np.sin(2 * np.pi * t), 0.35 + 2 * t
    ax.plot(orbit, height, color="black", marker="o", markevery=[0, -1])
    ax.plot(orbit + 0.9 - 0.5 * t, height, "--", color=style.RED, marker="o", markevery=[0, -1])
    ax.text(1.17, 0.35, "$Φ_k$", ha="right", va="center")
    ax.text(1.17, 2.35, "$Φ_k$", ha="right", va="center")
    ax.text(2.33, 0.35, "$Φ_0$", va="center")
    ax.text(1.83, 2.35, "$Φ_1$", va="center")
    ax.annotate("", (-0.15, 2.6), (-0.15, 0), arrowprops={"arrowstyle": "->", "lw": 0.6})
    ax.text(-0.3, 1.3, "mean phase", rotation=90, ha="right", va="center")
    ax.set(xlim=(-0.6, 3.9), ylim=(-0.3, 3))
    ax.axis("off")
    style.title(ax, "b", "Poincaré map (sketch)")


def _relaxation(ax: Any, rows: pd.DataFrame, fit: dict[str, Any], has_winner: bool) -> None:
    rows = rows[rows["stable"]]
    if rows.empty:
        style.note(ax, "no stable wave")
    else:
        sampled, even = rows["chosen_by"] == "basins", rows["even_sides"]
        kinds = {
            f"from basins (n ≥ {fit['trajectories']})": (sampled, {"marker": "o", "color": style.BLUE}),
            "nearest wave" if has_winner else "most stable wave": (
                ~sampled & even,
                {"marker": "o", "color": style.BLUE, "mfc": "white"},
            ),
            "non-square box": (~sampled & ~even, {"marker": "+", "color": style.RED}),
        }
        for name, (chosen, look) in kinds.items():
            if chosen.any():
                ax.loglog(rows["length_um"][chosen], rows["tau"][chosen], ls="", label=name, **look)
        if fit["exponent"] is not None:
            ends = rows["length_um"].agg(["min", "max"])
            ax.loglog(ends, fit["prefactor"] * ends ** fit["exponent"], color="black", lw=0.8, zorder=0)
        ax.set_ylim(top=ax.get_ylim()[1] * 2.5)
        ax.legend(loc="upper left", handletextpad=0, borderaxespad=0, labelspacing=0.2, fontsize=6)
        panels.plain_log_ticks(ax.xaxis)
        panels.plain_log_ticks(ax.yaxis)
    ax.set(xlabel="L (µm)", ylabel=r"$τ/T_0$")
    power = "" if fit["exponent"] is None else rf": $L^{{{fit['exponent']:.2f} \pm {fit['error']:.2f}}}$"
    style.title(ax, "c", f"Relaxation{power}")


def draw(
    lattice: Lattice,
    waves: pd.DataFrame,
    basins: pd.DataFrame,
    summary: dict[str, Any],
    relaxation: pd.DataFrame,
    fit: dict[str, Any],
) -> Figure:
    drawing = style.figure(5.0)
    grid = drawing.add_gridspec(4, 3, width_ratios=[0.85, 1.1, 1.05])
    shown = [row for _, row in basins.head(2).iterrows()]
    if not shown:
        empty = drawing.add_subplot(grid[:2, 0])
        empty.axis("off")
        style.title(empty, "a", "")
        style.note(empty, "No random start\nreached a wave.")
    frequency, stability = drawing.add_subplot(grid[:2, 1]), drawing.add_subplot(grid[2:, 1])
    style.colourbar(frequency, panels.zone_dots(frequency, lattice, waves, waves["omega"], cmap="plasma"), "$ω_k/ω_0$")
    style.title(frequency, "", f"{len(waves)} waves, {panels.size_text(lattice)}")
    plot.waves(lattice, waves, ax=stability)
    for place, row in enumerate(shown):
        ax = drawing.add_subplot(grid[place, 0])
        plot.phases(lattice, panels.plane_wave(lattice, row), ax=ax)
        style.title(ax, "" if place else "a", f"{NAMES[place]} = {panels.label_with_tie(row, ', ')}")
        for zone in (frequency, stability):
            panels.mark(zone, lattice, row, NAMES[place], place)
    dispersion(drawing.add_subplot(grid[:2, 2]), lattice, waves, summary)
    _sketch(drawing.add_subplot(grid[2:, 0]))
    _relaxation(drawing.add_subplot(grid[2:, 2]), relaxation, fit, bool(shown))
    return drawing
