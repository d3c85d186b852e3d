"""The state of a carpet at one time, and a trajectory of such states."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.record_times import RecordTimes
from metachron.errors import InputError
from metachron.files.stored import read_arrays, write_arrays

Slots = Sequence[int] | Array  # the numbers of some of the trajectories that an integrator carries


@dataclass(frozen=True, eq=False)
class State:
    """The cilia's `phases` (..., N), the amplitudes `bends` (..., N, modes) of their bending modes, and the `time`.

    Leading axes count trajectories or records, and `time` has a value in T0 for each. Rigid cilia have no modes, and a
    state without any is unbent.
    """

    phases: Array
    bends: Array
    time: Any = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", np.full(np.shape(self.phases)[:-1], self.time, dtype=float))

    @classmethod
    def unbent(cls, phases: Array, time: Any = 0.0) -> "State":
        return cls(phases, np.zeros((*np.shape(phases), 0)), time)

    @classmethod
    def stack(cls, states: Sequence["State"]) -> "State":
        """Along a new first axis. States that lack the others' modes are unbent in those."""
        modes = max(state.bends.shape[-1] for state in states)
        coordinates = np.array([state.coordinates(modes) for state in states])
        return cls.from_coordinates(coordinates, [state.time for state in states])

    @classmethod
    def from_coordinates(cls, q: Array, time: Any = 0.0) -> "State":
        return cls(q[..., 0], q[..., 1:], time)

    def coordinates(self, modes: int) -> Array:
        """The generalised coordinates q (..., N, 1 + modes): the phase, then the bends."""
        q = np.zeros((*self.phases.shape, 1 + modes))
        q[..., 0] = self.phases
        shared = min(modes, self.bends.shape[-1])
        q[..., 1 : 1 + shared] = self.bends[..., :shared]
        return q

    def __getitem__(self, index: Any) -> "State":
        return State(self.phases[index], self.bends[index], self.time[index])


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The recorded `states`, and the number of `cycles` done at each. The phases are less 2π for each cycle."""

    states: State
    cycles: Array

    def __repr__(self) -> str:
        records, cilia = self.phases.shape
        return f"<Trajectory: {records:,} records of {cilia:,} cilia, up to the time {self.states.time[-1]:.4g} T0>"

    @classmethod
    def of(cls, states: Sequence[State], every: int = 1) -> "Trajectory":
        """From records that lie `every` so many cycles apart."""
        return cls(State.stack(states), every * np.arange(len(states)))

    @property
    def times(self) -> Array:
        """Of the records, in T0."""
        return RecordTimes(self.states.time, self.cycles)

    @property
    def phases(self) -> Array:
        """(records, N), less 2π for each cycle done."""
        return self.states.phases

    @property
    def bends(self) -> Array:
        """(records, N, modes): the amplitudes of the bending modes."""
        return self.states.bends

    @property
    def final(self) -> State:
        """The last state, from which the run can be continued."""
        return self.states[-1]

    def __len__(self) -> int:
        return len(self.cycles)

    def __getitem__(self, records: slice | Array) -> "Trajectory":
        return Trajectory(self.states[records], self.cycles[records])

    @property
    def second_half(self) -> "Trajectory":
        return self[len(self) // 2 :]

    def write(self, path: str | Path, **notes: Any) -> None:
        """Store it as an .npz file."""
        write_arrays(
            Path(path), times=self.states.time, phases=self.phases, bends=self.bends, cycles=self.cycles, **notes
        )

    @classmethod
    def read(cls, path: str | Path) -> "Trajectory":
        """Open a stored trajectory, such as `tissue/starts/0.npz` of a run.

        A file without `bends` is of rigid cilia, and one without `cycles` has a record for each cycle.
        """
        stored = read_arrays(Path(path))
        if not {"times", "phases"} <= stored.keys():
            raise InputError(f"{path}: holds no trajectory. Give a file such as tissue/starts/0.npz of a run.")
        times, phases = stored["times"], stored["phases"]
        bends = stored.get("bends", np.zeros((*phases.shape, 0)))
        return cls(State(phases, bends, times), stored.get("cycles", np.arange(len(times))))
