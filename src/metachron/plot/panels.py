"""Panels that several figures use. Of a cubic lattice they show the layer z = 0 and the section kz = 0."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import EllipseCollection
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from metachron.base.arrays import Array
from metachron.base.display import quoted
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites
from metachron.geometry.tissue import Tissue
from metachron.geometry.zone import outline
from metachron.measures.words import with_error
from metachron.plot import style

WAVE_COLUMNS = ["kx_per_um", "ky_per_um"]
OUT_OF_RANGE = "\nThe cilia left the range in which the model holds, so draw no conclusion from this."
_ARROWS = 16  # along the longer side, at most


def size_text(lattice: Lattice) -> str:
    return " × ".join(map(str, lattice.size)) if lattice.dimension > 1 else f"N = {lattice.count}"


NO_ARROWHEAD = {"headlength": 0, "headaxislength": 0, "headwidth": 1}


def label(row: Any) -> str:
    return "({})".format(", ".join(str(int(row[n])) for n in ("n1", "n2", "n3") if n in row)).replace("-", "−")


def label_with_tie(row: Any, separator: str) -> str:
    """A label names one alias of a wave on the zone's edge, so it must not be taken for a direction."""
    return label(row) + (f"{separator}{row['kind']}" if np.isnan(row["direction_deg"]) else "")


def scaled(lattice: Lattice, k: Any) -> Array:
    """Wave vectors in units of 2π/a, from an array or from result rows."""
    k = k[WAVE_COLUMNS].to_numpy(dtype=float) if isinstance(k, pd.DataFrame | pd.Series) else k
    return k * lattice.spacing_um / (2 * np.pi)


def in_plane(waves: pd.DataFrame) -> pd.DataFrame:
    return waves[waves["n3"] == 0] if "n3" in waves else waves


def dots(ax: Any, points: Array, diameter: Any, **look: Any) -> Any:
    """Discs whose size is in data units."""
    discs = EllipseCollection(diameter, diameter, 0, units="xy", offsets=points, offset_transform=ax.transData, **look)
    discs.set_rasterized(len(points) > 2000)
    return ax.add_collection(discs)


def _few_ticks(ax: Any) -> None:
    """Across a chain there is room for one label only."""
    ax.locator_params(nbins=4)
    spans = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    if spans.min() < 0.4 * spans.max():
        (ax.xaxis, ax.yaxis)[spans.argmin()].set_ticks([0])


def zone_axes(ax: Any, lattice: Lattice, symbol: str = "k") -> None:
    corners = scaled(lattice, outline(lattice))
    ax.plot(*np.vstack([corners, corners[:1]]).T, color="black", lw=0.5, zorder=0.5 if lattice.dimension == 1 else 3)
    reach = np.maximum(1.1 * np.abs(corners).max(axis=0), 0.3 * np.abs(corners).max())
    ax.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]), aspect=1)
    plane = f" at ${symbol}_z$ = 0" if lattice.dimension == 3 else ""
    ax.set(xlabel=f"${symbol}_x a/2π$", ylabel=f"${symbol}_y a/2π$" + plane)
    _few_ticks(ax)


def wave_spacing(lattice: Lattice) -> float:
    """The distance between neighbouring wave vectors, in 2π/a."""
    return min(lattice.spacing_um / lattice.length_um, 0.12)


def zone_dots(ax: Any, lattice: Lattice, waves: pd.DataFrame, values: Any, **look: Any) -> Any:
    zone_axes(ax, lattice)
    rows = in_plane(waves.assign(shown=values))
    return dots(ax, scaled(lattice, rows), 0.92 * wave_spacing(lattice), array=rows["shown"].to_numpy(), **look)


_FROM_THE_MIDDLE = np.array([[0.33, 0.45], [0.44, 0.36]])  # of the two names, as shares of the axes


