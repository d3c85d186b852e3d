"""Draw the manual's picture of the axes, the stroke and the four kinds of wave."""

from pathlib import Path

import matplotlib as mpl
import numpy as np

from metachron import Lattice, plot, read_beat
from metachron.measures.naming import kind_at
from metachron.plot import style

with mpl.rc_context(style.RC):
    drawing, beat, lattice = style.figure(4.2), read_beat("paramecium"), Lattice(type="square", size=12, spacing_um=3)
    rows = drawing.add_gridspec(2, 1)
    above, below = drawing.add_subfigure(rows[0]), drawing.add_subfigure(rows[1])
    side, top = above.subplots(1, 2)
    plot.beat(beat, ax=side).set_ylim(-0.5, 13)
    side.annotate("effective stroke", (8.5, 11.5), (-5.5, 11.5), va="center", arrowprops={"arrowstyle": "->"})
    style.title(side, "a", "From the side; the wall is z = 0")
    plot.beat(beat, view="top", ax=top)
    style.title(top, "b", "From above; upwards is the left of the stroke")
    for ax, letter, angle in zip(below.subplots(1, 4), "cdef", (0, 90, 180, -90), strict=True):
        travel = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
        plot.phases(lattice, -2 * np.pi / 18 * lattice.positions @ travel, colourbar=False, ax=ax)
        ax.arrow(*(16.5 - 11 * travel), *(22 * travel), width=1.2, length_includes_head=True, fc="white", ec="black")
        ax.annotate("", (39, 26), (39, 7), annotation_clip=False, arrowprops={"arrowstyle": "->"})
        ax.text(42, 16.5, "stroke", rotation=90, ha="center", va="center")
        ax.set_xlim(right=45)
        style.title(ax, letter, f"{kind_at(angle)}, {angle}°".replace("-", "−"))
    style.save(drawing, Path(__file__).parents[1] / "figures" / "conventions.png")
