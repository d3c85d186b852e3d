"""A tissue as a lab would see it: maps over its cilia, the coherence against distance, and the flow above it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from metachron import plot
from metachron.analysis.tissue.report import coherence_in_words, usual_kind
from metachron.measures.local import MOSTLY_CHANCE
from metachron.measures.structure import StructureFactor
from metachron.plot import panels, style


def _coherence(ax: Any, bands: pd.DataFrame, starts: pd.DataFrame) -> None:
    distance, mean, spread = bands["distance_um"], bands["coherence"], bands["coherence_spread"].fillna(0)
    ax.fill_between(distance, mean - spread, mean + spread, alpha=0.25, lw=0)
    ax.plot(distance, mean, "o-", ms=2)
    ax.axhline(1 / np.e, color="0.5", lw=0.6, ls=":")
    ax.set(xlabel="distance (µm)", ylabel="coherence", ylim=(0, 1.03), xlim=(0, None), box_aspect=0.85)
    stated = coherence_in_words(starts["coherence_length_um"].to_numpy(), starts["coherence_falls"]).replace(
        ", and", ",\nand"
    )
    style.title(ax, "e", f"Coherence length: {stated}")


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
    tissue, drawing = panels.tissue_of(first), style.figure(6.6, 6.4)
    (phase, frequency), (spectrum, direction), (decay, flow) = drawing.subplots(3, 2)
    plot.phases(tissue, first["phase"], ax=phase)
    style.title(phase, "a", "Phases at the end of the first start")
    colours = panels.carpet_dots(
        frequency, tissue, array=maps["frequency_hz"].where(tissue.frequencies > 0), cmap="plasma"
    )
    style.colourbar(frequency, colours, "frequency (Hz)").formatter.set_useOffset(False)
    style.title(frequency, "b", "Frequency " + panels.stated(results, "frequency_hz", " Hz"))
    panels.structure_map(spectrum, StructureFactor(**structure))
    wave = f"{usual_kind(starts)}, {panels.stated(results, 'wavelength_um', ' µm', 1)}"
    has_length = starts["wavelength_um"].notna().any()
    style.title(
        spectrum, "c", "Structure factor: " + (wave if has_length else usual_kind(starts).replace("none", "no wave"))
    )
    colours = panels.carpet_dots(direction, tissue, array=first["local_order"], cmap="Blues", norm=Normalize(0, 1.3))
    angles = np.arctan2(first["ky_per_um"], first["kx_per_um"]).where(first["local_order"] >= MOSTLY_CHANCE)
    is_tied = first["direction_deg"].isna().all()
    panels.arrows(
        direction, first, np.cos(angles), np.sin(angles), scale=20, **(panels.NO_ARROWHEAD if is_tied else {})
    )
    style.colourbar(direction, colours, "local order").ax.set_ylim(0, 1)
    style.title(
        direction,
        "d",
        ("No one direction" if is_tied else "Local waves")
        + "; local order "
        + panels.stated(results, "local_order", "", 2),
    )
    _coherence(decay, coherence, starts)
    panels.flow_above(flow, tissue, maps)
    style.title(flow, "f", "Flow above: transport " + panels.stated(results, "transport_um_per_s", " µm/s"))
    drawing.suptitle(
        f"{panels.cilia_in_words(first)}, which overlap {starts['overlap'].mean():.0%} of the time. "
        + panels.starts_in_words(starts)
    )
    return drawing
