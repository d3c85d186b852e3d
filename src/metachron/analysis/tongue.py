"""The Arnold tongue: the locking range at each of several amplitudes of the flow."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from metachron.analysis.locking import LockingRange, locking_range
from metachron.analysis.locking_words import BENT_TOO_FAR, NO_RANGE, OVERRIDDEN
from metachron.analysis.slips import BentOutOfRange, OverriddenBeat, still_frequency
from metachron.carpet.carpet import Carpet


def _row(carpet: Carpet) -> dict[str, Any]:
    try:
        found = locking_range(carpet)
        half_width_hz, note = found.half_width_hz, "" if found.half_width_hz else NO_RANGE
    except OverriddenBeat as refusal:
        found = LockingRange(still_frequency(carpet) * carpet.mechanics.frequency_hz, math.nan, math.nan)
        half_width_hz, note = math.nan, BENT_TOO_FAR if isinstance(refusal, BentOutOfRange) else OVERRIDDEN
    return {
        "key": carpet.flow.key if carpet.flow else "none",
        "amplitude": carpet.flow.amplitude if carpet.flow else 0,
        "frequency_hz": found.frequency_hz,
        "lowest_hz": found.lowest_hz,
        "highest_hz": found.highest_hz,
        "half_width_hz": half_width_hz,
        "error_hz": found.error_hz,
        "note": note,
    }


def arnold_tongue(carpet: Carpet, factors: Iterable[float]) -> pd.DataFrame:
    """A row for each multiple of the carpet's flow, or one row for a pair without a flow.

    An amplitude that gives no range has a `note` with the reason.
    """
    flows = [carpet.flow.scaled(factor) for factor in sorted(set(factors))] if carpet.flow else [None]
    return pd.DataFrame([_row(replace(carpet, flow=flow)) for flow in flows])
