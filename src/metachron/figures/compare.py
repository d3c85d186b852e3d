"""Conditions side by side: their beats, and their main results with their errors."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.compare.differences import DIFFERS, WITHIN_ERROR
from metachron.analysis.compare.words import Measure, main_measures
from metachron.plot import style

_BEATS_IN_A_ROW, _PANELS_IN_A_ROW = 6, 4


def _beat(ax: Any, shapes: pd.DataFrame, across: str) -> None:
    for phase, line in shapes.groupby("phase"):
        heights = line["z_um"] if across == "side" else -line["x_um"]
        ax.plot(line["y_um"], heights, color=style.PHASE.to_rgba(phase), lw=0.7)
    if across == "side":
        ax.axhline(0, color="black", lw=0.6)
    ax.set_aspect(1)
    ax.locator_params(nbins=3)


def _beats(part: Any, shapes: pd.DataFrame, views: list[str]) -> None:
    """All at one scale. A condition with several beats has a picture for each."""
    groups = list(shapes.groupby(["condition", "beat"], sort=False))
    columns = min(len(groups), _BEATS_IN_A_ROW)
    axes = part.subplots(len(views) * math.ceil(len(groups) / columns), columns, squeeze=False, sharex=True)
    reach = 0.05 * np.ptp(shapes["y_um"])
    limits = {"side": shapes["z_um"], "top": -shapes["x_um"]}
    for ax in axes.flat:
        ax.set_visible(False)
    for number, ((condition, beat), rows) in enumerate(groups):
        line, column = divmod(number, columns)
        own = axes[len(views) * line : len(views) * (line + 1), column]
        for ax, view in zip(own, views, strict=True):
            _beat(ax, rows, view)
            ax.set(visible=True, ylim=(limits[view].min() - reach, limits[view].max() + reach))
            ax.set_ylabel(("z (µm)" if view == "side" else "−x (µm)") if column == 0 else "")
            ax.tick_params(labelleft=column == 0)
        is_mixed = shapes.loc[shapes["condition"] == condition, "beat"].nunique() > 1
        own[0].set_title(style.plain(textwrap.fill(f"{condition}: {beat}" if is_mixed else condition, 20)))
        if number + columns >= len(groups):
            own[-1].set_xlabel("y (µm)")
            own[-1].tick_params(labelbottom=True)
    above = " and from above" if "top" in views else ""
    part.suptitle(f"The beats from the side{above}, coloured by phase. The effective stroke runs to the right.")


def _why_none(row: pd.Series, name: str) -> str:
    if row.get("out_of_range", 0) > 0:
        return "out of range"
    if "kind" in row and (name in ("direction_deg", "wavelength_um") or "fraction" in row):
        return "no wave" if pd.isna(row["kind"]) or row["kind"] == "none" else row["kind"]
    return "none"


def _panel(ax: Any, table: pd.DataFrame, name: str, measure: Measure, verdicts: pd.Series) -> None:
    values = table[name].where(np.isfinite(table[name]))
    if not name.startswith("beat_"):
        values = values.mask(table.get("out_of_range", 0 * values) > 0)
    has_error, errors, places = table[f"{name}_error"].notna(), table[f"{name}_error"].fillna(0), np.arange(len(table))
    if np.isfinite(first := values.iloc[0]):
        ax.axvline(first, color="0.6", lw=0.6)
        ax.axvspan(first - errors.iloc[0], first + errors.iloc[0], color="0.88", lw=0)
    differs, is_undecided = verdicts == DIFFERS, ~verdicts.isin([DIFFERS, WITHIN_ERROR]) & (places > 0)
    looks = (
        (~differs & ~is_undecided, "0.25", "white"),
        (is_undecided, style.RED, "white"),
        (differs, style.RED, style.RED),
    )
    for some, colour, fill in looks:
        chosen = some & has_error
        ax.errorbar(values[chosen], places[chosen], xerr=errors[chosen], fmt="o", color=colour, mfc=fill)
    ax.plot(values[~has_error], places[~has_error], "|", color="0.25", ms=6, mew=1.2)
    for place in places[values.isna()]:
        ax.text(
            0.5,
            place,
            _why_none(table.iloc[place], name),
            transform=ax.get_yaxis_transform(),
            ha="center",
            va="center",
            color="0.4",
            fontsize=6,
        )
    if measure.unit == "°":
        ax.update_datalim([(values.median() + side, 0) for side in (-10, 10) if values.notna().any()])
    elif values.notna().any():
        ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.locator_params(axis="x", nbins=3)
    ax.set_xlabel(measure.unit.replace("°", "degrees"))
    ax.set_title(textwrap.fill(measure.name.removeprefix("the ").capitalize(), 24))


def _results(part: Any, table: pd.DataFrame, differences: pd.DataFrame, measures: dict[str, Measure]) -> None:
    columns = min(len(measures), _PANELS_IN_A_ROW)
    axes = part.subplots(math.ceil(len(measures) / columns), columns, squeeze=False, sharey=True)
    for ax, (name, measure) in zip(axes.flat, measures.items(), strict=False):
        verdicts = differences[differences["measure"] == name].set_index("condition")["verdict"]
        _panel(ax, table, name, measure, table["condition"].map(verdicts))
    for ax in axes.flat[len(measures) :]:
        ax.set_visible(False)
    axes[0, 0].set_yticks(
        range(len(table)), [style.plain(textwrap.shorten(name, 30, placeholder="…")) for name in table["condition"]]
    )
    axes[0, 0].set_ylim(len(table) - 0.5, -0.5)
    starts = int(table["trajectories"].min())
    part.suptitle(
        f"Simulated results of {starts} start{'s' * int(starts > 1)} each, with standard errors.\n"
        f"Filled points differ from {style.plain(table['condition'].iloc[0])!r} (grey), and open black ones lie within "
        "the error.\nOpen red ones are undecided, for want of starts or of an error. A bar | has no error."
    )


def draw(table: pd.DataFrame, differences: pd.DataFrame, shapes: pd.DataFrame) -> Figure:
    measures = {
        name: one for name, one in main_measures(table).items() if not name.startswith("beat_") or np.ptp(table[name])
    }
    results_height = 0.55 + math.ceil(len(measures) / _PANELS_IN_A_ROW) * (0.7 + 0.15 * len(table))
    if shapes.empty:  # ready tables and sine couplings have no beat
        drawing = style.figure(results_height)
        _results(drawing, table, differences, measures)
        return drawing
    views = ["side", "top"] if shapes["x_um"].abs().max() > 0.01 * np.ptp(shapes["y_um"]) else ["side"]
    count = shapes.groupby(["condition", "beat"]).ngroups
    width = 0.85 * style.WIDTH / max(min(count, _BEATS_IN_A_ROW), 3)
    tall = sum(np.ptp(shapes["z_um" if view == "side" else "x_um"]) for view in views) / np.ptp(shapes["y_um"])
    beats_height = 0.55 + math.ceil(count / _BEATS_IN_A_ROW) * (0.2 + 0.2 * len(views) + width * min(tall, 1.6))
    drawing = style.figure(beats_height + results_height)
    upper, lower = drawing.subfigures(2, 1, squeeze=False, height_ratios=[beats_height, results_height])[:, 0]
    _beats(upper, shapes, views)
    _results(lower, table, differences, measures)
    return drawing
