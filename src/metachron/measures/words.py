"""A measured wave in plain words."""

import math
from collections.abc import Mapping
from typing import Any

_STATES = {
    "locked": "It is locked: its phase differences stay as they are.",
    "defects": "Its phase differences stay as they are, but it has defects.",
    "drifting": "Its phase differences still drift one way, so a longer run may change it.",
    "fluctuating": "Its phase differences fluctuate.",
    "one record": "One record cannot show whether it is steady.",
}
CAVEATS = {
    "along the row only": "The cilia stand in a row, so the wave is known along the row only.",
}
MAX_DIRECTION_ERROR_DEG = 45  # each kind of wave spans twice this, so a larger error leaves the kind open too


def with_error(value: float, error: float, unit: str = "", digits: int = 1) -> str:
    """The error is left out where there is none, or where it rounds to zero."""
    has_error = math.isfinite(error) and round(error, digits) > 0
    return f"{value:z.{digits}f}" + (f" ± {error:.{digits}f}" if has_error else "") + unit


def rounded(value: float, error: float | None = None) -> str:
    """To three significant digits, with the error if there is one."""
    if not value or not math.isfinite(value):
        return f"{value:zg}"
    digits = max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:.2g}" if digits > 7 else with_error(value, math.nan if error is None else error, "", digits)


def travelling(direction_deg: float, error_deg: float = math.nan) -> str:
    """A side is named only if the error leaves no doubt about it."""
    angle, doubt = abs(direction_deg), max(0.5, error_deg if math.isfinite(error_deg) else 0)
    if doubt >= MAX_DIRECTION_ERROR_DEG:
        return "travelling in a direction that is not resolved"
    if min(angle, 180 - angle) <= doubt:
        within = f", to within {math.ceil(min(angle, 180 - angle) + doubt)}°" if doubt > 0.5 else ""
        return f"travelling {'along' if angle < 90 else 'against'} the effective stroke{within}"
    side = "left" if direction_deg > 0 else "right"
    return f"travelling {with_error(angle, error_deg, '°', 0)} to the {side} of the effective stroke"


def heading(row: Mapping[str, Any], error_deg: float = math.nan) -> str:
    """Where the wave of a result row travels, or that it has no one direction."""
    axis, tied = row.get("row_axis_deg"), row.get("tied_directions")
    if row["kind"] == "antiphase":
        if axis is None or math.isnan(axis):
            return "in a chequerboard that has no direction of travel"
        rows = {0: "along", 90: "across"}.get(round(abs(axis)))
        rows = rows or f"{abs(axis):.0f}° to the {'left' if axis > 0 else 'right'} of"
        return f"in rows of opposite phase that lie {rows} the effective stroke, so it has no direction of travel"
    if isinstance(tied, str):
        return f"and has no one direction: waves that travel {tied} of the effective stroke give the same phases"
    return travelling(row["direction_deg"], error_deg)


def wave_numbers_in_words(row: Mapping[str, Any]) -> str:
    """Of a wave on a sphere."""
    k, m = row["meridional_wave_number"], row["azimuthal_wave_number"]
    around = f"around the axis is {m:z.3g}" + (" on average" if m % 1 else "")
    along = f"{k:z.1f} rad for each rad of latitude"
    if math.isnan(k) and math.isnan(m):
        return "The row cannot tell its wave number around the axis from that along the meridian."
    if math.isnan(m):
        return f"Its wave number along the meridian is {along}."
    return f"Its wave number {around}" + ("." if math.isnan(k) else f", and along the meridian it is {along}.")


def travelling_wave_in_words(row: Mapping[str, Any], length_error_um: float, direction_error_deg: float) -> str:
    """The kind, the length and the direction of a result row's wave, each only if it exceeds its error."""
    length = f"{with_error(row['wavelength_um'], length_error_um, ' µm')} long"
    if length_error_um >= row["wavelength_um"]:
        length = "of a length that is not resolved"
    is_open = direction_error_deg >= MAX_DIRECTION_ERROR_DEG and math.isfinite(row["direction_deg"])
    return ("" if is_open else f"{row['kind']}, ") + f"{length}, {heading(row, direction_error_deg)}"


def wave_in_words(summary: Mapping[str, Any]) -> str:
    """From the summary of `measure_waves`."""
    where = " from cell to cell" if summary["between"] == "cells" else ""
    if summary["state"] == "stalled":
        return "The cilia have stalled, so there is no wave."
    if summary["state"] == "unsteady":
        text = f"The pattern{where} is not steady: its lags keep growing or shrinking, so it has no one wavelength."
    elif summary["kind"] == "none":
        text = f"There is no wave{where} that stands out from chance."
    elif summary["kind"] == "in-phase":
        text = f"The cilia beat in phase{where}. {_STATES[summary['state']]}"
    else:
        wave = travelling_wave_in_words(summary, summary["wavelength_error_um"], summary["direction_error_deg"])
        text = f"The wave{where} is {wave}. {_STATES[summary['state']]}"
    if summary["kind"] != "none" and summary["known"] in CAVEATS:
        text += f" {CAVEATS[summary['known']]}"
    if summary["kind"] not in ("none", "in-phase") and "azimuthal_wave_number" in summary:
        text += f" {wave_numbers_in_words(summary)}"
    if where:
        text += f" Within a cell the order is {summary['within_cell_order']:.2f}."
    return text
