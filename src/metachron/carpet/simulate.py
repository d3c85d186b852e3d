"""One carpet followed in time."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.base.values import Count, NotNegative, Seed, checked, one_each, relative_frequencies
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import Drive
from metachron.carpet.model import Steps
from metachron.carpet.state import State, Trajectory
from metachron.errors import InputError
from metachron.geometry.kinds import checked_phases


@checked
def simulate(
    carpet: Carpet,
    phases: ArrayLike,
    cycles: Annotated[int, Field(ge=0)],
    *,
    every: Count = 1,
    frequencies: ArrayLike = 1.0,
    noise: NotNegative = 0.0,
    seed: Seed = 1,
    steps: Steps | None = None,
) -> tuple[Array, Array]:
    """Follow one carpet from `phases` (N,), and record it at the start and after every `every` cycles.

    It returns the times (records,) in T0, and the phases (records, N), less 2π for each cycle done. `frequencies` are
    the cilia's own, and `noise` is the phase diffusion constant; both are in units of ω0. `steps` is the number of time
    steps in a cycle, if more are wanted than the model takes. An immotile cilium has no phase, and its entry stays as
    it was given.
    """
    start = State.unbent(checked_phases("simulate: phases", phases, carpet.layout))
    run = _integrated("simulate", carpet, start, cycles, every, frequencies, noise, seed, steps)
    return run.times, run.phases


@checked
def integrate(
    carpet: Carpet,
    start: Any,
    cycles: Annotated[int, Field(ge=0)],
    *,
    every: Count = 1,
    frequencies: ArrayLike = 1.0,
    noise: NotNegative = 0.0,
    seed: Seed = 1,
    steps: Steps | None = None,
) -> Trajectory:
    """Like `simulate`, but with the whole state: the phases, the bends and the time.

    `start` is the phases of unbent cilia at the time 0, or the `final` state of an earlier trajectory, which is then
    continued.
    """
    state = checked_start("integrate", carpet, start)
    return _integrated("integrate", carpet, state, cycles, every, frequencies, noise, seed, steps)


def checked_start(caller: str, carpet: Carpet, start: Any) -> State:
    """From a user's phases, state or trajectory."""
    count = carpet.layout.count
    if isinstance(start, Trajectory):
        start = start.final
    if not isinstance(start, State):
        start = State.unbent(checked_phases(f"{caller}: start", start, carpet.layout))
    bends = np.asarray(start.bends, dtype=float)
    start = State(one_each(f"{caller}: start.phases", start.phases, count), bends, start.time)
    if bends.shape[:-1] != (count,) or not (np.isfinite(bends).all() and np.isfinite(start.time)):
        raise InputError(
            f"{caller}: start needs a finite time, and a row of finite bends for each cilium. "
            "Take a state of this carpet, or give phases alone."
        )
    if bends[:, carpet.mechanics.mode_count :].any():
        raise InputError(
            f"{caller}: start has {bends.shape[1]} bending modes, but the carpet's cilia have "
            f"{carpet.mechanics.mode_count}. Use the same mechanics, or give start.phases to drop the bends."
        )
    return start


def _integrated(
    caller: str, carpet: Carpet, start: State, cycles: int, every: int, frequencies: ArrayLike, noise: float, seed: int,
    steps: int | None,
) -> Trajectory:  # fmt: skip
    drive = Drive(relative_frequencies(f"{caller}: frequencies", frequencies, carpet.layout.count))
    if cycles % every:
        raise InputError(f"{caller}: cycles ({cycles}) must be a multiple of every ({every}). Change one.")
    integrator = carpet.integrator(one_trajectory=True, steps=steps)
    integrator.load([0], start[None], drive)
    if noise:
        # A run that is continued with the same seed must not get the same noise again.
        stream = [int(np.float64(start.time).view(np.uint64))] if start.time else []
        integrator.add_noise(0, noise, generator(seed, "noise", *stream))
    states = [start]
    for _ in range(cycles // every):
        integrator.advance(every)
        states.append(integrator.states[0])
    return Trajectory.of(states, every)
