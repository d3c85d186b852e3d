"""Runs at one detuning, and the phase slips that they show. A detuning is a share of the cilia's own frequency.

The phase difference Δ, in cycles, is that of a flow less a cilium's, or that of a second cilium less the first's. It
*slips* if it changes by a whole cycle. A single phase difference never does so on its way to a locked state, but
several coupled ones may.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.cilia import Snapshot
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import OUT_OF_RANGE
from metachron.carpet.model import Watchable
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.layout import placement_of

SETTLING_CYCLES, MAX_CYCLES = 6, 600  # that are left out at the start of a run, and of a whole run
TRANSIENT_CYCLES = 100  # for which coupled cilia may slip before they lock
_LASTING_SLIPS = 5  # so many in the second half of a run are no transient
_STEADY_CYCLES = 10  # over which Δ has to stand still before a run ends as locked
_STEADY_SHARE = 1e-3  # of the detuning: Δ stands still if it changes by less in a cycle
_MIN_STEADY_DETUNING = 0.01  # smaller detunings count as this one there, since rounding keeps Δ moving

# The time in T0, and the phase differences in cycles, after each cycle.
Run = Iterator[tuple[float, Array]]


class OverriddenBeat(InputError):
    """The flow is so strong that the cilia lock at every detuning that was tried."""


class BentOutOfRange(OverriddenBeat):
    """Their load is so strong that they leave the range in which the model holds."""


def _require_in_range(now: Snapshot) -> None:
    if now.out_of_range.any():
        raise BentOutOfRange(f"locking_range: no range is given, because {OUT_OF_RANGE}")


@dataclass(frozen=True)
class DetunedRuns:
    """`at` a detuning, a run from cilia in phase. Detunings are shares of the `frequency`, which is in ω0."""

    at: Callable[[float], Run]
    frequency: float


def _cycles(carpet: Carpet, drive: Drive = UNIFORM) -> Run:
    """After each cycle, the time and the phases in cycles, counted from a start in phase."""
    integrator, done = carpet.integrator(one_trajectory=True), 0
    integrator.load([0], State.unbent(np.zeros(carpet.layout.count))[None], drive)
    if carpet.mechanics.bends and isinstance(integrator, Watchable):
        integrator.watch(_require_in_range)
    while True:
        integrator.advance(1)
        done += 1
        yield float(integrator.times[0]), done + integrator.states.phases[0] / (2 * np.pi)


def still_frequency(carpet: Carpet) -> float:
    """The cilia's mean frequency in ω0 without the flow, soon after a start in phase."""
    times = [time for time, _ in islice(_cycles(replace(carpet, flow=None)), SETTLING_CYCLES, 5 * SETTLING_CYCLES)]
    return (len(times) - 1) / (times[-1] - times[0])


def pair_runs(carpet: Carpet) -> DetunedRuns:
    """The two cilia are given frequencies that would differ by the detuning if each beat alone."""
    own = placement_of(carpet.layout).frequencies

    def run(detuning: float) -> Run:
        drive = Drive(own.mean() / own * (1 + detuning * np.array([-0.5, 0.5])))
        return ((time, np.diff(phases)) for time, phases in _cycles(carpet, drive))

    return DetunedRuns(run, float(own.mean()) / carpet.mechanics.lone_period)


def flow_runs(carpet: Carpet, flow: Flow, frequency: float) -> DetunedRuns:
    """The flow is detuned from the cilia's `frequency` in ω0."""

    def run(detuning: float) -> Run:
        forcing = frequency * (1 + detuning)
        forced = replace(carpet, flow=replace(flow, frequency_hz=forcing * carpet.mechanics.frequency_hz))
        return ((time, forcing * time - phases) for time, phases in _cycles(forced))

    return DetunedRuns(run, frequency)


def _until_locked(runs: DetunedRuns, detuning: float) -> Iterator[tuple[Array, Array]]:
    """The times and the phase differences (records, count) so far, after each cycle until all stand still."""
    steady = _STEADY_CYCLES * _STEADY_SHARE * max(abs(detuning), _MIN_STEADY_DETUNING)
    times, differences = [], []
    for time, difference in islice(runs.at(detuning), SETTLING_CYCLES, MAX_CYCLES):
        times.append(time)
        differences.append(difference)
        if len(times) > 1:
            yield np.array(times), np.array(differences)
        if len(times) > _STEADY_CYCLES and np.ptp(differences[-1 - _STEADY_CYCLES :], axis=0).max() < steady:
            return


def lasting_slips(runs: DetunedRuns, detuning: float) -> set[int]:
    """The sides, +1 and −1, towards which phase differences keep slipping. It is empty if all lock in the end."""
    for _, differences in _until_locked(runs, detuning):
        first = min(len(differences) // 2, TRANSIENT_CYCLES)
        change = differences[-1] - differences[first]
        if np.abs(change).max() > (1 if first == TRANSIENT_CYCLES else _LASTING_SLIPS):
            return {int(side) for side in np.sign(change[np.abs(change) > 1])}
    return set()


def one_slip(runs: DetunedRuns, detuning: float, side: int) -> tuple[Array, Array] | None:
    """Δ and Δ' over a slip towards the `side`, which is +1 or −1. None if nothing slips that way.

    Of several phase differences it is the one whose slowest rate is highest, since that will be the last to lock.
    """
    for times, differences in _until_locked(runs, detuning):
        rates = np.diff(differences, axis=0) / np.diff(times)[:, None]
        slowest, change = (side * rates).min(axis=0), side * (differences[-1] - differences[0])
        if slowest.max() > _STEADY_SHARE * _MIN_STEADY_DETUNING:
            chosen = slowest.argmax()
        elif change.min() < -1 and change.max() <= 1:
            return None
        else:  # each has stopped or turned back at some time, as coupled cilia may
            chosen = change.argmax()
        if change[chosen] > 1:
            return (differences[1:, chosen] + differences[:-1, chosen]) / 2, rates[:, chosen]
    return None
