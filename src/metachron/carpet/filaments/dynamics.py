"""Cilia in time: beating freely, or moved as imposed. Each solve is warm-started from the last ones."""

import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.base.threads import serial_blas
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.cilia import Cilia, Snapshot
from metachron.carpet.filaments.equation import Equation, Motion
from metachron.carpet.filaments.imposed import ImposedEquation
from metachron.carpet.filaments.loads import ForceTerm, Implicit, Loads
from metachron.carpet.filaments.shape import Beads
from metachron.carpet.filaments.stepper import TURN, TimeStepper, lagrange_weights
from metachron.carpet.mechanics import OUT_OF_RANGE
from metachron.carpet.state import State
from metachron.errors import OutOfRangeWarning
from metachron.stokes.beads.mobility import Operator

# From a time in T0 to the factor (N,) on the outside flow at each cilium, which then replaces its cos(2πft).
Oscillation = Callable[[float], Array]

_PROBE_RAD, _PROBE_NOISE = 0.01, 0.1  # the size of the trial move that finds a stiffness, and its random share
_EXACT = 3e-5  # the tolerance of single evaluations
_REMEMBERED = 2  # steps, from which the next forces are guessed


class _ForceGuesses:
    """The forces of isolated cilia, plus the last steps' departures from them, extrapolated."""

    def __init__(self, isolated_speeds: Array) -> None:
        self._speeds = isolated_speeds.astype(np.float32)[:, None, None]
        self._departures: dict[float, Array] = {}

    def guess(self, time: float, beads: Beads) -> Array:
        forces, weights = beads.isolated_forces * self._speeds, lagrange_weights(list(self._departures), time)
        for weight, departure in zip(weights, self._departures.values(), strict=True):
            forces += float(weight) * departure
        return forces

    def remember(self, time: float, motion: Motion) -> None:
        self._departures[time] = motion.forces - motion.beads.isolated_forces * self._speeds
        if len(self._departures) > _REMEMBERED:
            del self._departures[min(self._departures)]


class FreeDynamics:
    """A `stepper.Dynamics`: the cilia move as their drive and their load decide."""

    def __init__(self, cilia: Cilia, tolerance: float, resolves_forces: bool = False) -> None:
        self._cilia, self._tolerance, self._resolves_forces = cilia, tolerance, resolves_forces
        self._operator: Operator | None = None
        self.modes, self.snapshot, self._has_warned = cilia.mechanics.mode_count, cilia.snapshot, False
        self.is_motile = cilia.is_motile

    def restart(self, drive: Drive) -> None:
        placement, period = self._cilia.placement, self._cilia.mechanics.lone_period
        self._drive = drive.scaled(placement.frequencies)
        self._rates = np.zeros((placement.count, 1 + self.modes))
        self._rates[:, 0] = self._drive.isolated_speeds(placement.count) / period
        self.stiffness, self._stiffest, self._random = 0.0, np.zeros_like(self._rates), generator(0, "chance")
        self._forces = _ForceGuesses(self._rates[:, 0])
        self.isolated_speed = float(self._rates[self.is_motile, 0].mean())

    def motion(self, time: float, q: Array, step: Implicit) -> Motion:
        cilia = self._cilia
        beads = cilia.kinds.beads_at(q)
        points = beads.points.reshape(-1, 3)
        if self.modes and not self._has_warned and cilia.out_of_range(q[:, 1:], beads).any():
            self._has_warned = True
            warnings.warn(f"At some time, {OUT_OF_RANGE}", OutOfRangeWarning, stacklevel=2)
        loads = self._loads(cilia.force_terms, beads, time, q, step)
        self._operator = cilia.mobility.at(points, reuse_buffers_of=self._operator)
        outside_flow = cilia.outside_flow(points, time / TURN)
        equation = Equation(self._operator, loads, outside_flow, self._tolerance, self._resolves_forces)
        motion = equation.solve(self._forces.guess(time, beads), self._rates)
        self._forces.remember(time, motion)
        self._rates = motion.rates
        if cilia.forces and step.weight:
            self._estimate_stiffness(equation, beads, time, q, step)
        return motion

    def _loads(self, terms: Iterable[ForceTerm], beads: Beads, time: float, q: Array, step: Implicit) -> Loads:
        loads = Loads(self._cilia.mechanics, beads, time, q, self._drive, step, self._cilia.surface.swims)
        for term in terms:
            if term.apply(loads) is not None:  # type: ignore[func-returns-value]
                raise TypeError(f"{type(term).__name__}.apply returns a value, but should call loads.add_bead_forces.")
        return loads

    def _estimate_stiffness(self, equation: Equation, beads: Beads, time: float, q: Array, step: Implicit) -> None:
        """The fastest rate at which the user's terms pull the cilia back, by one round of power iteration a step.

        Some noise in the probe lets it find a direction that has newly become stiff.
        """
        probe = self._stiffest + _PROBE_NOISE * self._random.standard_normal(q.shape) / q.size**0.5
        probe *= _PROBE_RAD / np.abs(probe).max()
        here = self._loads(self._cilia.forces, beads, time, q, step)
        beside = self._loads(self._cilia.forces, self._cilia.kinds.beads_at(q + probe), time, q + probe, step)
        response = equation.isolated_response(beside.force - here.force)
        size = float(np.linalg.norm(response))
        self.stiffness, self._stiffest = size / float(np.linalg.norm(probe)), response / (size or 1)

    def motion_in(self, state: State) -> Motion:
        """At one instant, and not over a time step."""
        q = state.coordinates(self.modes)
        return self.motion(TURN * float(state.time), q, Implicit(q, 0.0))


