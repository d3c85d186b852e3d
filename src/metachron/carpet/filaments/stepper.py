"""Filaments followed in time, by backward differences with one solve a step.

The shapes at the end of a step are extrapolated, and the rates there are solved for with springs and contact taken
implicitly. A step is as long as a typical cilium needs for its share of a cycle, or shorter
where speeds change sharply. Records are interpolated to the
moments at which the mean phase completes a cycle.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from scipy.optimize import brentq

from metachron.base.arrays import Array, rms
from metachron.base.threads import serial_blas
from metachron.carpet.filaments.equation import Motion
from metachron.carpet.filaments.loads import Implicit
from metachron.carpet.model import Frequencies, Slots
from metachron.carpet.state import State
from metachron.errors import InputError

TURN = 2 * np.pi
_FIRST_STEP, _GROWTH = 1 / 64, 1.6  # a start has no past, so its steps begin short and grow
_SLOWEST = 0.5  # of a lone cilium's speed: steps grow no longer than for this one
_SHORTEST = 1 / 4  # of a cycle's share for one step
STALLED = 10  # lone periods, after which a record is made even though the mean phase has not gone round
_FASTEST = 1000  # a rate in ω0 that only an unstable step gives


class Dynamics(Protocol):
    """Gives the motion at coordinates q (N, 1 + modes), and may start from what it has found before."""

    modes: int
    lone_speed: float

    def restart(self, frequencies: Array) -> None: ...

    def motion(self, time: float, q: Array, step: Implicit) -> Motion: ...


def lagrange_weights(nodes: Sequence[float], time: float) -> Array:
    """Those that give, at the `time`, the polynomial through values at the `nodes`."""
    return np.array([math.prod((time - other) / (node - other) for other in nodes if other != node) for node in nodes])


class TimeStepper:
    """A `model.Integrator` for one trajectory.

    A cycle takes at least so many `steps`. They are shortened where the predictor's rms error in the phases exceeds the
    `tolerance`, as a share of the phase that such a step covers.
    """

    capacity = 1

    def __init__(self, dynamics: Dynamics, steps: int, order: int, tolerance: float) -> None:
        self._dynamics, self.steps, self._order, self._tolerance = dynamics, steps, order, tolerance
        self._noise: tuple[float, np.random.Generator] | None = None

    def load(self, slots: Slots, states: State, frequencies: Frequencies = 1.0) -> None:
        self._dynamics.restart(np.broadcast_to(frequencies, states.phases.shape)[0].astype(float))
        q = states[0].coordinates(self._dynamics.modes)
        self._past_times, self._past = [0.0], q[None]  # newest first
        self._record_time, self._record = 0.0, q
        self._step = _FIRST_STEP * TURN / self.steps / self._dynamics.lone_speed

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._noise = (diffusion, random)

    def _combined(self, weights: Array) -> Array:
        past = self._past[: len(weights)]
        return (weights @ past.reshape(len(past), -1)).reshape(past.shape[1:])

    def _take_step(self) -> Motion:
        nodes, now = self._past_times[: self._order], self._past_times[0] + self._step
        ahead = lagrange_weights(nodes, now)
        # The polynomial through the past and the new q has the slope q' at its end if q = anchor + weight·q'.
        slopes = 1 / (now - np.array(nodes))
        weight = 1 / slopes.sum()
        step = Implicit(self._combined(weight * slopes * ahead), weight)
        expected = self._combined(ahead)
        motion = self._dynamics.motion(now, expected, step)
        if not np.abs(motion.rates).max() < _FASTEST:
            raise InputError("The time steps became unstable. Raise coupling.steps.")
        self._past_times = [now, *nodes]
        self._past = np.concatenate([(step.anchor + weight * motion.rates)[None], self._past[: self._order]])
        surprise = rms(self._past[0, :, 0] - expected[:, 0])
        if self._noise:
            diffusion, random = self._noise
            self._past[..., 0] += math.sqrt(2 * diffusion * self._step) * random.standard_normal(self._past.shape[1])
        self._step = self._next_step(motion, surprise)
        return motion

    def _next_step(self, motion: Motion, surprise: float) -> float:
        """The `surprise` is by how much the last step's phases missed their extrapolation. It is large where cilia
        that beat together speed up many times over, and grows with the step to the power of the order."""
        speed = max(float(np.abs(motion.rates[:, 0]).mean()), _SLOWEST * self._dynamics.lone_speed)
        share = TURN / self.steps
        room = self._tolerance * share / max(surprise, 1e-300)
        wanted = self._step * min(room ** (1 / (2 * self._order)), _GROWTH)
        return float(np.clip(wanted, min(_SHORTEST * share / speed, _GROWTH * self._step), share / speed))

    def each_step(self) -> Iterator[tuple[float, Motion]]:
        """Advance by one cycle, giving the time in 1/ω0 and the motion after each step. The last passes the record."""
        goal = self._record[:, 0].mean() + TURN
        deadline = self._record_time + STALLED * TURN / self._dynamics.lone_speed
        while self._past[0, :, 0].mean() < goal and self._past_times[0] < deadline:
            motion = self._take_step()
            yield self._past_times[0], motion
        excess = self._past[..., 0].mean(axis=1) - goal
        began = self._record_time
        self._record_time = newest = self._past_times[0]
        if excess[1] < 0 < excess[0]:
            nodes = self._past_times
            self._record_time = brentq(lambda time: lagrange_weights(nodes, time) @ excess, nodes[1], newest)
        self.last_period = (self._record_time - began) / TURN
        self._past[..., 0] -= TURN
        self._record = self._combined(lagrange_weights(self._past_times, self._record_time))

    @serial_blas()
    def advance(self, cycles: int) -> None:
        for _ in range(cycles):
            for _ in self.each_step():
                pass

    @serial_blas()
    def state_at(self, time: float) -> State:
        """Step on to a `time` in T0, which is no earlier than the last step, without making records."""
        while self._past_times[0] < time * TURN:
            self._take_step()
        return State.from_coordinates(self._combined(lagrange_weights(self._past_times, time * TURN)))

    @property
    def states(self) -> State:
        return State.from_coordinates(self._record[None].copy())

    @property
    def times(self) -> Array:
        return np.array([self._record_time / TURN])
