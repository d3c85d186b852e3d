"""A tissue as a lab would see it: maps over its cilia, the coherence against distance, and the flow above it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from metachron import plot
from metachron.analysis.tissue.report import coherence_in_words, usual_kind
from metachron.geometry.tissue import Tissue
from metachron.measures.structure import StructureFactor
from metachron.measures.words import with_error
from metachron.plot import panels, style

_ARROWS = 16  # along the longer side, at most
_SHOWN_ORDER = 0.2  # a local wave of less order is mostly chance, and gets no arrow


def _stated(results: pd.DataFrame, name: str, digits: int, unit: str) -> str:
    row = results.set_index("measure").loc[name]
    return with_error(row["mean"], row["spread"], unit, digits).replace("-", "−")


def _coherence(ax: Any, bands: pd.DataFrame, starts: pd.DataFrame) -> None:
    distance, mean, spread = bands["distance_um"], bands["coherence"], bands["coherence_spread"].fillna(0)
    ax.fill_between(distance, mean - spread, mean + spread, alpha=0.25, lw=0)
    ax.plot(distance, mean, "o-", ms=2)
    ax.axhline(1 / np.e, color="0.5", lw=0.6, ls=":")
    ax.set(xlabel="distance (µm)", ylabel="coherence", ylim=(0, 1.03), xlim=(0, None), box_aspect=0.85)
    stated = coherence_in_words(starts["coherence_length_um"].to_numpy()).replace(", and", ",\nand")
    style.title(ax, "e", f"Coherence length {stated}")


def _arrows(ax: Any, rows: pd.DataFrame, x: Any, y: Any, **look: Any) -> None:
    """One for each square of a grid, so that they do not hide the cilia of a dense cell."""
    bases = rows[["x_um", "y_um"]].to_numpy()
    some = np.unique(bases // (np.ptp(bases, axis=0).max() / _ARROWS), axis=0, return_index=True)[1]
    ax.quiver(*bases[some].T, np.asarray(x)[some], np.asarray(y)[some], pivot="mid", width=0.004, **look)


def draw(
    cilia: pd.DataFrame,
    maps: pd.DataFrame,
    coherence: pd.DataFrame,
    results: pd.DataFrame,
    starts: pd.DataFrame,
    structure: dict[str, Any],
) -> Figure:
    """Phases and local waves are those of the first start; the other panels are means over the starts."""
    first = cilia[cilia["start"] == 0]
    tissue, drawing = Tissue(first[["x_um", "y_um"]].to_numpy()), style.figure(6.6, 6.4)
    (phase, frequency), (spectrum, direction), (decay, flow) = drawing.subplots(3, 2)
    plot.phases(tissue, first["phase"], ax=phase)
    style.title(phase, "a", "Phases at the end of the first start")
    colours = panels.carpet_dots(frequency, tissue, array=maps["frequency_hz"], cmap="plasma")
    style.colourbar(frequency, colours, "frequency (Hz)").formatter.set_useOffset(False)
    style.title(frequency, "b", "Frequency " + _stated(results, "frequency_hz", 2, " Hz"))
    panels.structure_map(spectrum, StructureFactor(**structure))
    wave = f"{usual_kind(starts)}, {_stated(results, 'wavelength_um', 1, ' µm')}"
    has_length = starts["wavelength_um"].notna().any()
    style.title(
        spectrum, "c", "Structure factor: " + (wave if has_length else usual_kind(starts).replace("none", "no wave"))
    )
    colours = panels.carpet_dots(direction, tissue, array=first["local_order"], cmap="Blues", norm=Normalize(0, 1.3))
    angles = np.arctan2(first["ky_per_um"], first["kx_per_um"]).where(first["local_order"] >= _SHOWN_ORDER)
    is_tied = first["direction_deg"].isna().all()
    _arrows(direction, first, np.cos(angles), np.sin(angles), scale=20, **(panels.NO_ARROWHEAD if is_tied else {}))
    style.colourbar(direction, colours, "local order").ax.set_ylim(0, 1)
    style.title(
        direction,
        "d",
        ("No one direction" if is_tied else "Local waves") + "; local order " + _stated(results, "local_order", 2, ""),
    )
    _coherence(decay, coherence, starts)
    x, y = maps["flow_x_um_per_s"], maps["flow_y_um_per_s"]
    colours = panels.carpet_dots(flow, tissue, array=np.hypot(x, y), cmap="YlGn", clim=(0, 1.2 * np.hypot(x, y).max()))
    _arrows(flow, maps, x, y)
    style.colourbar(flow, colours, "speed (µm/s)")
    style.title(flow, "f", "Flow above: transport " + _stated(results, "transport_um_per_s", 0, " µm/s"))
    states = ", ".join(f"{count} {state}" for state, count in starts["state"].value_counts().items())
    drawing.suptitle(
        f"{tissue.count} cilia; {len(starts)} starts ({states}); ± is the spread over them. "
        f"A cilium overlaps another {starts['overlap'].mean():.0%} of the time."
    )
    return drawing
