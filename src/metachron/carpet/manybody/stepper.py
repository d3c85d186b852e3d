"""The integrator of cilia that never touch: as for pairs, fourth-order Adams–Bashforth steps in the mean phase."""

import math
from typing import Protocol

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import compiled
from metachron.base.threads import serial_blas
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.state import Slots, State
from metachron.errors import InputError

TURN = 2 * np.pi
_WEIGHTS = (55 / 24, -59 / 24, 37 / 24, -9 / 24)
_DEPTH = len(_WEIGHTS)


class Solver(Protocol):
    """Gives phase speeds in ω0, starting from what it has found before."""

    def forget(self) -> None: ...

    def speeds(self, turns: Array, frequencies: Array, step: int | None) -> Array:
        """`turns` are φ/2π. `step` counts the steps of a trajectory, and is None for any other evaluation."""


@compiled
def _step(speeds: Array, step: int, steps: int, slopes: Array, paces: Array, lead: Array, turns: Array) -> float:
    """Move `lead`, the phases less the clock, by one step, and `turns` with it. Returns the time taken in T0."""
    pace = paces[step % _DEPTH] = len(speeds) / speeds.sum()
    now, last, older, oldest = step % _DEPTH, (step - 1) % _DEPTH, (step - 2) % _DEPTH, (step - 3) % _DEPTH
    a, b, c, d = _WEIGHTS
    clock = (step + 1) % steps / steps
    for i in range(len(lead)):
        slopes[now, i] = speeds[i] * pace - 1
        lead[i] += (a * slopes[now, i] + b * slopes[last, i] + c * slopes[older, i] + d * slopes[oldest, i]) / steps
        turns[i] = lead[i] + clock
    return (a * pace + b * paces[last] + c * paces[older] + d * paces[oldest]) / steps


class Stepper:
    """A `model.Integrator` for one trajectory."""

    capacity = 1

    def __init__(self, solver: Solver, cilia: int, steps: int) -> None:
        self._solver, self.steps = solver, steps
        self._slopes, self._paces = np.zeros((_DEPTH, cilia)), np.ones(_DEPTH)
        self._noise: tuple[float, np.random.Generator] | None = None

    def _slope(self, lead: Array, clock: float) -> tuple[Array, float]:
        speeds = self._solver.speeds(lead + clock, self._frequencies, None)
        return speeds / speeds.mean() - 1, 1 / speeds.mean()

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        phases = states.phases
        self._solver.forget()
        self._lead, self._time, self._done = phases[0] / TURN, float(states.time[0]), 0
        self._frequencies = drive.isolated_speeds(*phases.shape)[0]
        # The multistep method needs a past: make one by Runge–Kutta steps backwards.
        past, h = self._lead, -1 / self.steps
        k1 = self._slope(past, 0)[0]
        for age in range(1, _DEPTH):
            k2 = self._slope(past + h / 2 * k1, (age - 0.5) * h)[0]
            k3 = self._slope(past + h / 2 * k2, (age - 0.5) * h)[0]
            k4 = self._slope(past + h * k3, age * h)[0]
            past = past + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
            k1, self._paces[-age] = self._slope(past, age * h)
            self._slopes[-age] = k1

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._noise = (2 * diffusion / TURN, random)

    @serial_blas()
    def advance(self, cycles: int) -> None:
        lead, turns = self._lead, self._lead.copy()
        for step in range(self._done, self._done + cycles * self.steps):
            speeds = self._solver.speeds(turns, self._frequencies, step)
            duration = _step(speeds, step, self.steps, self._slopes, self._paces, lead, turns)
            if not 0 < duration * self.steps < 20:
                raise InputError(
                    "The carpet's mean phase all but stopped, or the time steps became unstable. Raise "
                    "coupling.steps, or lower the frequency spread."
                )
            self._time += duration
            if self._noise:
                kicks = math.sqrt(self._noise[0] * duration) * self._noise[1].standard_normal(len(lead))
                lead += kicks
                turns += kicks
        self._done += cycles * self.steps

    @property
    def states(self) -> State:
        return State.unbent(self._lead[None] * TURN, self.times)

    @property
    def times(self) -> Array:
        return np.array([self._time])
