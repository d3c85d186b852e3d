"""Fig. S2: the dominant wave, in the zone and on the carpet."""

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import shortest_aliases
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, basins: pd.DataFrame) -> Figure:
    row = (basins if len(basins) else waves.nsmallest(1, "max_exponent")).iloc[0]
    drawing = style.figure(2.9)
    zone, carpet = drawing.subplots(1, 2)
    panels.zone_axes(zone, lattice)
    panels.dots(zone, panels.scaled(lattice, panels.in_plane(waves)), 0.4 * panels.wave_spacing(lattice), fc=style.GREY)
    k = row[[name for name in ("kx_per_um", "ky_per_um", "kz_per_um") if name in row]].to_numpy(dtype=float)
    for alias in shortest_aliases(lattice, k[None])[0]:
        tip = panels.scaled(lattice, alias[:2])
        zone.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "->", "color": style.RED})
    panels.mark(zone, lattice, row)
    how = f"Dominant wave ({row['count']} starts)" if len(basins) else "No start converged; most stable wave"
    style.title(zone, "a", f"{how}: {panels.label(row)}")
    plot.phases(lattice, panels.plane_wave(lattice, row), ax=carpet)
    way = "no one direction" if pd.isna(row["direction_deg"]) else f"{row['direction_deg']:.0f}° to the stroke"
    shape = f", wavelength {row['wavelength_um']:.1f} µm, {way}"
    style.title(carpet, "b", row["kind"].capitalize() + shape * (row["kind"] != "in-phase"))
    return drawing