def mark(ax: Any, lattice: Lattice, row: Any, text: str = "", place: int = 0) -> None:
    """Ring a wave. Its name goes to one of two places in the nearest corner, which a hexagonal zone leaves empty."""
    k = scaled(lattice, row)
    dots(ax, k[None], 1.25 * wave_spacing(lattice), fc="none", ec="black" if text else style.RED, lw=1, zorder=4)
    if text:
        box = {"fc": "white", "ec": "none", "pad": 0.8, "alpha": 0.85}
        line = {"arrowstyle": "-", "lw": 0.5, "shrinkB": 3}
        corner = 0.5 + np.where(k > 0, 1, -1) * _FROM_THE_MIDDLE[place]
        ax.annotate(
            text, k, corner, textcoords="axes fraction", ha="center", va="center", bbox=box, arrowprops=line, zorder=5
        )


def stability_map(ax: Any, lattice: Lattice, waves: pd.DataFrame, values: Any, norm: LogNorm | None = None) -> Any:
    """Stable waves coloured by positive `values`, unstable ones as grey crosses. Returns None if none is stable."""
    stable = waves["stable"].to_numpy()
    size = min(3, 45 * wave_spacing(lattice))
    ax.plot(*scaled(lattice, in_plane(waves[~stable])).T, "x", color=style.GREY, ms=size, mew=0.5, rasterized=size < 1)
    if not stable.any():
        zone_axes(ax, lattice)
        style.note(ax, "no stable wave")
        return None
    values = np.asarray(values)[stable]
    return zone_dots(ax, lattice, waves[stable], values, norm=norm or LogNorm(values.min() / 1.01, values.max() * 1.01))


