"""Streamlines from above and from the side, the flow against height, and the paths of tracers."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.base.arrays import Array
from metachron.plot import flows, panels, style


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
            where = flows.streamlines(
                ax, planes[f"{view}_points"], planes[f"{frame}{view}_{name}"], planes.get(f"{view}_heights")
            )
            style.title(ax, letter, f"{what}, from {'above' if view == 'top' else 'the side'}, at {where}")
    flows.cilia_in_plane(axes[1, 1], planes["side_points"], planes["centrelines"])
    _profile(axes[2, 0], profile, frame)
    style.title(axes[2, 0], "e", "Mean flow and the tracers' drift, against height")
    shown, paths = flows.axes_of(planes["side_points"]), axes[2, 1]
    for _, rows in tracers.groupby("tracer"):
        across, up = (rows[f"{frame}{flows.AXES[axis]}_um"] for axis in shown)
        paths.plot(across, up, lw=0.5, marker="o", ms=1.5, markevery=[0], zorder=3)
    flows.label_plane(paths, shown)
    if np.isnan(planes["side_mean"]).any():  # a body
        flows.section(paths, planes["side_points"], planes.get("side_heights"))
    else:
        paths.set_aspect("auto")
    style.title(paths, "f", f"{tracers['tracer'].nunique()} tracers from the side; dots mark their starts")
    seen = "relative to the distant fluid; the body is drawn where it starts" if frame else "relative to the surface"
    caveat = panels.OUT_OF_RANGE * bool(profile["out_of_range"].any())
    drawing.suptitle(f"The flow {seen}. Streamlines follow its part within each plane.{caveat}")
    return drawing
