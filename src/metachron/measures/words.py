"""A measured wave in plain words."""

import math
from collections.abc import Mapping
from typing import Any

_STATES = {
    "locked": "It is locked.",
    "defects": "It stands still, with defects.",
    "drifting": "It still drifts.",
    "fluctuating": "It fluctuates.",
    "one record": "One record cannot show whether it is steady.",
}
CAVEATS = {
    "along the row only": "It is known along the row only.",
    "up to an alias": "It is as short as the spacing allows, so another direction fits the phases as well.",
}


def with_error(value: float, error: float, unit: str = "", digits: int = 1) -> str:
    """The error is left out where there is none, or where it rounds to zero."""
    has_error = math.isfinite(error) and round(error, digits) > 0
    return f"{value:z.{digits}f}" + (f" ± {error:.{digits}f}" if has_error else "") + unit


def travelling(direction_deg: float, error_deg: float = math.nan) -> str:
    side = "left" if direction_deg > 0 else "right"
    return f"travelling {with_error(abs(direction_deg), error_deg, '°', 0)} to the {side} of the effective stroke"


def wave_in_words(summary: Mapping[str, Any]) -> str:
    """From the summary of `measure_waves`."""
    where = " from cell to cell" if summary["between"] == "cells" else ""
    if summary["state"] == "unsteady":
        text = f"The pattern{where} is not steady: its lags keep growing or shrinking, so it has no one wavelength."
    elif summary["kind"] == "none":
        text = f"There is no wave{where} that stands out from chance."
    elif summary["kind"] == "in-phase":
        text = f"The cilia beat in phase{where}. {_STATES[summary['state']]}"
    else:
        length = with_error(summary["wavelength_um"], summary["wavelength_error_um"], " µm")
        heading = travelling(summary["direction_deg"], summary["direction_error_deg"])
        text = f"The wave{where} is {summary['kind']}, {length} long, {heading}. {_STATES[summary['state']]}"
    if summary["kind"] != "none" and summary["known"] in CAVEATS:
        text += f" {CAVEATS[summary['known']]}"
    if where:
        text += f" Within a cell the order is {summary['within_cell_order']:.2f}."
    return text
