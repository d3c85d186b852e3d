"""Many recordings at a glance: a row for each, with its frequency, its wavelength and its wave's direction."""

from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.plot import style

_MAX_NAMED = 60


def _points(ax: Any, table: pd.DataFrame, values: pd.Series, errors: pd.Series) -> None:
    is_warned = table["warnings"].notna()
    for chosen, face in ((~is_warned, style.BLUE), (is_warned, "white")):
        ax.errorbar(values[chosen], table.index[chosen], xerr=errors[chosen], fmt="o", ms=4, color=style.BLUE, mfc=face)


def _say(ax: Any, texts: pd.Series) -> None:
    for row, text in texts.items():
        ax.text(0.5, row, text, transform=ax.get_yaxis_transform(), ha="center", va="center", color="0.45")


def draw(table: pd.DataFrame) -> Figure:
    table = table.set_axis(np.arange(1, len(table) + 1))
    drawing = style.figure(1.3 + 0.17 * min(len(table), _MAX_NAMED))
    axes = frequency, wavelength, direction = drawing.subplots(1, 3, sharey=True)
    frequency.hlines(table.index, table["frequency_low_hz"], table["frequency_high_hz"], color=style.SKY, lw=4)
    _points(frequency, table, table["frequency_hz"], table["frequency_error_hz"])
    _points(wavelength, table, table["wavelength_um"], table["wavelength_error_um"])
    _points(direction, table, table["direction_deg"].round() % 360, table["direction_error_deg"])
    for ax in (frequency, wavelength):
        ax.set_xlim(0, 1.08 * ax.get_xlim()[1])
    frequency.set(xlabel="frequency (Hz)", ylim=(len(table) + 0.6, 0.4), ylabel="row of the table")
    wavelength.set(xlabel="wavelength (µm)")
    direction.set(xlabel="direction (° anticlockwise from +x)", xlim=(-15, 375), xticks=range(0, 361, 90))
    if len(table) <= _MAX_NAMED:
        names = [PurePath(path).name[-32:] for path in table["recording"]]
        frequency.set_yticks(table.index, names, parse_math=False)
        frequency.set_ylabel("")
        _say(frequency, table["status"][table["status"] != "measured"])
        has_no_wave = (table["status"] == "measured") & (table["wave"] != "travelling")
        _say(wavelength, table["wave"][has_no_wave].replace("none", "no wave"))
        _say(direction, table["waves_around"].dropna().map(lambda count: "anticlockwise" if count > 0 else "clockwise"))
    for ax in axes:
        ax.grid(axis="y", color="0.92")
    drawing.suptitle(f"{len(table)} recordings. An open circle has a warning, and a pale bar is a changing frequency.")
    return drawing
