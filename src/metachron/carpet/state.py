"""The state of a carpet, and its course in time."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.files.stored import read_arrays, write_arrays


@dataclass(frozen=True, eq=False)
class State:
    """The cilia's `phases` (..., N), and the amplitudes `bends` (..., N, modes) of their bending modes.

    Leading axes count trajectories or records. Rigid cilia have no modes, and a state without any is unbent.
    """

    phases: Array
    bends: Array

    @classmethod
    def unbent(cls, phases: Array) -> "State":
        return cls(phases, np.zeros((*np.shape(phases), 0)))

    @classmethod
    def stack(cls, states: Sequence["State"]) -> "State":
        """Along a new first axis. States that lack the others' modes are unbent in those."""
        modes = max(state.bends.shape[-1] for state in states)
        coordinates = np.array([state.coordinates(modes) for state in states])
        return cls.from_coordinates(coordinates)

    @classmethod
    def from_coordinates(cls, q: Array) -> "State":
        return cls(q[..., 0], q[..., 1:])

    def coordinates(self, modes: int) -> Array:
        """q (..., N, 1 + modes): the phase, then the bends."""
        q = np.zeros((*self.phases.shape, 1 + modes))
        q[..., 0] = self.phases
        shared = min(modes, self.bends.shape[-1])
        q[..., 1 : 1 + shared] = self.bends[..., :shared]
        return q

    def __getitem__(self, index: Any) -> "State":
        return State(self.phases[index], self.bends[index])


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`states` at `times` in T0. The phases are less 2π for each cycle done."""

    times: Array
    states: State

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, records: slice | Array) -> "Trajectory":
        return Trajectory(self.times[records], self.states[records])

    @property
    def second_half(self) -> "Trajectory":
        return self[len(self) // 2 :]

    def write(self, path: Path, **notes: Any) -> None:
        write_arrays(path, times=self.times, phases=self.states.phases, bends=self.states.bends, **notes)

    @classmethod
    def read(cls, path: Path) -> "Trajectory":
        """A file without `bends` is of rigid cilia."""
        stored = read_arrays(path)
        phases = stored["phases"]
        return cls(stored["times"], State(phases, stored["bends"]) if "bends" in stored else State.unbent(phases))
