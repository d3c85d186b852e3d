"""The infinite carpet: stable wave vectors, their phase diffusion, and the prefactor of τ ~ L²."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.geometry.lattice import Lattice
from metachron.measures.naming import KINDS
from metachron.plot import panels, style


def draw(lattice: Lattice, waves: pd.DataFrame, prefactor: pd.DataFrame | None = None) -> Figure:
    stable, k = waves["stable"].to_numpy(), panels.scaled(lattice, waves)
    drawing = style.figure(2.6)
    region, diffusion, law = drawing.subplots(1, 3, width_ratios=[1, 1, 0.8])
    size = 1.15 / len(waves) ** 0.5 if lattice.dimension > 1 else max(1.15 / len(waves), 0.03)
    for ax in (region, diffusion):
        panels.zone_axes(ax, lattice)
        panels.dots(ax, k[~stable], size, fc="0.92")
    for kind, colour in zip(KINDS, style.KIND_COLOURS, strict=True):
        if (chosen := stable & (waves["kind"] == kind)).any():
            panels.dots(region, k[chosen], size, fc=colour)
            region.plot([], [], "o", color=colour, label=kind)
    style.title(region, "a", f"Stable: {stable.sum()} of {len(waves)} samples")
    style.title(diffusion, "b", "Slowest phase diffusion")
    if stable.any():
        drawing.legend(loc="outside lower left", ncols=7, handletextpad=0)
        colours = panels.dots(diffusion, k[stable], size, array=waves["d_least"][stable].to_numpy(), clim=(0, None))
        style.colourbar(diffusion, colours, "D (µm²/$T_0$)")
    else:
        style.note(region, "no stable wave")
    if prefactor is None:
        style.note(law, "needs periodic edges")
    elif len(rows := prefactor[np.isfinite(prefactor["tau"]) & np.isfinite(prefactor["tau_long_wave"])]):
        law.semilogx(rows["length_um"], rows["tau"] / rows["tau_long_wave"], "o")
        panels.plain_log_ticks(law.xaxis)
    else:
        style.note(law, "no stable wave")
    law.axhline(1, color="black", lw=0.6)
    law.set(xlabel="L (µm)", ylabel=r"$τ \cdot \min(q \cdot D \cdot q)$")
    style.title(law, "c", "Finite carpets")
    return drawing
