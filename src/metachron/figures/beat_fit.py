"""The fitted beat over what it was fitted to."""

import numpy as np
from matplotlib.figure import Figure

from metachron.beat.series import load_beat
from metachron.beat.spacecurve import side_view, top_view
from metachron.figures import style
from metachron.files import read_json
from metachron.pipeline.job import Job


def draw(job: Job) -> Figure:
    beat, notes, traced = load_beat(job["beat"]), read_json(job["beat"]), job.table("traced")
    views = {"side": (side_view, "z (µm)"), "top": (top_view, "−x (µm)")}
    shown = [view for view in views if (traced["view"] == view).any()]
    drawing = style.figure(3.0, style.WIDTH * (0.3 + 0.35 * len(shown)))
    for ax, view, letter in zip(drawing.subplots(1, len(shown), squeeze=False)[0], shown, "ab", strict=False):
        frames = list(traced[traced["view"] == view].groupby("phase"))
        for phase, points in frames[:: 1 + len(frames) // 33]:
            colour = style.PHASE.to_rgba(phase % (2 * np.pi))
            ax.plot(*views[view][0](beat.positions(phase, np.linspace(0, 1, 80))[0]).T, color=colour, lw=0.8)
            points = points.iloc[:: 1 + len(points) // 30]
            ax.plot(points["x"], points["y"], "o", color=colour, ms=2, mec="0.3", mew=0.2)
        if view == "side":
            ax.axhline(0, color="black", lw=0.8)
        else:  # a planar beat is a line from above
            ax.update_datalim([(0, -ax.dataLim.width / 4), (0, ax.dataLim.width / 4)])
        ax.set(aspect=1, xlabel="y (µm), along the effective stroke", ylabel=views[view][1])
        style.title(ax, letter, f"From the {view}")
    style.phase_bar(ax)
    sense = "planar" if beat.handedness == "planar" else f"{beat.handedness} seen from above"
    drawing.suptitle(
        f"Fit (lines) to {len(frames)} frames (dots): residual {notes['residual']:.2%} of the length; {sense}"
    )
    return drawing
