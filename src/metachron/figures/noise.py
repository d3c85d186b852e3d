"""Order, correlations and defects against noise and size."""

import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from metachron.plot import style


def draw(table: pd.DataFrame, correlations: pd.DataFrame, replicas: int, cycles: int) -> Figure:
    drawing = style.figure(2.5)
    order, defects, decay = drawing.subplots(1, 3)
    for (size, rows), marker in zip(table.groupby("size"), "osD^v<>" * 3, strict=False):
        for ax, column in ((order, "order"), (defects, "defects")):
            ax.errorbar(rows["diffusion"], rows[column], rows[f"{column}_error"], marker=marker, label=f"side {size}")
            ax.set(xscale="log", xlabel="noise $D/ω_0$")
    order.set(ylabel="order parameter r", ylim=(0, 1.02))
    order.legend()
    defects.set(ylabel="defects per cilium")
    colours = ScalarMappable(LogNorm(table["diffusion"].min() / 1.1, table["diffusion"].max() * 1.1), "viridis")
    for diffusion, rows in correlations[correlations["size"] == table["size"].max()].groupby("diffusion"):
        decay.plot(rows["distance_um"], rows["correlation"], color=colours.to_rgba(diffusion))
    decay.set(xlabel="distance (µm)", ylabel=r"$|\langle e^{i(φ_i - φ_j)} \rangle|$", ylim=(0, 1.02))
    style.colourbar(decay, colours, "$D/ω_0$")
    style.title(order, "a", f"Order, {replicas} runs of {cycles} cycles")
    style.title(defects, "b", "Phase defects")
    style.title(decay, "c", f"Correlation, side {table['size'].max()}")
    return drawing
