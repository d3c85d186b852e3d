"""How each kind of layout is drawn: a value at each base, and the layout as it was read."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.errors import InputError
from metachron.geometry.globe import Globe
from metachron.geometry.kinds import IMMOTILE, kinds_in, motile
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.plot import bodies, panels, spheres, style

_ARROWS = 24  # along the longer side, at most


def _hertz(placement: Globe | Tissue, frequency_hz: float) -> Any:
    return np.where(motile(placement), placement.frequencies * frequency_hz, np.nan)


def _mark_kinds(ax: Any, placement: Globe | Tissue) -> None:
    """Immotile cilia have their crosses already, and those of the first beat stay plain."""
    kinds, places = kinds_in(placement), placement.place_columns
    x, y = (
        places[name] for name in (("longitude_deg", "latitude_deg") if "latitude_deg" in places else ("x_um", "y_um"))
    )
    if len(kinds) < 2:
        return
    size, handles = min(4.5, 90 / placement.count**0.5), []
    for (name, chosen), marker in zip(kinds.items(), " s^Dvp<>h*", strict=False):
        look = (
            {"marker": "x", "color": style.GREEN}
            if name == IMMOTILE
            else {"marker": marker, "color": "black", "mfc": "none"}
        )
        handles += ax.plot(x[chosen], y[chosen], ls="none", ms=size, mew=0.5, **look)
    labels = [f"{style.plain(name)}: {chosen.sum():,}" for name, chosen in kinds.items()]
    labels[0] += " (unmarked)"
    ax.figure.legend(handles, labels, loc="outside lower center", ncols=3)


def _draw_sphere(sphere: Globe, frequency_hz: float, length_um: float) -> Figure:
    drawing, hertz = style.figure(5.6), _hertz(sphere, frequency_hz)
    rows = pd.DataFrame(sphere.place_columns)
    *views, ax = drawing.subplot_mosaic("abcd\neeee", height_ratios=[1, 1.2]).values()
    for beside, longitude_deg in zip(views, (-180, -90, 0, 90), strict=True):
        bodies.bare(beside, sphere, length_um, longitude_deg)
    some = slice(None, None, 1 + sphere.count // 300)
    colours = spheres.chart(ax, rows, hertz, cmap="cool", vmin=0.98 * np.nanmin(hertz), vmax=1.02 * np.nanmax(hertz))
    _mark_kinds(ax, sphere)
    if is_graded := np.nanmax(hertz) > np.nanmin(hertz):
        style.colourbar(ax, colours, "intrinsic frequency (Hz)")
    beating = "" if is_graded else f" at {np.nanmax(hertz):.3g} Hz"
    strokes = np.radians(sphere.stroke_deg[some])
    ax.quiver(
        rows["longitude_deg"][some],
        rows["latitude_deg"][some],
        np.sin(strokes),
        -np.cos(strokes),
        width=0.002,
        scale=60,
    )
    drawing.suptitle(
        f"{sphere.count:,} cilia of {length_um:g} µm{beating}, {sphere.nearest_um:.3g} µm apart, on a "
        f"{'free' if sphere.free else 'held'} {sphere.in_words}.\n"
        "Arrows are effective strokes. The thick bar is one cilium's length. If this is not your picture, stop the run."
    )
    return drawing


def _draw_tissue(tissue: Tissue, frequency_hz: float, length_um: float) -> Figure:
    drawing = style.figure(4.2, 5)
    ax, each = drawing.subplots(), _hertz(tissue, frequency_hz)
    hertz = each[motile(tissue)]
    scale = (0.98 * hertz.min(), 1.02 * hertz.max())
    colours = panels.carpet_dots(ax, tissue, array=each, cmap="cool", clim=scale)
    _mark_kinds(ax, tissue)
    if np.ptp(hertz) > 0:
        style.colourbar(ax, colours, "intrinsic frequency (Hz)")

    bases, extent = tissue.positions, max(np.ptp(tissue.positions, axis=0).max(), length_um)
    some = np.unique(bases // (extent / _ARROWS), axis=0, return_index=True)[1]
    strokes = np.radians(tissue.stroke_deg[some])
    ax.quiver(*bases[some].T, np.cos(strokes), np.sin(strokes), pivot="mid", width=0.004, scale=1.2 * _ARROWS)
    left, bottom = bases.min(axis=0) - [0, 0.08 * extent + tissue.nearest_um]
    ax.plot([left, left + length_um], [bottom, bottom], color=style.RED, lw=2, solid_capstyle="butt")
    ax.set_ylim(bottom=bottom - 0.04 * extent)
    ax.set_xlim(right=max(ax.get_xlim()[1], left + 1.05 * length_um))

    beating = f"{hertz.min():.3g} to {hertz.max():.3g}" if np.ptp(hertz) > 0 else f"{hertz[0]:.3g}"
    drawing.suptitle(
        f"{tissue.count:,} cilia at {beating} Hz, seen from the fluid. Arrows are effective strokes.\n"
        f"The thick bar is one cilium's length, {length_um:g} µm. If this is not your picture, stop the run."
    )
    return drawing


class View(NamedTuple):
    """`dots(ax, values, **look)` colours each base, and `figure(frequency_hz, length_um)` shows what was read."""

    dots: Callable[..., Any]
    figure: Callable[[float, float], Figure]


def view_of(layout: object) -> View:
    """The one place where the plots tell the kinds of layout apart."""
    if isinstance(layout, Globe):
        places = pd.DataFrame(layout.place_columns)
        return View(lambda ax, values, **look: spheres.chart(ax, places, values, **look), partial(_draw_sphere, layout))
    if isinstance(layout, Lattice | Tissue):
        return View(
            lambda ax, values, **look: panels.carpet_dots(ax, layout, array=values, **look),
            lambda *scales: _draw_tissue(Tissue.of(layout), *scales),
        )
    raise InputError("The plots take a Lattice, a Tissue, a Sphere or a Body. Give one that has these cilia.")
