"""Fig. S2: the dominant wave, in the zone and on the carpet."""

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import shortest_aliases
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, basins: pd.DataFrame) -> Figure:
    drawing = style.figure(2.9)
    zone, carpet = drawing.subplots(1, 2)
    panels.zone_axes(zone, lattice)
    panels.dots(zone, panels.scaled(lattice, panels.in_plane(waves)), 0.4 * panels.wave_spacing(lattice), fc=style.GREY)
    if basins.empty:
        carpet.axis("off")
        style.title(zone, "a", "The waves that fit the box")
        style.note(carpet, "No random start reached a wave.")
        return drawing
    row = basins.iloc[0]
    k = row[[name for name in ("kx_per_um", "ky_per_um", "kz_per_um") if name in row]].to_numpy(dtype=float)
    for alias in shortest_aliases(lattice, k[None])[0]:
        tip = panels.scaled(lattice, alias[:2])
        zone.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "->", "color": style.RED})
    panels.mark(zone, lattice, row)
    style.title(zone, "a", f"Dominant wave ({row['count']} starts): {panels.label(row)}")
    plot.phases(lattice, panels.plane_wave(lattice, row), ax=carpet)
    style.title(carpet, "b", panels.wave_text(row).capitalize())
    return drawing
