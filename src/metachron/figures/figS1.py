"""Fig. S1: the mesh, the resting background, and the friction coefficients."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from metachron import plot
from metachron.base.fourier import phase_grid, series
from metachron.friction.table import FrictionTable
from metachron.plot import panels, style


def _mesh(ax: Any, scene: dict[str, Any]) -> None:
    corners, body = scene["corners"], scene["body"]
    top = corners[(body == 0) & np.all(corners[..., 2] == 0, axis=1)]
    ax.add_collection(PolyCollection(list(top[..., :2]), fc="none", ec="0.6", lw=0.15))
    for chosen, colour in ((body > 2, "black"), (body == 1, style.BLUE), (body == 2, style.RED)):
        ax.add_collection(PolyCollection(list(corners[chosen, :, :2]), color=colour, lw=0.5, rasterized=True))
    ax.autoscale()
    ax.set(aspect=1, xlabel="x (µm)", ylabel="y (µm)")
    style.title(ax, "a", f"Mesh: {np.sum(body == 0)} wall panels, {np.sum(body == 1)} a cilium")


def _background(ax: Any, bases: Any) -> None:
    size = 0.62 * np.linalg.norm(bases[1] - bases[0])
    panels.dots(ax, bases, size, fc=[style.BLUE, style.RED] + ["0.85"] * (len(bases) - 2))
    for n, base in enumerate(bases):
        ax.text(*base, f"$φ_{'ijk'[min(n, 2)]}$", ha="center", va="center", color="white" if n < 2 else "black")
    low, high = bases.min(axis=0) - size, bases.max(axis=0) + size
    ax.set(aspect=1, xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x (µm)", ylabel="y (µm)")
    style.title(ax, "b", "Averaged over $φ_k$ = 0, π/2, π, 3π/2" if len(bases) > 2 else "No resting cilia")


def draw(table: FrictionTable, scene: dict[str, Any] | None = None, samples: dict[str, Any] | None = None) -> Figure:
    solved = scene is not None
    drawing = style.figure(5.8 if solved else 2.8)
    axes = drawing.subplots(1 + solved, 2, squeeze=False)
    ax, phases, count = axes[-1, 0], np.linspace(0, 2 * np.pi, 200), ""
    ax.plot(phases, series(table.own, phases), color="black", label=f"Fourier fit, order {table.order}")
    if scene is not None and samples is not None:
        own = samples["own"]
        _mesh(axes[0, 0], scene)
        _background(axes[0, 1], scene["bases"])
        ax.plot(np.tile(phase_grid(own.shape[1]), len(own)), own.ravel(), "o", ms=2.5, label="solved")
        count = f", {own.size} solves"
    ax.set(xlabel="$φ_i$ (rad)", ylabel="$Γ_{ii}$ (pN·µm·ms)", ylim=(0, None))
    ax.legend(loc="best")
    style.phase_ticks(ax.xaxis)
    style.title(ax, "c", f"Self-friction{count}")
    style.title(plot.friction(table, normalised=False, ax=axes[-1, 1]), "d")
    return drawing
