"""The flow on a plane through the cilia."""

from typing import Any, Literal

import numpy as np
from matplotlib.collections import LineCollection
from scipy.ndimage import distance_transform_edt

from metachron.base.arrays import Array
from metachron.base.values import check
from metachron.plot import style

AXES = "xyz"


def axes_of(points: Array) -> list[int]:
    """The two axes along which a plane's points vary."""
    return np.flatnonzero(np.ptp(points, axis=(0, 1))).tolist()


def label_plane(ax: Any, shown: list[int]) -> None:
    ax.set(xlabel=f"{AXES[shown[0]]} (µm)", ylabel=f"{AXES[shown[1]]} (µm)", aspect=1)


def streamlines(ax: Any, points: Array, flow: Array, heights: Array | None) -> str:
    """Of the flow within the plane, over its whole speed. Returns where the plane lies."""
    shown = axes_of(points)
    across, up = points[0, :, shown[0]], points[:, 0, shown[1]]
    speeds = np.linalg.norm(flow, axis=-1)
    nearest = distance_transform_edt(np.isnan(speeds), return_distances=False, return_indices=True)
    filled = (
        speeds[tuple(nearest)] if heights is not None else speeds
    )  # so that no gap is left around a body's smooth section
    colours = ax.pcolormesh(across, up, filled, cmap="YlGn", vmin=0, vmax=1.5 * np.nanmax(speeds), rasterized=True)
    density = 0.9 * np.clip(np.ptp([across, up], axis=1) / max(np.ptp(across), np.ptp(up)), 0.4, 1)
    ax.streamplot(across, up, *np.moveaxis(flow[..., shown], -1, 0), density, 0.4, "black", arrowsize=0.5)
    section(ax, points, heights)
    label_plane(ax, shown)
    ax.set(xlim=across[[0, -1]], ylim=up[[0, -1]], facecolor="0.85")
    style.colourbar(ax, colours, "speed (µm/s)").ax.set_ylim(0, np.nanmax(speeds))
    (normal,) = set(range(3)) - set(shown)
    return f"{AXES[normal]} = {round(points[0, 0, normal], 6):z.3g} µm"


def cilia_in_plane(ax: Any, points: Array, centrelines: Array) -> None:
    shown = axes_of(points)
    (normal,) = set(range(3)) - set(shown)
    distances = np.abs(centrelines[:, 0, normal] - points[0, 0, normal])
    length = np.linalg.norm(np.diff(centrelines[0], axis=0), axis=1).sum()
    near = centrelines[distances <= distances.min() + 0.2 * length]
    ax.add_collection(LineCollection(list(near[..., shown]), color=style.RED, lw=0.9, zorder=3))


def section(ax: Any, points: Array, heights: Array | None) -> None:
    """Of a body, from the `heights` above it on a finer grid over the plane of the `points`."""
    if heights is not None and heights.min() < 0:
        corners = points[[0, -1], [0, -1]][:, axes_of(points)]
        across, up = np.linspace(corners[0], corners[1], len(heights)).T
        ax.contourf(across, up, heights, [-np.inf, 0], colors="0.85", zorder=2.5)
        ax.contour(across, up, heights, [0], colors="0.4", linewidths=0.5, zorder=2.5)


def flow(beating: Any, time: float | None = None, *, frame: str = "lab", view: str = "side", ax: Any = None) -> Any:
    """Streamlines over the speed of a `Beating`'s flow: of its mean, or of that at one `time`, with the cilia then.

    The plane is seen from the "side" or from the "top", as in the target `fields`. The `frame` is as for its `flow`.
    """
    from metachron.analysis.fluid.fields import flow_on_plane, heights_on_plane, plane_points

    points = plane_points(beating.cilia, 48)[check("plot.flow: view", view, Literal["side", "top"])]
    flows, heights = flow_on_plane(beating, points, time, frame), heights_on_plane(beating.cilia, points)
    where = streamlines(ax := style.axes(ax), points, flows, heights)
    if time is not None and view == "side":
        cilia_in_plane(ax, points, beating.cilia.centrelines(next(beating.course.states_at(np.array([time]))), 12))
    seen = f", in the {frame}'s frame" * beating.swims
    style.title(ax, "", f"{'Mean flow' if time is None else f'Flow at {time:g} T0'} at {where}{seen}")
    return ax
