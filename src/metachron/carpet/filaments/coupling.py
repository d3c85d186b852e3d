"""Filaments on a tissue, as a carpet sees them."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NoReturn

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.threads import serial_blas
from metachron.beat.series import Beat
from metachron.carpet.cilia import Cilia, Snapshot
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.contact import Contact
from metachron.carpet.filaments.equation import Equation, Motion
from metachron.carpet.filaments.loads import Implicit, find_loads, spring_constant
from metachron.carpet.filaments.shape import Beads, Filament
from metachron.carpet.filaments.stepper import TURN, TimeStepper, lagrange_weights
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.mobility import Chains, Mobility, Operator
from metachron.stokes.surface import Surface, surface_under

STEPS = 40
_FLOW_STEPS = 80  # the net flow is a small difference between the strokes
_EXACT = 3e-5  # the tolerance of single evaluations
_REMEMBERED = 2  # steps, from which the next forces are guessed


def steps_for(length_um: float, contact_um: float | None) -> int:
    """In a cycle. Cilia must not pass through the range of their contact within a step."""
    return STEPS if contact_um is None else max(STEPS, 7 * math.ceil(2 * length_um / contact_um))


@dataclass(frozen=True, eq=False)
class Filaments:
    """A `model.Coupling`, and its own `cilia.Cilia`."""

    tissue: Tissue
    filament: Filament
    mechanics: Mechanics
    tolerance: float

    @cached_property
    def surface(self) -> Surface:
        return surface_under(self.tissue)

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.filament.beads, self.filament.smoothing_um, self.filament.swept_um)

    @cached_property
    def mobility(self) -> Mobility:
        return self.surface.mobility(self.chains, self.tolerance)

    @cached_property
    def contact(self) -> Contact | None:
        if self.mechanics.contact_um is None:
            return None
        traced = self.tissue.bases[0] + self.filament.traced_points @ self.tissue.frames[0].T
        heights = self.surface.distance_and_normal(traced)[0]
        return Contact(self.filament, self.surface, heights, self.mechanics.contact_um, self.mechanics.efficiency)

    @cached_property
    def _frames(self) -> Array:
        return self.tissue.frames.astype(np.float32)

    def beads_at(self, q: Array) -> Beads:
        return self.filament.beads_at(self.tissue.bases, self._frames, q)

    def beads(self, state: State) -> Beads:
        return self.beads_at(state.coordinates(self.filament.modes))

    @serial_blas()
    def solve(self, state: State, drive: Drive = UNIFORM) -> Motion:
        """The motion at one instant."""
        dynamics, q = _Dynamics(self, _EXACT), state.coordinates(self.filament.modes)
        dynamics.restart(drive)
        return dynamics.motion(TURN * float(state.time), q, Implicit(q, 0.0))

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        return self.solve(State.unbent(phases), drive).rates[:, 0]

    def integrator(
        self, one_trajectory: bool = False, steps: int | None = None, resolves_forces: bool = False
    ) -> TimeStepper:
        fewest = steps_for(self.filament.beat.length_um, self.mechanics.contact_um)
        # A higher order magnifies the jolts of contact, and those need shorter steps while they last.
        order, tolerance = (4, 0.1) if self.contact is None else (3, 0.006)
        return TimeStepper(_Dynamics(self, self.tolerance, resolves_forces), max(steps or 0, fewest), order, tolerance)

    @property
    def cilia(self) -> Cilia:
        return self

    @property
    def beat(self) -> Beat:
        return self.filament.beat

    @property
    def radius_um(self) -> float:
        return self.filament.mesh.radius_um

    @property
    def smoothing_um(self) -> float:
        return self.filament.smoothing_um

    def centrelines(self, state: State, points: int) -> Array:
        return self.filament.centrelines(self.beads(state), points)

    def states_after(self, state: State, count: int, gap: float) -> Iterator[State]:
        stepper = self._started(state)
        for time in stepper.times[0] + gap * np.arange(count):
            yield stepper.state_at(time)

    @serial_blas()
    def visit_cycle(self, state: State, points_um: Array, visit: Callable[[Snapshot], None]) -> float:
        sampler = self.surface.flow_sampler(self.chains, points_um, self.tolerance)
        stepper = self._started(state, _FLOW_STEPS, resolves_forces=True)
        for time, motion in stepper.each_step():
            beads = motion.beads
            flow = sampler.flow(beads.points.reshape(-1, 3), motion.forces.reshape(-1, 3))
            touching = None if self.contact is None else np.asarray(self.contact.on_points(beads)[0].any(axis=(1, 2)))
            visit(Snapshot(time / TURN, motion.rates[:, 0], flow, touching, partial(self.filament.centrelines, beads)))
        return stepper.last_period

    def _started(self, state: State, steps: int | None = None, resolves_forces: bool = False) -> TimeStepper:
        """One cycle after the state, and so past the short first steps."""
        stepper = self.integrator(steps=steps, resolves_forces=resolves_forces)
        stepper.load([0], state[None])
        stepper.advance(1)
        return stepper

    @property
    def waves(self) -> NoReturn:
        if self.mechanics.bends:
            raise InputError(
                "Exact waves know a cilium by its phase alone, so it cannot bend. Remove mechanics.stiffness_pn_um2, "
                "or use simulate or the target tissue."
            )
        raise InputError("Exact waves need a lattice on which cilia cannot touch. Use simulate, or the target tissue.")

    def random_flux(self) -> NoReturn:
        raise InputError(
            "Pumping by wave needs a lattice of rigid cilia that cannot touch. The target tissue gives the flow."
        )

    def warn_if_unstable_alone(self) -> None:
        """Follow an isolated cilium with and without a small bend, and see whether the two part."""
        lone = replace(self, tissue=Tissue(np.zeros((1, 2))), mechanics=replace(self.mechanics, contact_um=None))
        ends = []
        for nudge in (0.0, 0.02):
            stepper = lone.integrator()
            stepper.load([0], State(np.zeros((1, 1)), np.full((1, 1, self.filament.modes), nudge)))
            stepper.advance(6)
            ends.append(stepper.states.bends)
        if rms(ends[1] - ends[0]) > 0.02:
            warnings.warn(
                "mechanics.stiffness_pn_um2: so soft a cilium does not keep to the traced beat even when it is alone: "
                "a small bend grows. Raise the stiffness, or lower mechanics.efficiency.",
                stacklevel=2,
            )


class _Dynamics:
    """A `stepper.Dynamics`. Each solve starts from the last steps' departures from isolated cilia, extrapolated."""

    def __init__(self, coupling: Filaments, tolerance: float, resolves_forces: bool = False) -> None:
        self._coupling, self._tolerance, self._resolves_forces = coupling, tolerance, resolves_forces
        self._spring = spring_constant(coupling.mechanics, coupling.filament.beat.length_um)
        self._operator: Operator | None = None
        self.modes = coupling.filament.modes

    def restart(self, drive: Drive) -> None:
        tissue, period = self._coupling.tissue, self._coupling.mechanics.lone_period
        self._drive = drive.scaled(tissue.frequencies)
        self._departures: dict[float, Array] = {}
        self._rates = np.zeros((tissue.count, 1 + self.modes))
        self._rates[:, 0] = self._drive.isolated_speeds(tissue.count) / period
        self.isolated_speed = float(self._rates[:, 0].mean())

    def motion(self, time: float, q: Array, step: Implicit) -> Motion:
        coupling = self._coupling
        beads = coupling.beads_at(q)
        loads = find_loads(coupling.mechanics, self._spring, coupling.contact, beads, q, self._drive, step)
        self._operator = coupling.mobility.at(beads.points.reshape(-1, 3), reuse_buffers_of=self._operator)

        alone = beads.isolated_forces * loads.isolated_speeds.astype(np.float32)[:, None, None]
        guess = alone.copy()
        weights = lagrange_weights(list(self._departures), time)
        for weight, departure in zip(weights, self._departures.values(), strict=True):
            guess += float(weight) * departure
        motion = Equation(beads, self._operator, loads, self._tolerance, self._resolves_forces).solve(
            guess, self._rates
        )

        self._departures[time], self._rates = motion.forces - alone, motion.rates
        if len(self._departures) > _REMEMBERED:
            del self._departures[min(self._departures)]
        return motion
