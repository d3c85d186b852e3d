"""Locking ranges in plain words."""

import math
from collections.abc import Iterator

import pandas as pd

AMPLITUDE_UNITS = {"shear_per_s": "1/s", "speed_um_per_s": "µm/s", "none": ""}

# The column `note` of locking/locking.csv, for an amplitude without a range.
NO_RANGE, OVERRIDDEN = "no range was found", "the flow overrides the beat"
BENT_TOO_FAR = "the cilia bend out of the model's range"


def range_in_words(lowest_hz: float, highest_hz: float, error_hz: float = math.nan) -> str:
    """With three digits of the larger edge, or more if the range is narrow, but none beyond the error's first."""
    larger, width = max(abs(lowest_hz), abs(highest_hz)), highest_hz - lowest_hz
    decimals = max(2 - math.floor(math.log10(larger)), 1 - math.floor(math.log10(width)))
    if error_hz > 0:
        decimals = min(decimals, -math.floor(math.log10(error_hz)))
    decimals = max(decimals, 0)
    lowest, highest = (f"{edge:+.{decimals}f}" if round(edge, decimals) else "0" for edge in (lowest_hz, highest_hz))
    return f"detunings from {lowest} to {highest} Hz"


def locking_in_words(table: pd.DataFrame) -> Iterator[str]:
    """From locking/locking.csv."""
    yield f"Left to themselves, the cilia beat at {table['frequency_hz'].iloc[0]:.4g} Hz."
    for row in table.to_dict("records"):
        flow = f"oscillating flow of the amplitude {row['amplitude']:g} {AMPLITUDE_UNITS[row['key']]}"
        partner = "each other" if row["key"] == "none" else f"an {flow}"
        if row["half_width_hz"] > 0:
            detunings = range_in_words(row["lowest_hz"], row["highest_hz"], row.get("error_hz", math.nan))
            without_zero = " They slip if there is no detuning." if row["lowest_hz"] * row["highest_hz"] > 0 else ""
            yield f"They lock to {partner} for {detunings}.{without_zero}"
        elif row.get("note") == OVERRIDDEN:
            yield f"An {flow} overrides their beat: they still lock at the largest detuning that is tried."
        elif row.get("note") == BENT_TOO_FAR:
            yield f"An {flow} bends them out of the range in which the model holds, so no locking range is given."
        else:
            yield f"No range was found in which they all lock to {partner}."
