"""Each of our values over the measured one."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from metachron.plot import panels, style

_LOOKS = {"agrees": ("o", style.BLUE), "misses": ("X", style.RED), "calibrated": ("s", "0.45")}
_LEAST, _MOST = 0.03, 10


def draw(table: pd.DataFrame) -> Figure:
    """Statements and angles have no meaningful ratio, and are written out."""
    rows = table[table["measured"].notna()].reset_index(drop=True)
    rows.index += pd.factorize(rows["experiment"])[0] + 1  # each experiment has a line for its name
    lines = rows.index[-1] + 1
    drawing = style.figure(0.9 + 0.14 * lines)
    ax = drawing.subplots()
    ax.axvline(1, color="0.5", lw=0.5)
    for place, row in rows.to_dict("index").items():
        marker, colour = _LOOKS["calibrated" if row["status"] == "calibrated" else row["verdict"]]
        if row["kind"] == "share" or row["unit"] in ("°", "cycles") or np.isnan(row["ratio"]):
            said = (
                "no value"
                if np.isnan(row["ours"])
                else f"{round(row['ours'], 2):.3g} against {row['measured']:g} {row['unit']}"
            )
            if row["kind"] == "share":
                said = {0: "no", 1: "yes"}.get(row["ours"], f"in {row['ours']:.0%} of the starts")
            ax.text(1.35, place, said.replace(" °", "°"), color=colour, va="center", fontsize=6.5)
        else:
            share = row["tolerance"] / abs(row["measured"])
            least, most = (_LEAST, 1) if row["kind"] == "upper bound" else (1 - share, 1 + share)
            ax.fill_betweenx([place - 0.4, place + 0.4], least, most, color="0.88", lw=0)
            ratio = np.clip(row["ratio"], 1.1 * _LEAST, _MOST / 1.1)
            error = np.nan_to_num(abs(row["error"] / row["measured"]))
            ax.errorbar(ratio, place, xerr=min(error, 0.99 * ratio), marker=marker, color=colour, ms=4)
    for first in rows.drop_duplicates("experiment").itertuples():
        ax.axhline(first.Index - 1.5, color="0.7", lw=0.5)
        ax.text(1.1 * _LEAST, first.Index - 0.9, first.experiment, va="center", weight="bold")
    ax.set(xscale="log", xlim=(_LEAST, _MOST), ylim=(lines - 0.5, -0.5), xlabel="ours over the measured value")
    ax.set_yticks(rows.index, rows["quantity"] + np.where(rows["kind"] == "upper bound", " (a bound)", ""))
    panels.plain_log_ticks(ax.xaxis)
    keys = [
        Line2D([], [], marker=marker, color=colour, ls="none", label=name) for name, (marker, colour) in _LOOKS.items()
    ]
    drawing.legend(handles=keys, loc="outside lower right", ncols=3)
    drawing.suptitle("The model against experiments. A value agrees if it lies in its grey band.")
    return drawing
