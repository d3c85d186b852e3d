"""A GIF of a body and its cilia, as an observer at rest sees it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial.transform import Rotation

from metachron.analysis.fluid.courses import SnapshotSource
from metachron.base.arrays import Array
from metachron.figures.animation import FRAMES_PER_BEAT, MAX_CILIA, POINTS, write_gif
from metachron.geometry.kinds import shown_phases
from metachron.plot import style
from metachron.plot.bodies import view_of_cilia

_OUTLINE_POINTS, _SECTORS = 15_000, 90


def _outline(points: Array) -> Array:
    """The point that lies furthest from the centre in each direction of the picture."""
    sectors = np.floor(np.arctan2(points[:, 1], points[:, 0]) * _SECTORS / (2 * np.pi))
    order = np.lexsort([-np.hypot(points[:, 0], points[:, 1]), sectors])
    return points[order[np.unique(sectors[order], return_index=True)[1]], :2]


def write_swimmer(file: Path, course: SnapshotSource, path: pd.DataFrame, frames: int) -> None:
    """The dotted outline is where the body began."""
    cilia = course.cilia
    vertices, view = cilia.surface.shape.vertices, view_of_cilia(cilia.placement.bases)  # type: ignore[union-attr]
    vertices = vertices[:: 1 + len(vertices) // _OUTLINE_POINTS]
    shown = slice(None, None, 1 + cilia.placement.count // MAX_CILIA)
    rows = np.rint(np.arange(frames) * course.samples / FRAMES_PER_BEAT).astype(int)
    centres = path[["x_um", "y_um", "z_um"]].to_numpy()[rows] @ view
    turns = Rotation.from_rotvec(path[["turn_x_rad", "turn_y_rad", "turn_z_rad"]].to_numpy()[rows]).as_matrix()
    outlines = [_outline(vertices @ turn.T @ view) + centre[:2] for turn, centre in zip(turns, centres, strict=True)]
    low, high = (
        np.vstack(outlines).min(axis=0) - 1.1 * cilia.length_um,
        np.vstack(outlines).max(axis=0) + 1.1 * cilia.length_um,
    )

    drawing = Figure(figsize=(5, np.clip(5 * (high - low)[1] / (high - low)[0], 2, 8)), dpi=90)
    ax = drawing.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1)
    ax.axis("off")
    ax.add_patch(body := Polygon(outlines[0], fc="0.92", ec="0.6", zorder=2))
    ax.add_patch(Polygon(outlines[0], fc="none", ec="0.5", ls=":", zorder=2.5))
    behind, in_front = (
        ax.add_collection(LineCollection([], lw=1.4, capstyle="round", zorder=layer)) for layer in (1, 3)
    )
    clock = drawing.text(0.015, 0.02, "")

    def poses() -> Iterator[None]:
        for row, centre, turn, outline, state in zip(
            rows, centres, turns, outlines, course.states_at(rows * course.period / course.samples), strict=True
        ):
            curves = cilia.centrelines(state, POINTS)[shown] @ turn.T @ view
            colours = style.phase_colours(shown_phases(state.phases, cilia.placement)[shown])
            is_near = cilia.placement.frames[shown, :, 2] @ turn.T @ view[:, 2] >= -0.1
            for lines, which in ((behind, ~is_near), (in_front, is_near)):
                lines.set(segments=list(curves[which, :, :2] + centre[:2]), color=colours[which])
            body.set_xy(outline)
            clock.set_text(f"{1e3 * path['time_s'][row]:.0f} ms")
            yield None

    write_gif(file, drawing, poses())
