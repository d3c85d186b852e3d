"""Filaments on a tissue or a sphere, as a carpet sees them."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.threads import serial_blas
from metachron.beat.series import Beat
from metachron.carpet.cilia import Cilia, Oscillation, Snapshot
from metachron.carpet.drive import UNIFORM, Drive, DriveCorrection
from metachron.carpet.filaments.contact import Contact
from metachron.carpet.filaments.dynamics import FreeDynamics, ImposedDynamics
from metachron.carpet.filaments.equation import Motion
from metachron.carpet.filaments.loads import Implicit
from metachron.carpet.filaments.shape import Beads, Filament
from metachron.carpet.filaments.stepper import TURN, TimeStepper
from metachron.carpet.flow import FASTEST, Flow
from metachron.carpet.mechanics import CURLED_RAD, Mechanics
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.stokes.beads.mobility import Chains, Mobility
from metachron.stokes.surface import Surface, surface_under

STEPS = 40
_FORCING_STEPS = 24  # the fewest in a period of an outside flow
_EXACT = 3e-5  # the tolerance of single evaluations


def steps_for(placement: Placement, length_um: float, mechanics: Mechanics, flow: Flow | None) -> int:
    """In a cycle. They must follow an oscillating flow, and cilia must not pass through their contact within one."""
    for_contact = 0 if mechanics.contact_um is None else 7 * math.ceil(2 * length_um / mechanics.contact_um)
    forcing = 0.0 if flow is None else flow.frequency_hz / mechanics.frequency_hz
    for_forcing = math.ceil(_FORCING_STEPS * forcing * mechanics.lone_period / placement.frequencies.mean())
    return max(STEPS, for_contact, for_forcing)


def require_possible(flow: Flow, surface: Surface, beat_hz: float) -> None:
    if flow.key != surface.outside_flow_key:
        raise InputError(
            f"flow.{flow.key}: a wall takes a shear, and a sphere or open fluid a uniform stream. With "
            f"{surface.name}, give flow.{surface.outside_flow_key} in its place."
        )
    if flow.frequency_hz > FASTEST * beat_hz:
        raise InputError(
            f"flow.frequency_hz: it is over {FASTEST} times the beat frequency of {beat_hz:g} Hz. Lower it."
        )


@dataclass(frozen=True, eq=False)
class Filaments:
    """A `model.Coupling`, and its own `cilia.Cilia`."""

    placement: Placement
    filament: Filament
    mechanics: Mechanics
    tolerance: float
    flow: Flow | None = None
    drive_correction: DriveCorrection | None = None

    @cached_property
    def surface(self) -> Surface:
        return surface_under(self.placement)

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.filament.beads, self.filament.smoothing_um, self.filament.swept_um, self.beat.length_um)

    @cached_property
    def mobility(self) -> Mobility:
        return self.surface.mobility(self.chains, self.tolerance)

    @cached_property
    def contact(self) -> Contact | None:
        if self.mechanics.contact_um is None:
            return None
        traced = self.placement.bases[0] + self.filament.traced_points @ self.placement.frames[0].T
        heights = self.surface.distance_and_normal(traced)[0]
        return Contact(self.filament, self.surface, heights, self.mechanics.contact_um, self.mechanics.efficiency)

    @cached_property
    def _frames(self) -> Array:
        return self.placement.frames.astype(np.float32)

    def beads_at(self, q: Array) -> Beads:
        return self.filament.beads_at(self.placement.bases, self._frames, q)

    def beads(self, state: State) -> Beads:
        return self.beads_at(state.coordinates(self.filament.modes))

    def outside_flow(self, points_um: Array, time: float) -> Array | None:
        """u∞ at the points (n, 3), at a `time` in T0."""
        if self.flow is None:
            return None
        return self.surface.outside_flow(self.chains, points_um, self.flow.strength(time, self.mechanics.frequency_hz))

    @serial_blas()
    def solve(self, state: State, drive: Drive = UNIFORM) -> Motion:
        """The motion at one instant."""
        dynamics, q = FreeDynamics(self, _EXACT), state.coordinates(self.filament.modes)
        dynamics.restart(drive)
        return dynamics.motion(TURN * float(state.time), q, Implicit(q, 0.0))

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        return self.solve(State.unbent(phases), drive).rates[:, 0]

    @property
    def steps(self) -> int:
        return steps_for(self.placement, self.beat.length_um, self.mechanics, self.flow)

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> TimeStepper:
        # A higher order magnifies the jolts of contact, and those need shorter steps while they last.
        order, tolerance = (4, 0.1) if self.contact is None else (3, 0.006)
        return TimeStepper(FreeDynamics(self, self.tolerance), max(steps or 0, self.steps), order, tolerance)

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

    def in_contact(self, state: State) -> Array | None:
        if self.contact is None:
            return None
        return np.asarray(self.contact.on_points(self.beads(state))[0].any(axis=(1, 2)))

    def out_of_range(self, bends: Array, beads: Beads) -> Array:
        """Which cilia are curled, or have a whole bead beyond the surface."""
        if not bends.any():
            return np.zeros(len(bends), dtype=bool)
        heights = self.surface.distance_and_normal(beads.points)[0]
        return (np.sum(bends**2, axis=1) > CURLED_RAD**2) | (heights.min(axis=1) < -self.smoothing_um)

    def _started(self, state: State, steps: int | None = None) -> TimeStepper:
        stepper = self.integrator(steps=steps)
        stepper.load([0], state[None])
        return stepper

    def states_after(self, state: State, count: int, gap: float) -> Iterator[State]:
        stepper = self._started(state)
        stepper.advance(1)
        for time in stepper.times[0] + gap * np.arange(count):
            yield stepper.state_at(time)

    def snapshot(self, state: State, motion: Motion) -> Snapshot:
        beads, forces = motion.beads, motion.forces.reshape(-1, 3)
        drag, points = np.einsum("nqba,nba->nq", beads.motions, motion.forces), beads.points.reshape(-1, 3)
        load = self.surface.body_load(self.chains, points, forces)
        return Snapshot(
            state=state,
            phase_speeds=motion.rates[:, 0],
            points=points,
            forces=forces,
            power=float(np.sum(drag * motion.rates)),
            extra_drag=(drag - beads.drag) / beads.self_friction[:, None],
            body_load=load,
            body_velocity=self.surface.body_velocity(load),
            outside_flow=motion.outside_flow,
            out_of_range=self.out_of_range(state.bends, beads),
        )

    def free_course(self, state: State, times: Iterable[float], steps: int | None = None) -> Iterator[Snapshot]:
        stepper, dynamics = self._started(state, steps), FreeDynamics(self, self.tolerance, resolves_forces=True)
        dynamics.restart(UNIFORM)
        for time in times:
            now = stepper.state_at(float(state.time) + time)
            q = now.coordinates(self.filament.modes)
            with serial_blas():
                snapshot = self.snapshot(now, dynamics.motion(TURN * float(now.time), q, Implicit(q, 0.0)))
            yield snapshot

    def imposed_course(
        self, states: Iterable[State], phase_speeds: Array, oscillation: Oscillation | None = None
    ) -> Iterator[Snapshot]:
        dynamics = ImposedDynamics(self, phase_speeds)
        for state in states:
            beads, time = self.beads(state), float(state.time)
            outside = self.outside_flow(beads.points.reshape(-1, 3), 0.0 if oscillation else time)
            if oscillation and outside is not None:
                outside = outside * np.repeat(oscillation(time), self.filament.beads)[:, None]
            with serial_blas():
                snapshot = self.snapshot(state, dynamics.motion(time, beads, outside))
            yield snapshot

    @serial_blas()
    def drag_in(self, now: Snapshot) -> Snapshot:
        held = ImposedDynamics(self, np.zeros(self.placement.count))
        return self.snapshot(now.state, held.motion(0.0, self.beads(now.state), now.outside_flow))

    def flow_sampler(self, tolerance: float) -> Callable[[Array, Snapshot], Array]:
        of_beads = self.surface.flow_sampler(self.chains, tolerance)

        @serial_blas()
        def flow(points_um: Array, now: Snapshot) -> Array:
            outside = self.outside_flow(points_um, float(now.state.time))
            return of_beads(points_um, now.points, now.forces) + (0 if outside is None else outside)

        return flow

    @property
    def waves(self) -> NoReturn:
        if self.mechanics.bends:
            raise InputError(
                "Exact waves know a cilium by its phase alone, so it cannot bend. Remove mechanics.stiffness_pn_um2, "
                "or use simulate or the target tissue."
            )
        raise InputError(
            "Exact waves need a lattice on which cilia cannot touch, with no outside flow and the drive of a lone "
            "cilium. Use simulate, or the target tissue."
        )

    def random_flux(self) -> NoReturn:
        raise InputError(
            "Pumping by wave needs a lattice of rigid cilia that cannot touch. The target tissue gives the flow."
        )

    def warn_if_unstable_alone(self) -> None:
        """Follow an isolated cilium with and without a small bend, and see whether the two part."""
        mechanics = replace(self.mechanics, contact_um=None)
        lone = Filaments(self.placement.alone(), self.filament, mechanics, self.tolerance)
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
