"""Streamlines from above and from the side, the flow against height, and the paths of tracers."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from metachron.base.arrays import Array
from metachron.plot import panels, style

_AXES = "xyz"


def _axes_of(points: Array) -> list[int]:
    """The two axes along which a plane's points vary."""
    return np.flatnonzero(np.ptp(points, axis=(0, 1))).tolist()


def _label(ax: Any, shown: list[int]) -> None:
    ax.set(xlabel=f"{_AXES[shown[0]]} (µm)", ylabel=f"{_AXES[shown[1]]} (µm)", aspect=1)


def _streamlines(ax: Any, points: Array, flow: Array) -> str:
    """Of the flow within the plane, over its whole speed. Returns where the plane lies."""
    shown = _axes_of(points)
    across, up = points[0, :, shown[0]], points[:, 0, shown[1]]
    speeds = np.linalg.norm(flow, axis=-1)
    colours = ax.pcolormesh(across, up, speeds, cmap="YlGn", vmin=0, vmax=1.5 * np.nanmax(speeds), rasterized=True)
    density = 0.9 * np.clip(np.ptp([across, up], axis=1) / max(np.ptp(across), np.ptp(up)), 0.4, 1)
    ax.streamplot(across, up, *np.moveaxis(flow[..., shown], -1, 0), density, 0.4, "black", arrowsize=0.5)
    _label(ax, shown)
    ax.set(xlim=across[[0, -1]], ylim=up[[0, -1]], facecolor="0.85")
    style.colourbar(ax, colours, "speed (µm/s)").ax.set_ylim(0, np.nanmax(speeds))
    (normal,) = set(range(3)) - set(shown)
    return f"{_AXES[normal]} = {round(points[0, 0, normal], 6):z.3g} µm"


def _cilia_in_plane(ax: Any, points: Array, centrelines: Array) -> None:
    shown = _axes_of(points)
    (normal,) = set(range(3)) - set(shown)
    distances = np.abs(centrelines[:, 0, normal] - points[0, 0, normal])
    length = np.linalg.norm(np.diff(centrelines[0], axis=0), axis=1).sum()
    near = centrelines[distances <= distances.min() + 0.2 * length]
    ax.add_collection(LineCollection(list(near[..., shown]), color=style.RED, lw=0.9, zorder=3))


def _profile(ax: Any, profile: pd.DataFrame, frame: str) -> None:
    for colour, column in zip(style.COLOURS, profile.filter(regex=f"^{frame}flow_.*_s$"), strict=False):
        axis, flow, error = column.removeprefix(frame).split("_")[1], profile[column], profile[f"{column}_error"]
        ax.plot(flow, profile["height_um"], color=colour, label=f"mean flow, {axis}")
        ax.fill_betweenx(profile["height_um"], flow - error, flow + error, color=colour, alpha=0.25, lw=0)
        drift = column.replace("flow", "drift")
        look = {"fmt": "o", "color": colour, "label": f"tracers, {axis}"}
        ax.errorbar(profile[drift], profile["height_um"], xerr=profile[f"{drift}_error"], **look)
    ax.axvline(0, color="0.7", lw=0.5)
    ax.set(xlabel="velocity (µm/s)", ylabel="height (µm)", ylim=(0, None))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)


def draw(planes: dict[str, Array], profile: pd.DataFrame, tracers: pd.DataFrame) -> Figure:
    drawing = style.figure(7.6)
    frame = "lab_" if "lab_top_mean" in planes else ""  # the prefix of a swimmer's results as a camera sees them
    axes = drawing.subplots(3, 2)
    for row, view, letters in zip(axes, ("top", "side"), ("ab", "cd"), strict=False):
        for ax, letter, (name, what) in zip(
            row, letters, {"mean": "Mean flow", "instant": "One instant"}.items(), strict=True
        ):
            where = _streamlines(ax, planes[f"{view}_points"], planes[f"{frame}{view}_{name}"])
            style.title(ax, letter, f"{what}, from {'above' if view == 'top' else 'the side'}, at {where}")
    _cilia_in_plane(axes[1, 1], planes["side_points"], planes["centrelines"])
    _profile(axes[2, 0], profile, frame)
    style.title(axes[2, 0], "e", "Mean flow and the tracers' drift, against height")
    shown, paths = _axes_of(planes["side_points"]), axes[2, 1]
    for _, rows in tracers.groupby("tracer"):
        across, up = (rows[f"{frame}{_AXES[axis]}_um"] for axis in shown)
        paths.plot(across, up, lw=0.5, marker="o", ms=1.5, markevery=[0])
    _label(paths, shown)
    if np.isnan(planes["side_mean"]).any():  # a body
        is_body = np.isnan(planes["side_mean"][..., 0]).astype(float)
        paths.contourf(*np.moveaxis(planes["side_points"][..., shown], -1, 0), is_body, [0.5, 2], colors="0.85")
    else:
        paths.set_aspect("auto")
    style.title(paths, "f", f"{tracers['tracer'].nunique()} tracers from the side; dots mark their starts")
    seen = "relative to the distant fluid; the body is drawn where it starts" if frame else "relative to the surface"
    caveat = panels.OUT_OF_RANGE * bool(profile["out_of_range"].any())
    drawing.suptitle(f"The flow {seen}. Streamlines follow its part within each plane.{caveat}")
    return drawing
