"""The phases from which a tissue sets out: random ones, or a given wave."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator

NUDGE_RAD = 0.05  # of each phase of a given wave, without which an unstable wave could last


def starting_phases(count: int, seed: int, number: int, wave: Array | None) -> Array:
    """Random phases, or those of a `wave` with a small nudge. Both differ from one start's `number` to the next."""
    random = generator(seed, "starts", number)
    return random.uniform(0, 2 * np.pi, count) if wave is None else wave + random.normal(0, NUDGE_RAD, count)


def _heading(summary: Mapping[str, Any]) -> complex:
    return np.exp(1j * np.radians(summary["direction_deg"])) / summary["wavelength_um"]


def is_same_wave(own: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether two summaries of `measure_waves` show one wave, to within a tenth of its wave vector."""
    if {own["kind"], other["kind"]} & {"none", "in-phase"}:
        return bool(own["kind"] == other["kind"] == "in-phase")
    if np.isnan(own["direction_deg"] + other["direction_deg"]):  # a tie
        rows_differ = abs((own["row_axis_deg"] - other["row_axis_deg"] + 90) % 180 - 90) > 6
        is_as_long = abs(own["wavelength_um"] / other["wavelength_um"] - 1) < 0.1
        return bool(own["kind"] == other["kind"] and is_as_long and not rows_differ)
    return bool(abs(_heading(other) / _heading(own) - 1) < 0.1)