class ImposedDynamics:
    """The cilia follow their traced beat at the given `phase_speeds`, whatever the load."""

    def __init__(self, cilia: Cilia, phase_speeds: Array) -> None:
        self._cilia, self._forces = cilia, _ForceGuesses(phase_speeds)
        self._rates = np.pad(phase_speeds[:, None], ((0, 0), (0, cilia.mechanics.mode_count)))
        self._operator: Operator | None = None

    @serial_blas()
    def snapshot(self, state: State, beads: Beads, outside_flow: Array | None) -> Snapshot:
        cilia, time = self._cilia, float(state.time)
        self._operator = cilia.mobility.at(beads.points.reshape(-1, 3), reuse_buffers_of=self._operator)
        equation = ImposedEquation(beads, self._operator, self._rates, outside_flow, cilia.tolerance)
        motion = equation.solve(self._forces.guess(time, beads))
        self._forces.remember(time, motion)
        return cilia.snapshot(state, motion)


@serial_blas()
def solve(cilia: Cilia, state: State, drive: Drive = UNIFORM) -> Motion:
    """The free motion at one instant, to a tight tolerance."""
    dynamics = FreeDynamics(cilia, _EXACT)
    dynamics.restart(drive)
    return dynamics.motion_in(state)


def time_stepper(cilia: Cilia, steps: int | None = None, start: State | None = None) -> TimeStepper:
    """With at least so many `steps` in a cycle."""
    # A higher order magnifies the jolts of contact, and those need shorter steps while they last.
    order, tolerance = (4, 0.1) if cilia.contact is None else (3, 0.006)
    stepper = TimeStepper(FreeDynamics(cilia, cilia.tolerance), max(steps or 0, cilia.steps), order, tolerance)
    if start is not None:
        stepper.load([0], start[None])
    return stepper


def states_after(cilia: Cilia, state: State, count: int, gap: float) -> Iterator[State]:
    """So many states that lie the `gap` in T0 apart. The first is one cycle after the given state."""
    stepper = time_stepper(cilia, start=state)
    stepper.advance(1)
    return map(stepper.state_at, stepper.times[0] + gap * np.arange(count))


def free_snapshots(cilia: Cilia, state: State, times: Iterable[float], steps: int | None = None) -> Iterator[Snapshot]:
    """The cilia as they beat on from the state, at rising `times` in T0 after it."""
    stepper, dynamics = time_stepper(cilia, steps, state), FreeDynamics(cilia, cilia.tolerance, resolves_forces=True)
    dynamics.restart(UNIFORM)
    for time in times:
        now = stepper.state_at(float(state.time) + time)
        with serial_blas():
            snapshot = cilia.snapshot(now, dynamics.motion_in(now))
        yield snapshot


def imposed_snapshots(
    cilia: Cilia, states: Iterable[State], phase_speeds: Array, oscillation: Oscillation | None = None
) -> Iterator[Snapshot]:
    """The cilia as they are moved through the states, in rising time and at these speeds."""
    dynamics = ImposedDynamics(cilia, phase_speeds)
    for state in states:
        beads, time = cilia.beads(state), float(state.time)
        outside = cilia.outside_flow(beads.points.reshape(-1, 3), 0.0 if oscillation else time)
        if oscillation and outside is not None:
            outside = outside * np.repeat(oscillation(time), cilia.chains.beads)[:, None]
        yield dynamics.snapshot(state, beads, outside)


def held_still(cilia: Cilia, now: Snapshot) -> Snapshot:
    """The same cilia at rest in the same outside flow, which gives their drag. The rest is due to their motion."""
    at_rest = ImposedDynamics(cilia, np.zeros(cilia.placement.count))
    return at_rest.snapshot(now.state, cilia.beads(now.state), now.outside_flow)
