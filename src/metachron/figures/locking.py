"""The Arnold tongue: the detunings at which the cilia lock, against the amplitude of the flow."""

import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.fluid.words import AMPLITUDE_UNITS
from metachron.plot import style


def draw(ranges: pd.DataFrame) -> Figure:
    drawing, key = style.figure(2.8, 4), ranges["key"].iloc[0]
    ax, amplitudes = drawing.subplots(), ranges["amplitude"].abs()
    ax.hlines(amplitudes, ranges["lowest_hz"], ranges["highest_hz"], color=style.BLUE, lw=0.6)
    ax.plot(ranges[["lowest_hz", "highest_hz"]], amplitudes, "o", color=style.BLUE)
    if key == "none":
        ax.set(xlabel="the second cilium's frequency less the first's (Hz)", yticks=[])
    else:
        ax.fill_betweenx([0, *amplitudes], [0, *ranges["lowest_hz"]], [0, *ranges["highest_hz"]], alpha=0.2, lw=0)
        ax.set(xlabel="the flow's frequency less the cilia's own (Hz)", ylim=(0, None))
        ax.set_ylabel(f"amplitude of the {'shear' if key == 'shear_per_s' else 'stream'} ({AMPLITUDE_UNITS[key]})")
    drawing.suptitle(f"Where cilia that beat at {ranges['frequency_hz'].iloc[0]:.4g} Hz lock")
    return drawing
