"""Fig. 1: the beat, its flow, and the coupling between cilia."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from metachron import plot
from metachron.friction.table import FrictionTable
from metachron.plot import panels, style


def _beat(ax: Any, centrelines: pd.DataFrame) -> None:
    points = centrelines[["x_um", "y_um", "z_um"]]
    for phase, shape in list(points.groupby(centrelines["phase"]))[::2]:
        x, y, z = shape.to_numpy().T
        ax.plot(x, y, 0 * z, color="0.85", lw=0.6, zorder=1)
        ax.plot(x, y, z, color=style.PHASE.to_rgba(phase), lw=1.6, zorder=3)
    margin = np.array([1, 0, 0])  # keeps a planar beat's box from collapsing
    low, high = points.min().to_numpy() - margin, points.max().to_numpy() + margin
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(0, high[2]))
    ax.set_box_aspect(high - low, zoom=0.95)
    ax.view_init(24, -24)
    for axis, name in zip((ax.xaxis, ax.yaxis, ax.zaxis), "xyz", strict=True):
        axis.set_label_text(f"{name} (µm)")
        axis.labelpad = -6
        axis.pane.fill = False
    ax.tick_params(pad=-2)
    ax.locator_params(nbins=3)
    ax.grid(False)
    style.title(ax, "a", "Beat; the effective stroke runs along +y")
    style.phase_ticks(ax.figure.colorbar(style.PHASE, ax=ax, label="phase φ (rad)", shrink=0.6, location="left"))


def _flow(ax: Any, flow: dict[str, Any]) -> None:
    y, z, u = flow["points"][..., 1], flow["points"][..., 2], flow["velocities"]
    speed = np.linalg.norm(u, axis=-1)
    colours = ax.pcolormesh(
        y, z, speed, shading="gouraud", norm=LogNorm(speed.max() / 300, speed.max(), clip=True), rasterized=True
    )
    some = np.s_[2::4, 2::4]
    ax.quiver(
        y[some], z[some], *np.moveaxis(u[some][..., 1:] / speed[some][..., None], -1, 0), color="white", pivot="mid"
    )
    ax.plot(*flow["centreline"][:, 1:].T, color="black", lw=2)
    ax.set(aspect=1, xlabel="y (µm)", ylabel="z (µm)")
    style.colourbar(ax, colours, "|u| (µm/ms)")
    style.title(ax, "b", f"Flow at φ = 1.4π in the plane x = {flow['points'][0, 0, 0]:.2g} µm")


def _neighbours(ax: Any, used: FrictionTable, table: FrictionTable) -> None:
    for x, y in used.offsets_um:
        ax.plot([0, x], [0, y], "--", color="0.4", lw=0.6, zorder=0)
    size, reach = 0.45 * np.linalg.norm(table.offsets_um, axis=1).min(), np.abs(table.offsets_um).max()
    colours = panels.dots(
        ax, table.offsets_um, size, array=table.rms_gamma(), clim=(0, None), cmap="YlOrRd", ec="0.3", lw=0.4
    )
    panels.dots(ax, np.zeros((1, 2)), size, fc="black")
    limits = (-reach - size, reach + size)
    ax.set(aspect=1, xlim=limits, ylim=limits, xlabel="x (µm)", ylabel="y (µm)")
    style.colourbar(ax, colours, r"$\langle γ_{ij}^2 \rangle^{1/2}$")
    style.title(ax, "d", f"Coupling; dashed: the {len(used.pairs)} neighbours used")


def draw(
    table: FrictionTable,
    candidates: FrictionTable | None = None,
    centrelines: pd.DataFrame | None = None,
    flow: dict[str, Any] | None = None,
) -> Figure:
    """Ready tables come without a beat or a flow, and give the lower row only."""
    drawing = style.figure(2.7 if flow is None else 5.4)
    grid = drawing.add_gridspec(1 if flow is None else 2, 2)
    if flow is not None:
        _beat(drawing.add_subplot(grid[0, 0], projection="3d"), centrelines)
        _flow(drawing.add_subplot(grid[0, 1]), flow)
    style.title(plot.friction(table, ax=drawing.add_subplot(grid[-1, 0])), "c")
    _neighbours(drawing.add_subplot(grid[-1, 1]), table.with_opposites(), (candidates or table).with_opposites())
    return drawing
