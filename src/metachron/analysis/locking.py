"""The range of detuning within which a beat locks: to an oscillating flow, or to a second cilium.

Its dependence on the flow's strength is the Arnold tongue, and a measured range calibrates the efficiency.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from metachron.analysis.locking_edges import find_edges
from metachron.analysis.locking_words import BENT_TOO_FAR, NO_RANGE, OVERRIDDEN, range_in_words
from metachron.analysis.slips import BentOutOfRange, OverriddenBeat, flow_runs, pair_runs, still_frequency
from metachron.base.values import Positive, checked
from metachron.carpet.carpet import Carpet
from metachron.carpet.flow import Flow
from metachron.errors import InputError
from metachron.geometry.kinds import motile
from metachron.geometry.layout import Layout

_FARTHEST_LOG_ODDS = float(np.log(99))  # efficiencies from 0.01 to 0.99
_LOG_ODDS_TOLERANCE = 0.02
_MAX_LOG_RATIO = 3.0  # of a width to the measured one. It also stands for no range, and for an overridden beat.
_MAX_MISFIT = 0.1  # of the width at the calibrated efficiency, where the width jumps


@dataclass(frozen=True)
class LockingRange:
    """The cilia lock for detunings from `lowest_hz` to `highest_hz`, about their own `frequency_hz`.

    The detuning is the flow's frequency less the cilia's own; for a pair, it is the frequency that the second cilium
    would have alone, less the first's. The range need not contain zero. `error_hz` is the larger numerical error of
    its two edges. If no range exceeds the numerical error, the edges are NaN and `half_width_hz` is 0.
    """

    frequency_hz: float
    lowest_hz: float
    highest_hz: float
    error_hz: float = math.nan

    @property
    def half_width_hz(self) -> float:
        """Half of the whole range."""
        return (self.highest_hz - self.lowest_hz) / 2 if self.highest_hz > self.lowest_hz else 0.0

    def __str__(self) -> str:
        if not self.half_width_hz:
            return f"The cilia beat at {self.frequency_hz:.4g} Hz, and no range was found in which all of them lock."
        detunings = range_in_words(self.lowest_hz, self.highest_hz, self.error_hz)
        return f"The cilia beat at {self.frequency_hz:.4g} Hz, and lock for {detunings}."


def require_lockable(layout: Layout, flow: Flow | None, swims: bool, caller: str) -> None:
    """Refuses cilia that have nothing to lock to."""
    if not motile(layout).all():
        raise InputError(f"{caller}: some cilia are immotile, so not all can lock. Leave those out, or let them beat.")
    if flow is None:
        if layout.count != 2:
            raise InputError(
                f"{caller}: needs a flow, or a pair of cilia. Give it a carpet with flow.shear_per_s or "
                f"flow.speed_um_per_s, or with two cilia, not {layout.count}."
            )
        return
    or_pair = ", or leave the flow out to find where the two cilia lock to each other" if layout.count == 2 else ""
    if not flow.amplitude:
        raise InputError(
            f"{caller}: flow.{flow.key} is 0, so there is no flow to lock to. Give it an amplitude{or_pair}."
        )
    if swims:
        raise InputError(
            f"{caller}: a free body moves with a uniform stream, so its cilia feel no flow to lock to. Hold it, by "
            f"setting sphere.free or body.free to false{or_pair}."
        )


def _require_lockable(carpet: Carpet, caller: str) -> None:
    require_lockable(carpet.layout, carpet.flow, bool(carpet.flow and carpet.coupling.cilia.surface.swims), caller)


@checked
def locking_range(carpet: Carpet) -> LockingRange:
    """The detunings at which all cilia of the carpet lock to its flow, whose own `frequency_hz` is not used.

    Without a flow, the carpet must be a pair of cilia, and the range is that in which they lock to each other. The
    cilia start in phase. A flow that they cannot feel is refused, and so is one that overrides their beat.
    """
    flow, beat_hz = carpet.flow, carpet.mechanics.frequency_hz
    _require_lockable(carpet, "locking_range")
    frequency = still_frequency(carpet)
    runs = pair_runs(carpet) if flow is None else flow_runs(carpet, flow, frequency)
    edges = find_edges(runs, phase_differences=1 if flow is None else carpet.layout.count)
    if edges is None:
        return LockingRange(frequency * beat_hz, math.nan, math.nan)
    lower, upper = edges
    hertz = runs.frequency * beat_hz
    error_hz = max(lower.error, upper.error) * hertz
    return LockingRange(frequency * beat_hz, lower.detuning * hertz, upper.detuning * hertz, error_hz)


@checked
def calibrate_efficiency(carpet: Carpet, half_width_hz: Positive) -> float:
    """The efficiency at which the carpet's `locking_range` has this measured half-width.

    The search starts from the carpet's own efficiency. All else is kept as the carpet has it,
    and the result depends on that: above all on the stiffness.
    """
    if carpet.drive is not None:
        raise InputError(
            "calibrate_efficiency: give the carpet without a calibrated drive, and calibrate that afterwards."
        )
    _require_lockable(carpet, "calibrate_efficiency")
    widths: dict[float, float] = {}

    def excess(log_odds: float) -> float:
        """The range grows about as the odds η/(1 − η) do, so the logarithms of the two are nearly in proportion."""
        if log_odds not in widths:
            widths[log_odds] = _half_width_hz(carpet, _efficiency(log_odds))
        with np.errstate(divide="ignore"):
            return float(np.clip(np.log(widths[log_odds] / half_width_hz), -_MAX_LOG_RATIO, _MAX_LOG_RATIO))

    # From the carpet's own efficiency, go up or down in growing steps until the measured range is passed.
    own = min(carpet.mechanics.efficiency, 0.99)
    near = float(np.log(own / (1 - own)))
    way = -np.sign(excess(near)) or 1.0
    for step in (0.7, 1.5, 3.0, 2 * _FARTHEST_LOG_ODDS):
        far = float(np.clip(near + way * step, -_FARTHEST_LOG_ODDS, _FARTHEST_LOG_ODDS))
        if excess(near) * excess(far) <= 0:
            found = brentq(excess, near, far, xtol=_LOG_ODDS_TOLERANCE)
            beside = [width for log_odds, width in widths.items() if abs(log_odds - found) < 2 * _LOG_ODDS_TOLERANCE]
            if abs(excess(found)) < _MAX_MISFIT or all(0 < width < math.inf for width in beside):
                return _efficiency(found)
            break
        near = far
    raise _out_of_reach(half_width_hz, list(widths.values()))


def _efficiency(log_odds: float) -> float:
    return float(np.clip(1 / (1 + np.exp(-log_odds)), 0.01, 0.99))


def _half_width_hz(carpet: Carpet, efficiency: float) -> float:
    """Infinite if the flow overrides the beat."""
    try:
        return locking_range(replace(carpet, mechanics=replace(carpet.mechanics, efficiency=efficiency))).half_width_hz
    except OverriddenBeat:
        return math.inf


def _out_of_reach(half_width_hz: float, widths: list[float]) -> InputError:
    refusal = f"calibrate_efficiency: no efficiency from 0.01 to 0.99 gives a half-width of {half_width_hz:g} Hz"
    if found := [width for width in widths if 0 < width < math.inf]:
        nearest = min(found, key=lambda width: abs(width - half_width_hz))
        return InputError(
            f"{refusal}; the nearest is {nearest:.3g} Hz. Check that it is half of the whole range, and try another "
            "stiffness."
        )
    if math.inf in widths:
        return InputError(f"{refusal}, since the flow overrides the beat. Check the flow's amplitude and its unit.")
    return InputError(f"{refusal}, since no range was found in which all cilia lock. Check the carpet and its flow.")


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
