"""The Arnold tongue: the detunings at which the cilia lock, against the amplitude of the flow."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.locking_words import AMPLITUDE_UNITS, NO_RANGE
from metachron.plot import style


def _notes(ax: Any, missing: pd.DataFrame) -> None:
    """A dotted line at each amplitude that has no range, and the reason in the legend."""
    for row, colour in zip(missing.to_dict("records"), cycle(style.COLOURS[1:])):
        height, note = abs(row["amplitude"]), row.get("note", NO_RANGE)
        ax.axhline(height, color=colour, lw=0.8, ls=":", label=f"At {height:g}: {note}" if height else note)
    if len(missing):
        ax.figure.legend(loc="outside lower center")


def draw(ranges: pd.DataFrame) -> Figure:
    """The shading joins neighbouring ranges only. Below the weakest, nothing is known of the tongue."""
    drawing, key = style.figure(2.8, 4), ranges["key"].iloc[0]
    ax, amplitudes, has_range = drawing.subplots(), ranges["amplitude"].abs(), ranges["half_width_hz"] > 0
    found = ranges[has_range]
    ax.axvline(0, color=style.GREY, lw=0.6)
    ax.hlines(amplitudes[has_range], found["lowest_hz"], found["highest_hz"], color=style.BLUE, lw=0.6)
    ax.plot(found[["lowest_hz", "highest_hz"]], amplitudes[has_range], "o", color=style.BLUE)
    _notes(ax, ranges[~has_range])
    if found.empty:
        ax.set(xlim=(-1, 1), xticks=[0])
    if key == "none":
        ax.set(xlabel="the second cilium's frequency less the first's (Hz)", ylim=(-1, 1), yticks=[])
    else:
        ax.fill_betweenx(amplitudes, ranges["lowest_hz"], ranges["highest_hz"], where=has_range, alpha=0.2, lw=0)
        ax.set(xlabel="the flow's frequency less the cilia's own (Hz)", ylim=(0, 1.08 * amplitudes.max()))
        ax.set_ylabel(f"amplitude of the {'shear' if key == 'shear_per_s' else 'stream'} ({AMPLITUDE_UNITS[key]})")
    drawing.suptitle(f"Where cilia that beat at {ranges['frequency_hz'].iloc[0]:.4g} Hz lock")
    return drawing
