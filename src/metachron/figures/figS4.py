"""Fig. S4: an off-lattice start followed in time, and a chimera from the slice if that one gives none."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from metachron import plot
from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def _orders(ax: Any, times: Any, orders: Any) -> None:
    curves = np.stack(np.broadcast_arrays(times, orders.T), axis=-1)
    ax.add_collection(LineCollection(list(curves), color=style.GREY, lw=0.3, rasterized=True))
    ax.plot(times, orders[:, np.argsort(-orders[-1])[:3]])
    ax.set(xlabel="$t/T_0$", ylabel="$r_k$", ylim=(0, 1.02), xlim=(0, 1.06 * times[-1]))
    ax.locator_params(nbins=3)
    style.title(ax, "b", f"All {orders.shape[1]} $r_k$")


def draw(lattice: Lattice, found: dict[str, Any]) -> Figure:
    drawing = style.figure(1.75 * len(found["m"]))
    for n, row in enumerate(drawing.subfigures(len(found["m"]), 1, squeeze=False)[:, 0]):
        axes, times = row.subplots(1, 4, width_ratios=[1, 1, 1, 1.25]), found["times"][n]
        for place, time in enumerate(times[[0, (len(times) - 1) // 2, -1]]):
            plot.phases(lattice, found["snapshots"][n, place], colourbar=place == 2, ax=axes[place])
            style.title(axes[place], "" if place else "a", f"t = {time:.0f} $T_0$")
            if place:
                axes[place].set(ylabel="", yticklabels=[])
        _orders(axes[3], times, found["orders"][n])
        start = "m·a/2π = ({:z.4f}, {:z.4f})".format(*panels.scaled(lattice, found["m"][n]))
        verdict = f"a chimera of {found['domains'][n]} ordered domains" if found["chimera"][n] else "no chimera"
        if not found["chimera"].any() and found["followed"] > 1:
            verdict += f", nor from {found['followed'] - 1} further starts"
        row.suptitle(f"{'Another start, ' if n else ''}{start}: {verdict}", x=0.01, ha="left")
    return drawing
