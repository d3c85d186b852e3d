"""One carpet followed in time."""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from metachron.base.arrays import Array
from metachron.base.record_times import RecordTimes
from metachron.base.seeds import generator
from metachron.base.values import Count, NotNegative, Seed, checked, one_each
from metachron.carpet.carpet import Carpet
from metachron.carpet.model import Steps
from metachron.carpet.state import State
from metachron.errors import InputError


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
    """Follow one carpet from `phases` (N,) and record it at the start and after every `every` cycles.

    `frequencies` are the intrinsic ones and `noise` the phase diffusion constant, both in units of ω0.
    `steps` is the number of time steps in a cycle, if more are wanted than the model takes.
    Returns times (records,) in T0 and phases (records, N), less 2π for each cycle done.
    """
    start = one_each("simulate: phases", phases, carpet.lattice.count)
    intrinsic = one_each("simulate: frequencies", frequencies, carpet.lattice.count, or_one=True)
    if cycles % every:
        raise InputError(f"simulate: cycles ({cycles}) must be a multiple of every ({every}). Change one.")
    integrator = carpet.integrator(single=True, steps=steps)
    integrator.load([0], State.unbent(start[None]), intrinsic)
    if noise:
        integrator.add_noise(0, noise, generator(seed, "noise"))
    times, records = [0.0], [start]
    for _ in range(cycles // every):
        integrator.advance(every)
        times.append(integrator.times[0])
        records.append(integrator.states.phases[0])
    return RecordTimes(times, every * np.arange(len(times))), np.array(records)
