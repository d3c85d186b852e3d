"""The fitted beat over what it was fitted to."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.beat.series import Beat
from metachron.plot import style


def draw(beat: Beat, notes: dict[str, Any], traced: pd.DataFrame) -> Figure:
    shown = list(traced["view"].unique())
    drawing = style.figure(3.0, style.WIDTH * (0.3 + 0.35 * len(shown)))
    for ax, view, letter in zip(drawing.subplots(1, len(shown), squeeze=False)[0], shown, "ab", strict=False):
        frames = list(traced[traced["view"] == view].groupby("phase"))
        drawn = frames[:: 1 + len(frames) // 33]
        plot.beat(beat, view=view, phases=[phase for phase, _ in drawn], ax=ax)
        for phase, points in drawn:
            points = points.iloc[:: 1 + len(points) // 30]
            ax.plot(
                points["x"], points["y"], "o", color=style.PHASE.to_rgba(phase % (2 * np.pi)), ms=2, mec="0.3", mew=0.2
            )
        style.title(ax, letter, f"From the {view}")
    sense = "planar" if beat.handedness == "planar" else f"{beat.handedness} seen from above"
    drawing.suptitle(
        f"Fit (lines) to {len(frames)} frames (dots): residual {notes['residual']:.2%} of the length; {sense}"
    )
    return drawing
