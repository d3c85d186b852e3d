"""An Adams–Bashforth integrator in vector lanes, with the mean phase φ̄ as the clock.

Whole cycles therefore end on the Poincaré section. Each cilium's lead φ − φ̄ is kept in float64, and the coupling is
evaluated in float32. Vector lanes never mix, so a trajectory does not depend on its batch.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from metachron.base.arrays import Array
from metachron.base.simd import LANES, aligned_zeros
from metachron.carpet.pairs.layout import LaneLayout
from metachron.carpet.state import Slots, State
from metachron.errors import InputError

TURN = 2 * np.pi


def rows_of_lanes(*shape: int, dtype: Any = np.float32) -> Array:
    return aligned_zeros(*shape, LANES, dtype=dtype)


def in_kernel_order(order: int) -> list[int]:
    """The places in a Fourier series of the constant, and then of the cosine and the sine of each harmonic."""
    return [order, *(order + sign * harmonic for harmonic in range(1, order + 1) for sign in (-1, 1))]


class History(NamedTuple):
    """Each cilium's `lead` in turns; its last steps' `excess` over the speed 1, and their `means`; and the `time`.

    The fields are in the order of the kernels' arguments. The steps lie in a ring buffer.
    """

    lead: Array
    excess: Array
    means: Array
    time: Array

    @classmethod
    def empty(cls, sites: int, depth: int) -> "History":
        lead, time = rows_of_lanes(sites, dtype=np.float64), rows_of_lanes(1, dtype=np.float64)
        return cls(lead, rows_of_lanes(depth, sites), rows_of_lanes(depth), time)


class Multistep(ABC):
    """Carries `capacity` trajectories by `steps` in a cycle, each of which uses the last `depth` evaluations."""

    def __init__(self, layout: LaneLayout, steps: int, depth: int) -> None:
        self.layout, self.steps, self.capacity, self._depth = layout, steps, layout.capacity, depth
        self._history, self._trial = History.empty(layout.sites, depth), History.empty(layout.sites, depth)
        self._newest = 0  # the place of the last step in the ring buffer
        self._no_noise = rows_of_lanes(0, layout.sites)
        self._noise: dict[int, tuple[float, np.random.Generator]] = {}

    @abstractmethod
    def _run(self, history: History, steps: int, stride: float, clock: float, newest: int, kicks: Array) -> None:
        """Take so many steps of `stride` cycles each, from the mean phase `clock`."""

    def _evaluate(self, lead: Array, clock: float) -> tuple[Array, Array, Array]:
        """The excess rates, their mean, and d(lead)/dφ̄: a step of length zero."""
        self._trial.lead[:] = lead
        self._run(self._trial, 1, 0.0, clock, 0, self._no_noise)
        excess, mean = self._trial.excess[1], self._trial.means[1]
        return excess, mean, (excess - mean).astype(float) / (1 + mean)

    def start(self, slots: Slots, states: State) -> None:
        """Once the kernel has the frequencies of these trajectories."""
        lanes = self.layout.lanes(slots)
        lead, excess, means, time = self._history
        lead[:, lanes], time[:, lanes] = self.layout.packed(states.phases) / TURN, states.time
        # The multistep method needs a past: make one by Runge–Kutta steps backwards.
        past, h = lead, -1 / self.steps
        for age in range(self._depth):
            now, mean, k1 = self._evaluate(past, age * h)
            place = (self._newest - age) % self._depth
            excess[place][:, lanes], means[place, lanes] = now[:, lanes], mean[lanes]
            if age < self._depth - 1:
                k2 = self._evaluate(past + h / 2 * k1, (age + 0.5) * h)[2]
                k3 = self._evaluate(past + h / 2 * k2, (age + 0.5) * h)[2]
                k4 = self._evaluate(past + h * k3, (age + 1) * h)[2]
                past = past + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._noise[slot] = (math.sqrt(2 * diffusion / TURN), random)

    def _cycles(self, cycles: int, kicks: Array) -> None:
        self._run(self._history, cycles * self.steps, 1 / self.steps, 0.0, self._newest, kicks)
        self._newest = (self._newest + cycles * self.steps) % self._depth

    def advance(self, cycles: int) -> None:
        if self._noise:
            at_once = max(1, 32 // self.steps) if self.layout.count < 10**5 else 1  # cycles, for fewer calls
            for done in range(0, cycles, at_once):
                now = min(at_once, cycles - done)
                kicks = rows_of_lanes(now * self.steps, self.layout.sites)
                for slot, (size, random) in self._noise.items():
                    target = kicks[..., self.layout.lanes(slot)]
                    target[:] = size * random.standard_normal(target.shape, dtype=np.float32)
                self._cycles(now, kicks)
        else:
            self._cycles(cycles, self._no_noise)
        if not np.all(np.abs(self._history.means) < 0.9):
            raise InputError(
                "The carpet's mean phase speed left the range 0.1 to 1.9 ω0 that the integrator can follow. "
                "Give any frequencies as multiples of the beat's own and not in Hz. If they are, weaken the coupling "
                "or the frequency spread."
            )

    @property
    def states(self) -> State:
        return State.unbent(self.layout.unpacked(self._history.lead) * TURN, self.times)

    @property
    def rates(self) -> Array:
        """Phase speeds in ω0, (capacity, N)."""
        return 1 + self.layout.unpacked(self._history.excess[self._newest]).astype(float)

    @property
    def times(self) -> Array:
        return self._history.time[0, : self.capacity].copy()
