"""The course of a beating in time: imposed on the cilia, or left to them. Times are in T0 from its start."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.cilia import Cilia, Snapshot
from metachron.carpet.state import State

SAMPLES = 64  # in a cycle. The net flow is a small difference between the strokes, so it needs many.


class Course(Protocol):
    @property
    def start_time(self) -> float:
        """On the clock of an outside flow."""

    @property
    def period(self) -> float: ...

    @property
    def cycles(self) -> int:
        """The number of cycles over which means are taken."""

    @property
    def samples(self) -> int:
        """The number of snapshots in a cycle."""

    def at(self, times: Array) -> Iterator[Snapshot]: ...

    def for_means(self) -> Iterator[Snapshot]:
        """Snapshots in the middle of equal intervals, whose plain mean is the mean over time."""

    def onward(self, cycles: int) -> Iterator[Snapshot]:
        """`samples` snapshots for each cycle, from the start to the end of the last cycle."""


@dataclass(frozen=True, eq=False)
class Imposed:
    """Every phase advances evenly from `phases`, at its cilium's own frequency."""

    cilia: Cilia
    phases: Array

    start_time = 0.0
    cycles = 1
    samples = SAMPLES

    @property
    def _frequencies(self) -> Array:
        return self.cilia.placement.frequencies

    @property
    def period(self) -> float:
        return 1 / float(self._frequencies.mean())

    def _moved(self, times: Array, frequencies: Array | float) -> Iterator[Snapshot]:
        states = (State.unbent(self.phases + 2 * np.pi * frequencies * time, time) for time in times)
        return self.cilia.imposed_course(states, self._frequencies)

    def at(self, times: Array) -> Iterator[Snapshot]:
        return self._moved(times, self._frequencies)

    def for_means(self) -> Iterator[Snapshot]:
        """The lags between the cilia are held as they are given, so that every cilium makes one whole beat.

        Otherwise cilia of unequal frequencies would stop in mid-stroke, and that would outweigh their net flow.
        """
        return self._moved((np.arange(SAMPLES) + 0.5) * self.period / SAMPLES, 1 / self.period)

    def onward(self, cycles: int) -> Iterator[Snapshot]:
        times, flow = np.arange(cycles * SAMPLES + 1) * self.period / SAMPLES, self.cilia.flow
        if np.ptp(self._frequencies) or (flow is not None and flow.frequency_hz):
            yield from self.at(times)
            return
        first_cycle = list(self.at(times[:SAMPLES]))  # which all others repeat
        for number, time in enumerate(times):
            same = first_cycle[number % SAMPLES]
            yield replace(same, state=replace(same.state, time=time))


@dataclass(frozen=True, eq=False)
class Free:
    """The cilia beat on from the state `start`."""

    cilia: Cilia
    start: State
    cycles: int

    @property
    def start_time(self) -> float:
        return float(self.start.time)

    @property
    def samples(self) -> int:
        return 2 * (max(SAMPLES, self.cilia.steps) // 2)

    @cached_property
    def period(self) -> float:
        return self.cilia.period_from(self.start, self.cycles)

    def at(self, times: Array) -> Iterator[Snapshot]:
        return self.cilia.free_course(self.start, times)

    def for_means(self) -> Iterator[Snapshot]:
        return self.at((np.arange(self.cycles * self.samples) + 0.5) * self.period / self.samples)

    def onward(self, cycles: int) -> Iterator[Snapshot]:
        return self.at(np.arange(cycles * self.samples + 1) * self.period / self.samples)
