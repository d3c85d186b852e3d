"""A GIF of a sphere and its cilia, as an observer at rest sees it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.spatial.transform import Rotation

from metachron.analysis.fluid.beating import Beating
from metachron.figures.animation import FRAMES_PER_BEAT, MAX_CILIA, POINTS, write_gif
from metachron.geometry.kinds import shown_phases
from metachron.plot import spheres, style


def write_swimmer(file: Path, beating: Beating, path: pd.DataFrame, frames: int) -> None:
    """The dotted circle is where the body began."""
    cilia, course = beating.cilia, beating.course
    radius_um = float(np.linalg.norm(cilia.placement.bases[0]))
    shown = slice(None, None, 1 + cilia.placement.count // MAX_CILIA)
    rows = np.rint(np.arange(frames) * course.samples / FRAMES_PER_BEAT).astype(int)
    centres = path[["x_um", "y_um", "z_um"]].to_numpy()[rows] @ spheres.VIEW
    turns = Rotation.from_rotvec(path[["turn_x_rad", "turn_y_rad", "turn_z_rad"]].to_numpy()[rows]).as_matrix()
    margin = 1.05 * (radius_um + cilia.length_um)
    low, high = centres.min(axis=0) - margin, centres.max(axis=0) + margin

    drawing = Figure(figsize=(5, np.clip(5 * (high - low)[1] / (high - low)[0], 2, 8)), dpi=90)
    ax = drawing.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1)
    ax.axis("off")
    body = ax.add_patch(Circle((0, 0), radius_um, fc="0.92", ec="0.6", zorder=2))
    ax.add_patch(Circle((0, 0), radius_um, fc="none", ec="0.5", ls=":", zorder=2.5))
    behind, in_front = (
        ax.add_collection(LineCollection([], lw=1.4, capstyle="round", zorder=layer)) for layer in (1, 3)
    )
    clock = drawing.text(0.015, 0.02, "")

    def poses() -> Iterator[None]:
        for row, centre, turn, now in zip(
            rows, centres, turns, course.at(rows * course.period / course.samples), strict=True
        ):
            curves = cilia.centrelines(now.state, POINTS)[shown] @ turn.T @ spheres.VIEW
            colours = style.phase_colours(shown_phases(now.state.phases, cilia.placement)[shown])
            is_near = curves[:, 0, 2] >= 0
            for lines, which in ((behind, ~is_near), (in_front, is_near)):
                lines.set(segments=list(curves[which, :, :2] + centre[:2]), color=colours[which])
            body.set(center=centre[:2])
            clock.set_text(f"{1e3 * path['time_s'][row]:.0f} ms")
            yield None

    write_gif(file, drawing, poses())
