"""The panels of a measured video. Each takes the content of its maps.npz."""

import json
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps

from metachron.base.display import capitalised
from metachron.plot import style
from metachron.video.words import coherence_in_words, frequency_in_words, wave_in_words

Maps = dict[str, Any]
_ARROWS = 9  # along the longer side


def summary_of(maps: Maps) -> dict[str, Any]:
    return json.loads(str(maps["summary"]))


def _show(ax: Any, maps: Maps, values: Any, cmap: Any, **look: Any) -> Any:
    height, width = np.array(values.shape) * summary_of(maps)["um_per_pixel"]
    ax.set(xlabel="x (µm)", ylabel="y (µm)")
    colours = colormaps.get_cmap(cmap).with_extremes(bad="0.93")
    return ax.imshow(values, cmap=colours, extent=(0, width, 0, height), interpolation="nearest", **look)


def limits(*maps: Any, least: float) -> tuple[float, float]:
    """Of a colour scale that shows nearly all values, and spans at least a share of their middle on each side."""
    values = np.concatenate([one[np.isfinite(one)] for one in maps])
    low, middle, high = np.quantile(values, [0.02, 0.5, 0.98]) if len(values) else (1, 1, 1)
    return min(low, (1 - least) * middle), min(max(high, (1 + least) * middle), 3 * middle)


def picture(ax: Any, maps: Maps) -> str:
    """Like the other panels, it returns its title."""
    extent = _show(ax, maps, maps["picture"], "gray").get_extent()
    for number in range(1, maps["patch"].max() + 1):
        if not (maps["patch"] == number).all():
            ax.contour(
                maps["patch"] == number, [0.5], colors=style.ORANGE, linewidths=0.6, extent=extent, origin="upper"
            )
    if len(maps.get("line", [])):
        x, y = (maps["line"].T + 0.5) * summary_of(maps)["um_per_pixel"]
        ax.plot(x, extent[3] - y, color=style.SKY, lw=1)
        ax.plot(x[0], extent[3] - y[0], "o", color=style.SKY, ms=4, clip_on=False)
        ax.axis(extent)
        return "Mean picture; the band's line from its start (dot)"
    return f"Mean picture; patches ({summary_of(maps)['patches']})"


def spectrum(ax: Any, maps: Maps) -> str:
    found = summary_of(maps)
    ax.semilogy(maps["spectrum_hz"][1:], maps["power"][1:])
    ax.set(xlabel="frequency (Hz)", ylabel="squared amplitude", xlim=(0, None), box_aspect=0.8)
    if not found["beating_share"]:
        return "Spectrum of all pixels: no beat"
    ax.axvline(found["frequency_hz"], color=style.RED, lw=0.6, ls=":")
    return "Spectrum of the beating pixels"


def frequency(ax: Any, maps: Maps, scale: tuple[float, float]) -> str:
    found, colours = summary_of(maps), _show(ax, maps, maps["frequency_hz"], "plasma", clim=scale)
    if not found["beating_share"]:
        return "Frequency: nothing beats"
    style.colourbar(ax, colours, "frequency (Hz)")
    return "Frequency " + frequency_in_words(found)


def phase(ax: Any, maps: Maps) -> str:
    _show(ax, maps, maps["phase"], style.PHASE.cmap, clim=(0, 2 * np.pi))
    style.phase_bar(ax)
    return "Phase at mid-recording"


def waves(ax: Any, maps: Maps, scale: tuple[float, float]) -> str:
    found, colours = summary_of(maps), _show(ax, maps, maps["wavelength_um"], "viridis", clim=scale)
    if np.isfinite(maps["wavelength_um"]).any():
        style.colourbar(ax, colours, "local wavelength (µm)")
        height, step = len(maps["mask"]), max(1, max(maps["mask"].shape) // _ARROWS)
        rows, columns = np.indices(maps["mask"].shape)[:, step // 2 :: step, step // 2 :: step]
        if len(maps.get("line", [])):
            columns, rows = np.rint(maps["line"][step // 2 :: 3 * step // 2]).astype(int).T
            rows, columns = rows.clip(0, height - 1), columns.clip(0, maps["mask"].shape[1] - 1)
        angles, pixel = np.radians(maps["direction_deg"][rows, columns]), found["um_per_pixel"]
        look = {"pivot": "mid", "color": "white", "ec": "black", "lw": 0.3, "width": 0.01, "scale": 1.4 * _ARROWS}
        ax.quiver(columns * pixel, (height - rows) * pixel, np.cos(angles), np.sin(angles), **look)
    words = wave_in_words(found).replace(" -", " −")
    return textwrap.fill(capitalised(words), 44)


def coherence(ax: Any, maps: Maps) -> str:
    kinds = (("coherence", "modulus", style.BLUE), ("squared_coherence", "squared (Welch)", style.ORANGE))
    for name, label, colour in kinds:
        ax.plot(maps["distance_um"], maps[name], "o-", ms=2, color=colour, label=label)
        ax.plot(maps["distance_um"], maps[f"{name}_floor"], ":", color=colour)
    ax.plot([], [], ":", color="0.4", label="by chance")
    ax.set(xlabel="distance (µm)", ylabel="coherence", ylim=(0, 1.03), xlim=(0, None), box_aspect=0.8)
    ax.legend()
    return f"Coherence length {coherence_in_words(summary_of(maps))}"


def course(ax: Any, maps: Maps) -> str:
    found = summary_of(maps)
    ax.plot(maps["time_s"], maps["course_hz"], "o-", ms=2, color=style.BLUE)
    ax.set(xlabel="time (s)", ylabel="frequency (Hz)", xlim=(0, found["frames"] / found["fps"]), box_aspect=0.8)
    if not np.isfinite(maps["course_hz"]).any():
        return "Frequency against time: no patch"
    ax.set(ylim=(0.9 * np.nanmin(maps["course_hz"]), 1.1 * np.nanmax(maps["course_hz"])))
    return "Frequency that the largest patch shows, against time"


def kymograph(ax: Any, maps: Maps) -> str:
    found, values = summary_of(maps), maps["kymograph"]
    length_um = np.linalg.norm(np.diff(maps["line"], axis=0), axis=1).sum() * found["um_per_pixel"]
    limit = np.quantile(np.abs(values), 0.98)
    ax.imshow(
        values,
        "gray",
        clim=(-limit, limit),
        aspect="auto",
        extent=(0, length_um, len(values) / found["sampled_fps"], 0),
    )
    ax.set(xlabel="distance along the line (µm)", ylabel="time (s)", box_aspect=0.8)
    return "Kymograph"
