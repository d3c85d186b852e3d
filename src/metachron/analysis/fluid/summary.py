"""The numbers that sum up a beating, each with its standard error, and the reasons for doubting them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from metachron.analysis.fluid import swimming, transport
from metachron.analysis.fluid.averages import Averages
from metachron.analysis.fluid.means import NOT_GIVEN, Estimate
from metachron.base.arrays import Array

_LONGER = "Follow the cilia for longer (tissue.cycles, of which half are measured; `cycles` in Python)."


@dataclass(frozen=True, eq=False)
class Summary:
    """The `estimates` by name, and the results that are `words`."""

    estimates: dict[str, Estimate]
    words: dict[str, str]

    @property
    def values(self) -> dict[str, Any]:
        return {name: one.value for name, one in self.estimates.items()} | self.words

    @property
    def errors(self) -> dict[str, float]:
        return {name: one.error for name, one in self.estimates.items()}

    @property
    def columns(self) -> dict[str, Any]:
        """As a row of a table."""
        return self.values | {f"{name}_error": error for name, error in self.errors.items()}


def _share_of_time(averages: Averages, name: str) -> Estimate:
    """It is zero only if no step had any. Otherwise it is known to within the share of one step in a beat."""
    if not (plain := float(averages.recording[name].mean())):
        return Estimate(0.0, 0.0)
    found = averages.means.estimate(lambda values: values[name])
    resolution = min(plain, 1 / averages.cilia.steps)
    return Estimate(min(found.value, 1.0) if found.value > 0 else plain, float(np.hypot(found.error, resolution)))


def _of_free_beating(averages: Averages) -> dict[str, Estimate]:
    found = {
        "stalled": Estimate(float(averages.stalled[averages.cilia.is_motile].mean()), 0.0),
        "backwards": _share_of_time(averages, "backwards"),
    }
    if averages.cilia.mechanics.bends:
        found["bend"] = averages.means.estimate(lambda values: np.sqrt(abs(values["squared_bend"])))
        found |= {name: _share_of_time(averages, name) for name in ("bend_limited", "out_of_range")}
    return found


def summarise(averages: Averages, twist_changes: Sequence[Array]) -> Summary:
    """`twist_changes` are those that other placements of its cilia make to a swimmer's motion."""
    cilia, means, words = averages.cilia, averages.means, dict[str, str]()
    found = transport.power(cilia, means)
    if (plane := cilia.surface.plane) is not None:
        found |= transport.transport(cilia, means, plane.tissue)
    elif (body := cilia.surface.body) is not None and body.is_free:
        motion, handedness = swimming.swimming(cilia, body, means, found["power_pw"], twist_changes)
        found |= motion
        words["handedness"] = "none" if averages.recording["out_of_range"].any() else handedness
    else:
        found |= swimming.holding(cilia, means)
    if not averages.window.has_mean:
        found = dict.fromkeys(found, NOT_GIVEN)
    frequency = means.estimate(lambda values: cilia.mechanics.frequency_hz * values["frequency"])
    found = {"frequency_hz": frequency} | found
    return Summary(found if averages.window.repeats else found | _of_free_beating(averages), words)


def doubts(averages: Averages) -> Iterator[str]:
    """Why the run may be too short for its means."""
    window = averages.window
    rhythm = "the outside flow" if window.slowest == window.flow_period else "the lag between the flow and the beat"
    needs = f"{window.beats_needed} beats" + (
        f", to span several periods of {rhythm}" if window.slowest > window.beat else ""
    )
    if not window.has_mean:
        yield f"The run is too short for a mean, so none is given. A mean needs {needs}. {_LONGER}"
    elif window.is_too_short:
        yield f"The run is too short for a sound mean and its error, which need {needs}. {_LONGER}"
    elif averages.is_drifting:
        yield f"The flow still changes steadily, so the run is too short for a sound mean. {_LONGER}"
