"""A beat, and the friction between two cilia."""

from typing import Any, Literal

import numpy as np

from metachron.base.fourier import on_grid, phase_grid, series
from metachron.base.values import checked
from metachron.beat.series import Beat
from metachron.friction.table import FrictionTable
from metachron.plot import style


@checked
def beat(beat: Beat, *, view: Literal["side", "top"] = "side", phases: Any = None, ax: Any = None) -> Any:
    """The cilium at each of `phases` (default: 20 even ones), from the side or from the top."""
    ax = style.axes(ax)
    phases = phase_grid(20) if phases is None else np.atleast_1d(phases)
    for phase, (x, y, z) in zip(phases, beat.positions(phases, np.linspace(0, 1, 80)).swapaxes(1, 2), strict=True):
        ax.plot(y, z if view == "side" else -x, color=style.PHASE.to_rgba(phase % (2 * np.pi)), lw=0.8)
    if view == "side":
        ax.axhline(0, color="black", lw=0.8)
    else:  # a planar beat is a line from above
        ax.update_datalim([(0, -ax.dataLim.width / 4), (0, ax.dataLim.width / 4)])
    ax.set(aspect=1, xlabel="y (µm), along the effective stroke", ylabel="z (µm)" if view == "side" else "−x (µm)")
    style.phase_bar(ax)
    return ax


@checked
def friction(table: FrictionTable, *, normalised: bool = True, ax: Any = None) -> Any:
    """γij or Γij over both phases, for the most downstream of the nearest neighbours."""
    ax = style.axes(ax)
    steps = np.round(table.offsets_um, 4)
    shown = np.lexsort([-steps[:, 0], -steps[:, 1], np.round(np.linalg.norm(steps, axis=1), 2)])[0]
    phases = np.linspace(0, 2 * np.pi, 161)
    values = on_grid(table.pairs[shown], phases) / (series(table.own, phases)[:, None] if normalised else 1)
    top, span = np.abs(values).max(), (0, 2 * np.pi) * 2
    image = ax.imshow(values.T, origin="lower", extent=span, cmap=style.DIVERGING, vmin=-top, vmax=top)
    style.colourbar(ax, image, "$γ_{ij}$" if normalised else "$Γ_{ij}$ (pN·µm·ms)")
    ax.set(xlabel="$φ_i$ (rad)", ylabel="$φ_j$ (rad)")
    style.phase_ticks(ax.xaxis)
    style.phase_ticks(ax.yaxis)
    style.title(ax, "", "Pair at ({:.3g}, {:.3g}) µm".format(*steps[shown]))
    return ax
