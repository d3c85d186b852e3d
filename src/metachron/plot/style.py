"""The look that all figures share."""

from pathlib import Path
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from metachron.files.stored import atomic

# Okabe and Ito's colours, which readers with any colour vision can tell apart
BLUE, ORANGE, GREEN, PINK, SKY, YELLOW, RED = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
    "#D55E00",
)
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, YELLOW)
KIND_COLOURS = (*COLOURS[:4], "black", RED, "0.5")  # in the order of measures.naming.KINDS
GREY, OTHER = "#B0B0B0", "#3B2F5C"
# A cyclic map, darkened so that its lightest phase shows on white paper.
_TWILIGHT = colormaps["twilight_shifted"](np.linspace(0, 1, 256))[:, :3]
PHASE = ScalarMappable(Normalize(0, 2 * np.pi), ListedColormap(_TWILIGHT * (1 - 0.16 * _TWILIGHT.min(axis=1)[:, None])))
DIVERGING = "RdBu_r"
WIDTH = 7.2  # inches: two columns of a journal
_MARGIN = 0.15  # inches around a plot that has a figure to itself

RC: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 7.5,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "figure.titlesize": 8,
    "figure.constrained_layout.wspace": 0.07,
    "figure.constrained_layout.hspace": 0.04,
    "legend.fontsize": 6.5,
    "legend.frameon": False,
    "xtick.labelsize": 6.5,
    "ytick.labelsize": 6.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
}


def figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def axes(ax: Any) -> Any:
    """The given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    # Our axes have a fixed aspect, for which the plain constrained layout pushes labels and legends off the page.
    return pyplot.subplots(layout=ConstrainedLayoutEngine(compress=True, w_pad=_MARGIN, h_pad=_MARGIN))[1]


def title(ax: Any, letter: str, text: str | None = None) -> None:
    """Set the title, or without `text` put the letter before the one that a plot has set."""
    text = ax.get_title("left") if text is None else text
    ax.set_title(rf"$\bf{{({letter})}}$ {text}" if letter else text, loc="left")


def plain(text: str) -> str:
    """A user's text, so that no part of it is taken for mathematics."""
    return text.replace("$", r"\$")


def phase_colours(phases: Any) -> Any:
    """An immotile cilium, whose phase is NaN, gets a colour that no phase has."""
    return np.where(np.isnan(phases)[:, None], to_rgba(GREEN), PHASE.to_rgba(np.nan_to_num(phases) % (2 * np.pi)))


def mark_immotile(ax: Any, x: Any, y: Any, values: Any, size: float) -> None:
    """A cross for each cilium that has no value."""
    if (missing := np.isnan(np.asarray(values, dtype=float))).any() and not missing.all():
        ax.plot(np.asarray(x)[missing], np.asarray(y)[missing], "x", color=GREEN, ms=size, mew=0.6)


def wave_colours(basins: Any) -> dict[int, str]:
    """A colour for each of the four waves with the largest basins."""
    return dict(zip(basins["wave"], COLOURS[:4], strict=False))


def colourbar(ax: Any, colours: Any, label: str, side: str = "right") -> Any:
    """A bar that keeps to the height, or the width, of its axes."""
    box = [1.04, 0, 0.05, 1] if side == "right" else [0.1, -0.36, 0.8, 0.045]
    return ax.figure.colorbar(colours, cax=ax.inset_axes(box), label=label, location=side)


def phase_ticks(axis: Any) -> None:
    axis.set_ticks([0, np.pi, 2 * np.pi], labels=["0", "π", "2π"])


def phase_bar(ax: Any, side: str = "right") -> None:
    phase_ticks(colourbar(ax, PHASE, "phase φ (rad)", side))


def note(ax: Any, text: str) -> None:
    """Say why a panel is empty."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", bbox={"fc": "white", "ec": "none"})


def save(drawing: Figure, *paths: Path, remark: str = "") -> None:
    # Axes of fixed aspect need a second pass to settle; after it the layout is frozen for all formats.
    FigureCanvasAgg(drawing)
    if engine := drawing.get_layout_engine():
        engine.execute(drawing)
    drawing.draw_without_rendering()
    drawing.set_layout_engine(None)
    if remark:  # above all else, since a legend at the foot moves with the edge of the page
        whole, look = drawing.get_tightbbox(), {"ha": "right", "va": "bottom", "color": "0.35", "fontsize": 6.5}
        drawing.text(whole.x1 / drawing.get_figwidth(), (whole.y1 + 0.04) / drawing.get_figheight(), remark, look)
    box = drawing.get_tightbbox().padded(0.08)
    for path in paths:
        with atomic(path) as scratch:
            drawing.savefig(
                scratch, bbox_inches=box, metadata={"CreationDate": None} if path.suffix == ".pdf" else None
            )