def plain_log_ticks(axis: Any) -> None:
    """Label a short logarithmic axis with 1, 2, 5, ..."""
    low, high = sorted(axis.get_view_interval())
    is_roomy = high / low < (300 if axis.axes.bbox.height > 0.6 * axis.figure.dpi else 10)
    axis.set_major_locator(MaxNLocator(3) if high / low < 2.5 else LogLocator(subs=(1, 2, 5) if is_roomy else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def carpet_dots(ax: Any, lattice: Lattice | Tissue, **look: Any) -> Any:
    """A disc at each base; `array` in `look` gives each cilium's value."""
    layer = lattice.count if isinstance(lattice, Tissue) else int(np.prod(lattice.size[:2]))
    points = lattice.positions[:layer, :2]
    diameter = 0.9 * max(lattice.nearest_um, np.ptp(points, axis=0).max() / 100 if isinstance(lattice, Tissue) else 0)
    pad = np.maximum(diameter, (0.3 * np.ptp(points, axis=0).max() - np.ptp(points, axis=0)) / 2)
    low, high = points.min(axis=0) - pad, points.max(axis=0) + pad
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1)
    ax.set(xlabel="x (µm)", ylabel="y (µm)" + " at z = 0" * (lattice.positions.shape[1] == 3))
    _few_ticks(ax)
    style.mark_immotile(ax, points[:, 0], points[:, 1], np.asarray(look["array"])[:layer], min(3.5, 60 / layer**0.5))
    return dots(ax, points, diameter, **(look | {"array": np.asarray(look["array"])[:layer]}))


def structure_map(ax: Any, structure: Any, frame: str = "stroke along +$k_y$") -> None:
    """A `StructureFactor` over the wave vectors that its places resolve, in cycles a µm."""
    kx, ky = structure.kx_per_um / (2 * np.pi), structure.ky_per_um / (2 * np.pi)
    top = structure.values.max()
    norm = LogNorm(min(np.median(structure.values), top / 10).clip(top / 1000), top, clip=True)
    colours = ax.pcolormesh(kx, ky, structure.values.T.clip(norm.vmin), norm=norm, cmap="magma", rasterized=True)
    ax.plot(0, 0, "+", color="white", mew=0.6)
    ax.set(xlabel=f"$k_x/2π$ (1/µm); {frame}", ylabel="$k_y/2π$ (1/µm)", aspect=1)
    ax.locator_params(nbins=4)
    plain_log_ticks(style.colourbar(ax, colours, "S(k)").ax.yaxis)


def lattice_and_cilia(layout: Lattice | LatticeSites) -> tuple[Lattice, Lattice | Tissue]:
    """For the zone, and for a picture of the carpet."""
    return (layout.lattice, layout.tissue) if isinstance(layout, LatticeSites) else (layout, layout)


def wave_text(row: Any) -> str:
    """The kind, the wavelength and the direction of a result row's wave."""
    way = "no one direction" if pd.isna(row["direction_deg"]) else f"{row['direction_deg']:.0f}° to the stroke"
    return row["kind"] + f", wavelength {row['wavelength_um']:.1f} µm, {way}" * (row["kind"] != "in-phase")


def plane_wave(lattice: Lattice | Tissue, row: Any) -> Array:
    """The phases of the plane wave that a result row names."""
    return -lattice.positions[:, :2] @ row[WAVE_COLUMNS].to_numpy(dtype=float)


def stated(results: pd.DataFrame, name: str, unit: str, digits: int | None = None) -> str:
    """For a title: a mean over time with its standard error; with `digits`, a measure of the wave with its spread."""
    rows = results.set_index("measure")
    mean, spread, error = rows.loc[name, ["mean", "spread", "error"]]
    if np.isnan(mean) or rows["mean"].get("out_of_range", 0) > 0:
        return "not given"
    text = quoted(mean, error) + unit if digits is None else with_error(mean, spread, unit, digits)
    return text.replace("-", "−")


def starts_in_words(starts: pd.DataFrame) -> str:
    """Their states, for the title of a figure."""
    states = ", ".join(f"{count} {state}" for state, count in starts["state"].value_counts().items())
    return f"Starts: {states}." + OUT_OF_RANGE * bool(starts.get("out_of_range", pd.Series()).any())


def tissue_of(rows: pd.DataFrame) -> Tissue:
    """From a table with a row for each cilium. One without a phase is immotile."""
    return Tissue(rows[["x_um", "y_um"]].to_numpy(), frequencies=rows["phase"].notna().to_numpy())


def cilia_in_words(rows: pd.DataFrame) -> str:
    """Their number, for the title of a figure, from a table with a row for each."""
    immotile = rows["phase"].isna().sum()
    return f"{len(rows)} cilia" + (f" ({immotile} immotile: ×)" if immotile else "")


def speed_or_thrust(results: pd.DataFrame) -> str:
    """The title for a sphere's path."""
    if "thrust_pn" in (measures := results["measure"].to_list()):
        return "Thrust " + stated(results, "thrust_pn", " pN")
    return "Speed " + stated(
        results, "net_speed_um_per_s" if "net_speed_um_per_s" in measures else "speed_um_per_s", " µm/s"
    )


def arrows(ax: Any, rows: pd.DataFrame, x: Any, y: Any, **look: Any) -> None:
    """One for each square of a grid, so that they do not hide the cilia of a dense cell."""
    bases = rows[["x_um", "y_um"]].to_numpy()
    some = np.unique(bases // max(np.ptp(bases, axis=0).max() / _ARROWS, 1e-9), axis=0, return_index=True)[1]
    ax.quiver(*bases[some].T, np.asarray(x)[some], np.asarray(y)[some], pivot="mid", width=0.004, **look)


def flow_above(ax: Any, tissue: Tissue, rows: pd.DataFrame) -> None:
    x, y = rows["flow_x_um_per_s"], rows["flow_y_um_per_s"]
    if x.isna().all():
        style.note(ax, "the run is too short for a mean")
        return
    colours = carpet_dots(ax, tissue, array=np.hypot(x, y), cmap="YlGn", clim=(0, 1.5 * np.hypot(x, y).max()))
    arrows(ax, rows, x, y)
    style.colourbar(ax, colours, "speed (µm/s)")
