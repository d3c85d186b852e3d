"""The course of a beating in time: imposed on the cilia, or left to them. Times are in T0 from its start."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from metachron.analysis.fluid.averages import Averages, window_over
from metachron.analysis.fluid.means import Window
from metachron.analysis.fluid.recording import Recorder, Recording
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia, Snapshot
from metachron.carpet.filaments.dynamics import free_snapshots, imposed_snapshots, time_stepper
from metachron.carpet.state import State, Trajectory

SAMPLES = 64  # in a cycle. The net flow is a small difference between the strokes, so it needs many.

_MANY_CILIA = 500
_MAX_SAMPLES = 4 * SAMPLES
_SAMPLED_STEPS = 2000  # up to so many steps of a beating that is followed for its means, all are sampled
_LONGEST_ADDED = 400  # cycles, up to which such a beating goes on in order to fill its window
_RESONANT = 1e-6  # how near the frequency of a flow must be to a harmonic of an imposed beat, to keep its lag to it


class SnapshotSource(Protocol):
    @property
    def cilia(self) -> Cilia: ...

    @property
    def start(self) -> State:
        """Its time is that on the clock of an outside flow."""

    @property
    def period(self) -> float: ...

    @property
    def samples(self) -> int:
        """The number of snapshots in a cycle."""

    @property
    def averages(self) -> Averages: ...

    def at(self, times: Array) -> Iterator[Snapshot]: ...

    def states_at(self, times: Array) -> Iterator[State]:
        """Which is quicker, since it needs no forces."""

    def midpoint_samples(self) -> Iterator[Snapshot]:
        """Snapshots in the middle of equal intervals, `samples` for each beat of the window of the `averages`."""

    def time_series(self, cycles: int) -> Iterator[Snapshot]:
        """`samples` snapshots for each cycle, from the start to the end of the last cycle."""


def interval_edges(course: SnapshotSource) -> Array:
    """The times between the snapshots of `midpoint_samples`, on the clock of an outside flow."""
    window = course.averages.window
    return np.linspace(window.start, window.edges[-1], 1 + round(course.samples * window.duration / window.beat))


@dataclass(frozen=True, eq=False)
class Imposed:
    """Every phase advances evenly from `phases`, at its cilium's own frequency. A beat may be `recorded` already."""

    cilia: Cilia
    phases: Array
    samples: int = SAMPLES
    recorded: Recording | None = None

    @classmethod
    def roughly(cls, cilia: Cilia, phases: Array) -> "Imposed":
        """With just enough samples to compare it with another such beating. Many cilia average over the beat anyway."""
        return cls(cilia, phases, 24 if len(phases) < _MANY_CILIA else 8)

    @property
    def repeats(self) -> bool:
        flow = self.cilia.flow
        return not (np.ptp(self._frequencies[self.cilia.is_motile]) or (flow is not None and flow.frequency_hz))

    @property
    def start(self) -> State:
        return State.unbent(self.phases)

    @property
    def _frequencies(self) -> Array:
        return self.cilia.placement.frequencies

    @property
    def period(self) -> float:
        return 1 / self.cilia.mean_frequency

    def _states(self, times: Array, frequencies: Array | float) -> Iterator[State]:
        speeds = 2 * np.pi * frequencies * self.cilia.is_motile
        return (State.unbent(self.phases + speeds * time, time) for time in times)

    def at(self, times: Array) -> Iterator[Snapshot]:
        return imposed_snapshots(self.cilia, self.states_at(times), self._frequencies)

    def states_at(self, times: Array) -> Iterator[State]:
        return self._states(times, self._frequencies)

    def _lasting_oscillation(self, time: float) -> Array:
        """The forces are linear in the outside flow. So it drops out of every mean, except on a cilium to whose beat
        it keeps its lag: if it is steady, or oscillates at a harmonic of that beat."""
        flow = self.cilia.flow
        own = np.where(self.cilia.is_motile, self._frequencies, 1 / self.period)  # an obstacle lags with its neighbours
        ratios = (flow.frequency_hz if flow else 0) / (self.cilia.mechanics.frequency_hz * own)
        keeps_lag = np.abs(ratios - ratios.round()) <= _RESONANT * ratios
        return keeps_lag * np.cos(2 * np.pi * ratios.round() * time / self.period)

    def midpoint_samples(self) -> Iterator[Snapshot]:
        """The lags between the cilia are held as they are given, so that every cilium makes one whole beat.

        Otherwise cilia of unequal frequencies would stop in mid-stroke, and that would outweigh their net flow.
        """
        states = self._states((np.arange(self.samples) + 0.5) * self.period / self.samples, 1 / self.period)
        return imposed_snapshots(self.cilia, states, self._frequencies, self._lasting_oscillation)

    @cached_property
    def averages(self) -> Averages:
        if (recording := self.recorded) is None:
            recorder = Recorder(self.cilia, self.samples, self.period / self.samples)
            for now in self.midpoint_samples():
                recorder.add(now)
            recording = recorder.recording
        window = Window(recording.times[0], self.period, self.period, repeats=True)
        ends = Trajectory.of(list(self._states(window.edges[[0, -1]], self._frequencies)), every=0)
        return Averages(self.cilia, recording, ends, window)

    def time_series(self, cycles: int) -> Iterator[Snapshot]:
        times = np.arange(cycles * self.samples + 1) * self.period / self.samples
        if not self.repeats:
            yield from self.at(times)
            return
        first_cycle = list(self.at(times[: self.samples]))  # which all others repeat
        for number, time in enumerate(times):
            same = first_cycle[number % self.samples]
            yield replace(same, state=replace(same.state, time=time))


