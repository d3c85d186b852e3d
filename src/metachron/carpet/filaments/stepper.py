"""The time integrator of filaments: a variable-step backward differentiation formula (BDF), linearly implicit.

Each step predicts the coordinates by polynomial extrapolation and solves once for the rates at that prediction, with
springs and contact taken implicitly (Hairer & Wanner, Solving Ordinary Differential Equations II). A step is as long as
a typical cilium needs for 1/steps of a cycle, and shorter where the predictor's error is large. Records are
interpolated to the Poincaré section, where the mean phase of the motile cilia completes a cycle.
"""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from scipy.optimize import brentq

from metachron.base.arrays import Array, rms
from metachron.base.threads import serial_blas
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.cilia import Snapshot
from metachron.carpet.filaments.equation import Motion
from metachron.carpet.filaments.loads import Implicit
from metachron.carpet.filaments.stalls import Stalls
from metachron.carpet.state import Slots, State
from metachron.errors import InputError

TURN = 2 * np.pi
_FIRST_STEP, _GROWTH = 1 / 64, 1.6  # a start has no past, so its steps begin short and grow
_SLOWEST = 0.5  # of an isolated cilium's speed: steps grow no longer than for this one
_SHORTEST = 1 / 4  # of a cycle's share for one step
STALLED = 10  # isolated periods, after which a record is made even though the mean phase has not gone round
_BEND_ERROR = 0.05  # rad: steps are shortened if any bend is predicted worse, as when a soft cilium snaps over
_SPEED_CHANGE = 0.05  # and if the mean speed changes by a larger share in one, as when cilia in phase rush together
_STABLE = 0.3  # a step times a stiffness. Order 4 is stable up to 0.7, and neighbours can halve a cilium's friction.
_MAX_STEPS, _LASTING = 20_000, 20  # in a cycle, and the steps in a row for which a stiffness may ask for more
_FASTEST = 1000  # a rate in ω0 that only an unstable step gives


class Dynamics(Protocol):
    """Gives the motion at coordinates q (N, 1 + modes), and may start from what it has found before."""

    modes: int
    is_motile: Array
    isolated_speed: float
    stiffness: float  # the fastest rate of relaxation, in ω0, among the loads that are taken explicitly

    def restart(self, drive: Drive) -> None: ...

    def motion(self, time: float, q: Array, step: Implicit) -> Motion: ...

    def snapshot(self, state: State, motion: Motion) -> Snapshot: ...


def lagrange_weights(nodes: Sequence[float], time: float) -> Array:
    """Those that give, at the `time`, the polynomial through values at the `nodes`."""
    return np.array([math.prod((time - other) / (node - other) for other in nodes if other != node) for node in nodes])


