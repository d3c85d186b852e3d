"""A series of solves in time, each of which starts from what the last ones found."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.cilia import Snapshot
from metachron.carpet.drive import Drive
from metachron.carpet.filaments.equation import Equation, Motion
from metachron.carpet.filaments.imposed import ImposedEquation
from metachron.carpet.filaments.loads import Implicit, find_loads, spring_constant
from metachron.carpet.filaments.shape import Beads
from metachron.carpet.filaments.stepper import TURN, lagrange_weights
from metachron.carpet.mechanics import OUT_OF_RANGE
from metachron.carpet.state import State
from metachron.errors import OutOfRangeWarning
from metachron.stokes.beads.mobility import Operator

if TYPE_CHECKING:
    from metachron.carpet.filaments.coupling import Filaments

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

    def __init__(self, coupling: "Filaments", tolerance: float, resolves_forces: bool = False) -> None:
        self._coupling, self._tolerance, self._resolves_forces = coupling, tolerance, resolves_forces
        self._spring = spring_constant(coupling.mechanics, coupling.beat.length_um)
        self._operator: Operator | None = None
        self.modes, self._has_warned = coupling.filament.modes, False

    def restart(self, drive: Drive) -> None:
        placement, period = self._coupling.placement, self._coupling.mechanics.lone_period
        self._drive = drive.scaled(placement.frequencies)
        self._rates = np.zeros((placement.count, 1 + self.modes))
        self._rates[:, 0] = self._drive.isolated_speeds(placement.count) / period
        self._forces, self.isolated_speed = _ForceGuesses(self._rates[:, 0]), float(self._rates[:, 0].mean())

    def motion(self, time: float, q: Array, step: Implicit) -> Motion:
        coupling = self._coupling
        beads = coupling.beads_at(q)
        points = beads.points.reshape(-1, 3)
        if self.modes and not self._has_warned and coupling.out_of_range(q[:, 1:], beads).any():
            self._has_warned = True
            warnings.warn(f"At some time, {OUT_OF_RANGE}", OutOfRangeWarning, stacklevel=2)
        loads = find_loads(
            coupling.mechanics, self._spring, coupling.contact, beads, q, self._drive, coupling.drive_correction, step
        )
        self._operator = coupling.mobility.at(points, reuse_buffers_of=self._operator)
        outside_flow = coupling.outside_flow(points, time / TURN)
        equation = Equation(beads, self._operator, loads, outside_flow, self._tolerance, self._resolves_forces)
        motion = equation.solve(self._forces.guess(time, beads), self._rates)
        self._forces.remember(time, motion)
        self._rates = motion.rates
        return motion

    def snapshot(self, state: State, motion: Motion) -> Snapshot:
        return self._coupling.snapshot(state, motion)


class ImposedDynamics:
    """The cilia follow their traced beat at the given `phase_speeds`, whatever the load."""

    def __init__(self, coupling: "Filaments", phase_speeds: Array) -> None:
        self._coupling, self._forces = coupling, _ForceGuesses(phase_speeds)
        self._rates = np.pad(phase_speeds[:, None], ((0, 0), (0, coupling.filament.modes)))
        self._operator: Operator | None = None

    def motion(self, time: float, beads: Beads, outside_flow: Array | None) -> Motion:
        coupling = self._coupling
        self._operator = coupling.mobility.at(beads.points.reshape(-1, 3), reuse_buffers_of=self._operator)
        equation = ImposedEquation(beads, self._operator, self._rates, outside_flow, coupling.tolerance)
        motion = equation.solve(self._forces.guess(time, beads))
        self._forces.remember(time, motion)
        return motion
