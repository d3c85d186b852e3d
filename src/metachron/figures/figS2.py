"""Fig. S2: the dominant wave, in the zone and on the carpet."""

import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, basins: pd.DataFrame) -> Figure:
    row = (basins if len(basins) else waves.nsmallest(1, "max_exponent")).iloc[0]
    drawing = style.figure(2.9)
    zone, carpet = drawing.subplots(1, 2)
    panels.zone_axes(zone, lattice)
    panels.dots(zone, panels.scaled(lattice, panels.in_plane(waves)), 0.4 * panels.wave_spacing(lattice), fc=style.GREY)
    zone.annotate("", panels.scaled(lattice, row), (0, 0), arrowprops={"arrowstyle": "->", "color": style.RED})
    panels.mark(zone, lattice, row)
    how = f"Dominant wave ({row['count']} starts)" if len(basins) else "No start converged; most stable wave"
    style.title(zone, "a", f"{how}: {panels.label(row)}")
    plot.phases(lattice, panels.plane_wave(lattice, row), ax=carpet)
    shape = f", wavelength {row['wavelength_um']:.1f} µm, {row['direction_deg']:.0f}° to the stroke"
    style.title(carpet, "b", row["kind"].capitalize() + shape * (row["kind"] != "in-phase"))
    return drawing
