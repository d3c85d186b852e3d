"""Fig. S3: linear stability at several sizes."""

from dataclasses import replace

import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from metachron.geometry.lattice import Lattice
from metachron.plot import panels, style


def draw(lattice: Lattice, maps: pd.DataFrame) -> Figure:
    rates = -maps.loc[maps["stable"], "max_exponent"]
    norm = LogNorm(rates.min() / 1.01, rates.max() * 1.01) if len(rates) else None
    drawing = style.figure(2.3)
    axes = drawing.subplots(1, maps["side"].nunique(), squeeze=False)[0]
    for ax, letter, (side, waves) in zip(axes, "abcdef", maps.groupby("side"), strict=False):
        sized = replace(lattice, size=side)
        panels.stability_map(ax, sized, waves, -waves["max_exponent"], norm)
        style.title(ax, letter, f"{panels.size_text(sized)}: {waves['stable'].sum()} of {len(waves)} stable")
    if norm:
        style.colourbar(axes[-1], ScalarMappable(norm), "−max Re λ, per cycle")
    return drawing
