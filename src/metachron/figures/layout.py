"""A tissue as it was read: its bases, strokes and frequencies, with a cilium's length for scale."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere
from metachron.plot import panels, spheres, style

_ARROWS = 24  # along the longer side, at most


def _draw_sphere(sphere: Sphere, frequency_hz: float, length_um: float) -> Figure:
    drawing, hertz = style.figure(3.4, 5.5), sphere.frequencies * frequency_hz
    rows = pd.DataFrame(sphere.place_columns)
    ax, some = drawing.subplots(), slice(None, None, 1 + sphere.count // 300)
    colours = spheres.chart(ax, rows, hertz, cmap="cool", vmin=0.98 * hertz.min(), vmax=1.02 * hertz.max())
    style.colourbar(ax, colours, "intrinsic frequency (Hz)")
    strokes = np.radians(sphere.stroke_deg[some])
    ax.quiver(
        rows["longitude_deg"][some],
        rows["latitude_deg"][some],
        np.sin(strokes),
        -np.cos(strokes),
        width=0.002,
        scale=45,
    )
    drawing.suptitle(
        f"{sphere.count:,} cilia of {length_um:g} µm, {sphere.nearest_um:.3g} µm apart, on a "
        f"{'free' if sphere.free else 'held'} sphere with a radius of {sphere.radius_um:g} µm.\n"
        "Arrows are effective strokes. If this is not your picture, stop the run."
    )
    return drawing


def draw(tissue: Placement, frequency_hz: float, length_um: float) -> Figure:
    if isinstance(tissue, Sphere):
        return _draw_sphere(tissue, frequency_hz, length_um)
    drawing = style.figure(4.2, 5)
    ax, hertz = drawing.subplots(), tissue.frequencies * frequency_hz
    scale = (0.98 * hertz.min(), 1.02 * hertz.max())
    colours = panels.carpet_dots(ax, tissue, array=hertz, cmap="cool", clim=scale)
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
