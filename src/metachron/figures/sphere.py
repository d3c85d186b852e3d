"""A sphere or a body: its phases, its wave, its frequencies and its path."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.tissue.report import usual_kind
from metachron.plot import bodies, panels, spheres, style


def _structure(ax: Any, structure: dict[str, Any]) -> None:
    rearward, eastward = (structure[name] / (2 * np.pi) for name in ("kx_per_um", "ky_per_um"))
    ax.set_xlabel("waves per µm towards the east")
    if len(rearward) == 1:
        ax.plot(eastward, structure["values"][0], "o-", ms=2)
        ax.set(ylabel="S", ylim=(0, 1.03))
        return
    colours = ax.pcolormesh(eastward, rearward, structure["values"], cmap="magma", vmin=0, rasterized=True)
    ax.plot(0, 0, "+", color="white", mew=0.6)
    ax.set_ylabel("waves per µm towards the rear")
    style.colourbar(ax, colours, "S")


def draw(
    cilia: pd.DataFrame,
    maps: pd.DataFrame,
    results: pd.DataFrame,
    starts: pd.DataFrame,
    structure: dict[str, Any],
    path: pd.DataFrame,
    scene: dict[str, Any],
) -> Figure:
    """Phases and the path are those of the first start; the other panels are means over the starts."""
    first, drawing = cilia[cilia["start"] == 0], style.figure(5.4)
    axes = drawing.subplot_mosaic("abb\ncde", per_subplot_kw={"e": {"projection": "3d"}})
    bodies.surface(axes["a"], scene)
    style.title(axes["a"], "a", "The first start's last phases")
    spheres.chart(axes["b"], first, first["phase"], **spheres.PHASE_LOOK)
    style.phase_bar(axes["b"])
    style.title(axes["b"], "b", "The same as a map")
    _structure(axes["c"], structure)
    style.title(axes["c"], "c", "Structure factor: " + usual_kind(starts).replace("none", "no wave"))
    maps = maps[first["phase"].notna().to_numpy()]
    along = "longitude_deg" if np.ptp(maps["latitude_deg"]) < 1e-6 else "latitude_deg"
    axes["d"].plot(maps[along], maps["frequency_hz"], ".", ms=2)
    axes["d"].set(xlabel=along.replace("_deg", " (degrees)"), ylabel="frequency (Hz)")
    axes["d"].update_datalim([(maps[along].mean(), share * maps["frequency_hz"].mean()) for share in (0.99, 1.01)])
    axes["d"].ticklabel_format(useOffset=False)
    style.title(axes["d"], "d", "Frequency " + panels.stated(results, "frequency_hz", " Hz"))
    bodies.helix(axes["e"], path, scene["vertices"][:, 0].max())
    style.title(axes["e"], "e", panels.speed_or_thrust(results))
    name = "body" if "z_um" in first else "sphere"
    drawing.suptitle(
        f"{panels.cilia_in_words(first)} on a {name}. ± is the standard error. {panels.starts_in_words(starts)}"
    )
    return drawing
