"""Side and top views of a beat as rows of a table, and the traces that such rows hold."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.beat.spacecurve import side_view, top_view
from metachron.beat.traces import Traces


def view_rows(frames: Array, side: Sequence[Array], top: Sequence[Array] | None) -> pd.DataFrame:
    """Views in the tidy format of traces."""
    rows = [
        (frame, view, point, *xy)
        for view, lines in zip(("side", "top"), (side, top or []), strict=True)
        for frame, line in zip(frames, lines, strict=False)
        for point, xy in enumerate(line)
    ]
    return pd.DataFrame(rows, columns=["frame", "view", "point", "x", "y"])


def draw_views(beat: Beat, frames: int = 20, points: int = 25) -> pd.DataFrame:
    """The beat as a person would trace it: in pixels, with a top view at another magnification unless planar."""
    curves = beat.positions(phase_grid(frames), np.linspace(0, 1, points)) / beat.length_um
    top = None if beat.handedness == "planar" else list(160 * top_view(curves))
    table = view_rows(np.arange(1, frames + 1), list(200 * side_view(curves)), top)
    table[["x", "y"]] = table[["x", "y"]].round(2) + 0.0
    return table


def drawn_traces(rows: pd.DataFrame, path: Path) -> Traces:
    """The traces in the rows of `draw_views`. These need no general reader, so they do not depend on its code."""

    def lines(view: str) -> list[Array]:
        return [frame[["x", "y"]].to_numpy() for _, frame in rows[rows["view"] == view].groupby("frame")]

    return Traces(path, np.unique(rows["frame"]).astype(float), lines("side"), lines("top") or None)