class TimeStepper:
    """A `model.Integrator` that is `Watchable`, for one trajectory.

    A cycle takes at least so many `steps`. They are shortened where the predictor's rms error in the phases exceeds the
    `tolerance`, as a share of the phase that such a step covers.
    """

    capacity = 1

    def __init__(self, dynamics: Dynamics, steps: int, order: int, tolerance: float) -> None:
        self._dynamics, self.steps, self._order, self._tolerance = dynamics, steps, order, tolerance
        self._is_motile = dynamics.is_motile
        self._motile = slice(None) if self._is_motile.all() else self._is_motile
        self._noise: tuple[float, np.random.Generator] | None = None
        self._observer: Callable[[Snapshot], None] | None = None

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        self._dynamics.restart(Drive(drive.isolated_speeds(*states.phases.shape)[0]))
        q = states[0].coordinates(self._dynamics.modes)
        self._record_time, self._record = TURN * float(states.time[0]), q
        self._past_times, self._past = [self._record_time], q[None]  # newest first
        self._stalls, self._speed, self._too_stiff = Stalls(q[:, 0]), 0.0, 0
        self._step = _FIRST_STEP * TURN / self.steps / self._dynamics.isolated_speed

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._noise = (diffusion, random)

    def watch(self, observer: Callable[[Snapshot], None]) -> None:
        self._observer = observer

    def _combined(self, weights: Array) -> Array:
        past = self._past[: len(weights)]
        return (weights @ past.reshape(len(past), -1)).reshape(past.shape[1:])

    def _take_step(self) -> None:
        nodes, now = self._past_times[: self._order], self._past_times[0] + self._step
        predictor_weights = lagrange_weights(nodes, now)
        # The polynomial through the past and the new q has the slope q' at its end if q = anchor + weight·q'.
        slopes = 1 / (now - np.array(nodes))
        weight = 1 / slopes.sum()
        step = Implicit(self._combined(weight * slopes * predictor_weights), weight)
        predicted = self._combined(predictor_weights)
        motion = self._dynamics.motion(now, predicted, step)
        if not np.abs(motion.rates).max() < _FASTEST:
            raise InputError(
                "The time steps became unstable. Raise coupling.steps (`steps` in Python), or lower the load."
            )
        if self._observer:
            self._observer(self._dynamics.snapshot(State.from_coordinates(predicted, now / TURN), motion))
        self._past_times = [now, *nodes]
        new = step.anchor + weight * motion.rates
        new[:, 0] += self._stalls.correction(predicted[:, 0], motion.rates[:, 0].copy(), new[:, 0], weight)
        self._past = np.concatenate([new[None], self._past[: self._order]])
        predictor_error = self._past[0] - predicted
        if self._noise:
            diffusion, random = self._noise
            kicks = math.sqrt(2 * diffusion * self._step) * random.standard_normal(self._past.shape[1])
            self._past[..., 0] += kicks * self._is_motile
        self._step = min(self._next_step(motion, predictor_error), self._stable_step())

    def _stable_step(self) -> float:
        """A force that jumps looks infinitely stiff for a step or two, so only a lasting stiffness is refused."""
        stable, shortest = _STABLE / max(self._dynamics.stiffness, 1e-300), TURN / _MAX_STEPS
        self._too_stiff = self._too_stiff + 1 if stable < shortest else 0
        if self._too_stiff > _LASTING:
            raise InputError(
                f"A force term is so stiff that a cycle would take {TURN / stable:,.0f} time steps, over the limit of "
                f"{_MAX_STEPS:,}. Make it softer, and check that it is in pN and µm and keeps no memory."
            )
        return max(stable, shortest)

    def _next_step(self, motion: Motion, predictor_error: Array) -> float:
        """Step-size control. The `predictor_error` is the difference between the last step's coordinates and their
        prediction, and grows with the step to the power of the order. It is large where cilia collide or speed up
        sharply.
        """
        speed = max(float(np.abs(motion.rates[self._motile, 0]).mean()), _SLOWEST * self._dynamics.isolated_speed)
        phase_per_step = TURN / self.steps
        error_ratio = min(
            self._tolerance * phase_per_step / max(rms(predictor_error[self._motile, 0]), 1e-300),
            _BEND_ERROR / np.abs(predictor_error[:, 1:]).max(initial=1e-300),
            (_SPEED_CHANGE / max(abs(math.log(speed / (self._speed or speed))), 1e-9)) ** self._order,
        )
        self._speed = speed
        wanted = self._step * min(error_ratio ** (1 / (2 * self._order)), _GROWTH)
        return float(
            np.clip(wanted, min(_SHORTEST * phase_per_step / speed, _GROWTH * self._step), phase_per_step / speed)
        )

    def _complete_cycle(self) -> None:
        goal = self._record[self._motile, 0].mean() + TURN
        deadline = self._record_time + STALLED * TURN / self._dynamics.isolated_speed
        while self._past[0, self._motile, 0].mean() < goal and self._past_times[0] < deadline:
            self._take_step()
        excess = self._past[:, self._motile, 0].mean(axis=1) - goal
        self._record_time = newest = self._past_times[0]
        if excess[1] < 0 < excess[0]:
            nodes = self._past_times
            self._record_time = brentq(lambda time: lagrange_weights(nodes, time) @ excess, nodes[1], newest)
        self._past[..., 0] -= TURN * self._is_motile
        self._stalls.shift(-TURN * self._is_motile)
        self._record = self._combined(lagrange_weights(self._past_times, self._record_time))

    @serial_blas()
    def advance(self, cycles: int) -> None:
        for _ in range(cycles):
            self._complete_cycle()

    @serial_blas()
    def state_at(self, time: float) -> State:
        """Step on to a `time` in T0, which is no earlier than the last step, without making records."""
        while self._past_times[0] < time * TURN:
            self._take_step()
        return State.from_coordinates(self._combined(lagrange_weights(self._past_times, time * TURN)), time)

    @property
    def states(self) -> State:
        return State.from_coordinates(self._record[None].copy(), self.times)

    @property
    def times(self) -> Array:
        return np.array([self._record_time / TURN])
