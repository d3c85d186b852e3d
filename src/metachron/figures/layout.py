"""A tissue as it was read: its bases, strokes and frequencies, with a cilium's length for scale."""

import numpy as np
from matplotlib.figure import Figure

from metachron.geometry.tissue import Tissue
from metachron.plot import panels, style

_ARROWS = 24  # along the longer side, at most


def draw(tissue: Tissue, frequency_hz: float, length_um: float) -> Figure:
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
