"""A mouth: where it lies, the mean flow into it, and the rate at which tracers reach it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from metachron.analysis.fluid.feeding import Feeding
from metachron.analysis.fluid.words import Numbers
from metachron.base.arrays import Array
from metachron.plot import bodies, panels, style


def _place(ax: Any, maps: dict[str, Array]) -> None:
    """The body is turned so that a mouth on its side lies at the right."""
    x, y, _ = maps["rim_um"].mean(axis=0)
    is_aside = np.hypot(x, y) > 0.1 * np.ptp(maps["rim_um"], axis=0).max()
    view = bodies.view_from(np.degrees(np.arctan2(y, x)) - 60) if is_aside else None
    bodies.surface(ax, maps, view, maps["rim_um"])


def _flow(ax: Any, maps: dict[str, Array]) -> None:
    inward, places = maps["inward_um_per_s"], maps["places_um"]
    most, is_fluid = max(np.nanmax(np.abs(inward)), 1e-9), np.isfinite(inward)
    colours = ax.tripcolor(
        *places.T, np.nan_to_num(inward), shading="gouraud", cmap=style.DIVERGING, clim=(-most, most), rasterized=True
    )
    if not is_fluid.all():
        ax.tricontourf(*places.T, 1.0 * is_fluid, [-1, 0.5], colors="0.7")
    ax.set(aspect=1, xlabel="µm, looking into the mouth" + "; grey is not fluid" * (not is_fluid.all()), ylabel="µm")
    style.colourbar(ax, colours, "mean flow inwards (µm/s)")


def _tracers(ax: Any, maps: dict[str, Array], inflow: float) -> None:
    rates, errors = maps["tracer_rates_um3_per_s"][1:], maps["tracer_rate_errors_um3_per_s"][1:]
    beats = 1 + np.arange(len(rates))
    ax.plot(beats, rates, label="tracers")
    ax.fill_between(beats, rates - errors, rates + errors, alpha=0.25, lw=0)
    ax.axhline(inflow, color="0.4", ls="--", lw=0.7, label="mean inflow")
    ax.set(
        xlabel="beats within which returns are left out",
        ylabel="rate (µm³/s)",
        ylim=(0, 1.3 * max(inflow, *(rates + errors), 1e-9)),
    )
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.legend(loc="upper right", ncols=2)


def draw(results: pd.DataFrame, maps: dict[str, Array]) -> Figure:
    found, drawing = Feeding.of_table(results), style.figure(2.9)
    letters = "abc" if "vertices" in maps else "ab"
    *body, flow, tracers = drawing.subplots(1, len(letters))
    for ax in body:
        _place(ax, maps)
        style.title(ax, "a", "The mouth, in green")
    numbers = Numbers(found.summary, found.errors)
    _flow(flow, maps)
    style.title(flow, letters[-2], f"Net flow {numbers.stated('flow_rate_um3_per_s')} µm³/s".replace("-", "−"))
    _tracers(tracers, maps, found.summary["inflow_um3_per_s"])
    style.title(tracers, letters[-1], f"Tracers {numbers.stated('tracer_rate_um3_per_s')} µm³/s")
    drawing.suptitle(
        "What reaches the mouth. ± is the standard error." + panels.OUT_OF_RANGE * bool(found.summary["out_of_range"])
    )
    return drawing