def follow(cilia: Cilia, start: State, cycles: int, steps: int | None) -> tuple[Trajectory, Recording]:
    """The records and the recording of so many cycles from the `start`, each of at least so many `steps`."""
    integrator, states = time_stepper(cilia, steps, start), [start]
    recorder = Recorder.of_free_run(cilia, cycles, integrator.steps, samples=_SAMPLED_STEPS)
    integrator.watch(recorder.add)
    for _ in range(cycles):
        integrator.advance(1)
        states.append(integrator.states[0])
    return Trajectory.of(states), recorder.recording


@dataclass(frozen=True, eq=False)
class Free:
    """The cilia beat on from the state `start`, with at least so many time `steps` in a cycle.

    Means are taken over so many `cycles`, or over more if those hold no whole period of an outside flow. If the beating
    `fills_window`, it goes on until they have a sound error. A run that has `recorded` them already gives them here.
    """

    cilia: Cilia
    start: State
    cycles: int
    steps: int | None = None
    fills_window: bool = False
    recorded: tuple[Trajectory, Recording] | None = None

    @property
    def samples(self) -> int:
        """Cilia in phase rush through their stroke together, so the time between samples follows the shortest steps."""
        short_step = np.quantile(np.diff(self.averages.recording.times), 0.1)
        return 2 * (max(int(np.clip(self.period / short_step, SAMPLES, _MAX_SAMPLES)), self.cilia.steps) // 2)

    def _averages_of(self, records: Trajectory, recording: Recording) -> Averages:
        return Averages(self.cilia, recording, records, window_over(self.cilia, records))

    @cached_property
    def averages(self) -> Averages:
        if self.recorded:
            return self._averages_of(*self.recorded)
        found = self._averages_of(*follow(self.cilia, self.start, self.cycles, self.steps))
        window = found.window
        if window.is_too_short and (self.fills_window or not window.has_mean):
            beats = window.beats_needed if self.fills_window else (window.flow_period or 0) / window.beat
            needed = math.ceil(self.cycles * (1.05 * beats + 3) * window.beat / window.duration)
            if needed <= _LONGEST_ADDED:
                return self._averages_of(*follow(self.cilia, self.start, needed, self.steps))
        return found

    @property
    def period(self) -> float:
        return self.averages.window.beat

    def at(self, times: Array) -> Iterator[Snapshot]:
        return free_snapshots(self.cilia, self.start, times, self.steps)

    def states_at(self, times: Array) -> Iterator[State]:
        return map(time_stepper(self.cilia, self.steps, self.start).state_at, float(self.start.time) + times)

    def midpoint_samples(self) -> Iterator[Snapshot]:
        edges = interval_edges(self) - float(self.start.time)
        return self.at((edges[1:] + edges[:-1]) / 2)

    def time_series(self, cycles: int) -> Iterator[Snapshot]:
        return self.at(np.arange(cycles * self.samples + 1) * self.period / self.samples)
