"""The dominant wave over two scanned keys."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from metachron.analysis.scan import AGREES, DIFFERS, INCONCLUSIVE, OTHER_SHARE
from metachron.base.display import key_label
from metachron.measures.naming import KINDS
from metachron.plot import style

_NO_WAVE, _TIED, _REFUSED = "0.9", "0.25", "white"
_MARKERS = {AGREES: "o", OTHER_SHARE: "s", DIFFERS: "X", INCONCLUSIVE: "d"}


def _cells(ax: Any, table: pd.DataFrame, values: Any, **look: Any) -> Any:
    """One for each point, and all of one size, however the values are spaced."""
    grid = table.assign(shown=values).pivot(index="second_value", columns="value", values="shown")
    for axis, ticks, key in ((ax.xaxis, grid.columns, "key"), (ax.yaxis, grid.index, "second_key")):
        every = -(-len(ticks) // 8)
        axis.set_ticks(range(0, len(ticks), every), [f"{tick:g}" for tick in ticks[::every]])
        axis.set_label_text(key_label(table[key].iloc[0]))
    ax.set_facecolor(_NO_WAVE)
    return ax.pcolormesh(*(np.arange(side + 1) - 0.5 for side in grid.shape[::-1]), grid.to_numpy(dtype=float), **look)


def _marks(ax: Any, table: pd.DataFrame, rows: pd.DataFrame, marker: str, **look: Any) -> None:
    places = [np.searchsorted(np.unique(table[name]), rows[name]) for name in ("value", "second_value")]
    ax.plot(*places, marker, ls="none", **look)


def draw_map(table: pd.DataFrame, checks: pd.DataFrame | None) -> Figure:
    drawing, is_refused = style.figure(5.4), table["refused"].notna()
    axes = drawing.subplots(2, 2, sharex=True, sharey=True)
    (kind, direction), (share, order) = axes
    numbers = table["kind"].map({name: number for number, name in enumerate(KINDS)})
    _cells(kind, table, numbers, cmap=ListedColormap(style.KIND_COLOURS), clim=(-0.5, len(KINDS) - 0.5))
    keys: list[Any] = [
        Patch(color=colour, label=name)
        for name, colour in zip(KINDS, style.KIND_COLOURS, strict=True)
        if (table["kind"] == name).any()
    ]
    keys.append(Patch(color=_NO_WAVE, label="no start reaches a wave"))
    angles = table["direction_deg"].mask(table["kind"] == "in-phase")
    colours = _cells(direction, table, angles, cmap="hsv", clim=(-180, 180))
    style.colourbar(direction, colours, "angle (degrees)").set_ticks(range(-180, 181, 90))
    if (is_tied := (table["fraction"] > 0) & angles.isna()).any():
        _cells(direction, table, is_tied.where(is_tied), cmap=ListedColormap([_TIED]))
        keys.append(Patch(color=_TIED, label="a wave with no one direction"))
    reached = table["fraction"].where(table["fraction"] > 0)
    style.colourbar(share, _cells(share, table, reached, clim=(0, 1)), "share of the starts")
    style.colourbar(order, _cells(order, table, table["median_order"], cmap="magma", clim=(0, 1)), "median order")
    if is_refused.any():
        for ax in axes.ravel():
            _cells(ax, table, is_refused.where(is_refused), cmap=ListedColormap([_REFUSED]))
            _marks(ax, table, table[is_refused], "x", color=style.GREY)
        keys.append(Line2D([], [], marker="x", ls="none", color=style.GREY, label="outside the model's range"))
    for verdict, marker in _MARKERS.items():
        if checks is not None and len(rows := checks[checks["verdict"] == verdict]):
            look: dict[str, Any] = {"mfc": "white", "mec": "black", "ms": 5}
            _marks(kind, table, rows, marker, **look)
            keys.append(Line2D([], [], marker=marker, ls="none", label=f"exact model: {verdict}", **look))
    titles = (
        "Kind of the dominant wave",
        "Its direction, anticlockwise from the stroke",
        "Its basin",
        "Order at the end",
    )
    for ax, letter, title in zip(axes.ravel(), "abcd", titles, strict=True):
        style.title(ax, letter, title)
        ax.label_outer()
    drawing.legend(handles=keys, loc="outside lower center", ncols=4, handlelength=1)
    drawing.suptitle(f"{table['trajectories'].min():.0f} random starts at each of {len(table)} points")
    return drawing
