"""Chains of beads on their surface: their shapes, the loads on them and the flow that they make at one instant."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.base.threads import serial_blas
from metachron.carpet.drive import DriveCorrection
from metachron.carpet.filaments.clearance import traced_heights
from metachron.carpet.filaments.contact import Contact
from metachron.carpet.filaments.equation import Motion
from metachron.carpet.filaments.loads import ActiveForce, BendingSprings, ForceTerm
from metachron.carpet.filaments.own_friction import OwnFriction
from metachron.carpet.filaments.shape import Beads, Filament, Kinds
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import CURLED_RAD, Mechanics
from metachron.carpet.state import State
from metachron.geometry.kinds import motile
from metachron.geometry.layout import Placement
from metachron.stokes.beads.mobility import Chains, Mobility, WithOwnPowers
from metachron.stokes.surface import Surface

STEPS = 40
_FORCING_STEPS = 24  # the fewest in a period of an outside flow


def mean_frequency(placement: Placement) -> float:
    """The intrinsic one of the motile cilia, in ω0."""
    return float(placement.frequencies[motile(placement)].mean())


def steps_for(placement: Placement, length_um: float, mechanics: Mechanics, flow: Flow | None) -> int:
    """In a cycle. They must follow an oscillating flow, and cilia must not pass through their contact within one."""
    for_contact = 0 if mechanics.contact_um is None else 7 * math.ceil(2 * length_um / mechanics.contact_um)
    forcing = 0.0 if flow is None else flow.frequency_hz / mechanics.frequency_hz
    for_forcing = math.ceil(_FORCING_STEPS * forcing * mechanics.lone_period / mean_frequency(placement))
    return max(STEPS, for_contact, for_forcing)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The cilia in one `state`, and what they do to the fluid. Units are µm, ω0 and the fluid's viscosity μ.

    The cilia exert the `forces` at the `points`, both (beads, 3), and give the `powers` (N,) to the fluid.
    `extra_drag` (N, coordinates) is the drag on each coordinate less that on an isolated cilium at unit speed, in units
    of its Γii.
    `body_load` holds the force and the torque with which they push a body, and `body_velocity` its velocity and
    angular velocity in its own axes. `outside_flow` is u∞ at the points, if there is one. A cilium is `out_of_range`
    if it is curled or has passed through the surface, where the model does not hold.
    """

    state: State
    phase_speeds: Array
    points: Array
    forces: Array
    powers: Array
    extra_drag: Array
    body_load: Array
    body_velocity: Array
    outside_flow: Array | None
    out_of_range: Array

    @property
    def power(self) -> float:
        return float(self.powers.sum())


@dataclass(frozen=True, eq=False)
class Cilia:
    """The `filaments` are the tables of each kind of cilium. `forces` are the user's own terms.

    `filament_numbers` and `beat_numbers` (N,) give each cilium's place among the filaments and among the model's beats.
    """

    placement: Placement
    surface: Surface
    filaments: tuple[Filament, ...]
    filament_numbers: Array
    beat_numbers: Array
    mechanics: Mechanics
    tolerance: float
    flow: Flow | None = None
    drive_correction: DriveCorrection | None = None
    forces: tuple[ForceTerm, ...] = ()

    @property
    def lengths_um(self) -> Array:
        return self.kinds.lengths_um

    @cached_property
    def length_um(self) -> float:
        """That of the longest."""
        return float(self.lengths_um.max())

    @cached_property
    def is_motile(self) -> Array:
        return motile(self.placement)

    @property
    def mean_frequency(self) -> float:
        return mean_frequency(self.placement)

    @property
    def radius_um(self) -> float:
        return self.filaments[0].mesh.radius_um

    @property
    def steps(self) -> int:
        """The fewest time steps in a cycle."""
        return steps_for(self.placement, self.length_um, self.mechanics, self.flow)

    @cached_property
    def kinds(self) -> Kinds:
        return Kinds(self.filaments, self.filament_numbers, self.placement)

    @cached_property
    def chains(self) -> Chains:
        """The beads' radius is the length below which the model does not resolve the flow."""
        first = self.filaments[0]
        return Chains(first.beads, first.smoothing_um, self.kinds.swept_um, self.length_um)

    @cached_property
    def mobility(self) -> Mobility:
        return self.surface.mounted_mobility(self.chains, self.tolerance)

    @cached_property
    def own_friction(self) -> OwnFriction | None:
        return OwnFriction.of(self.kinds, self.mobility) if isinstance(self.mobility, WithOwnPowers) else None

    @cached_property
    def traced_heights(self) -> Array:
        """(N, beads): how near each bead comes to the surface in the traced beat."""
        return traced_heights(self.kinds, self.surface, np.eye(self.chains.beads))

    @cached_property
    def contact(self) -> Contact | None:
        if self.mechanics.contact_um is None:
            return None
        return Contact(self.kinds, self.surface, self.mechanics.contact_um, self.mechanics.efficiency)

    @cached_property
    def force_terms(self) -> list[ForceTerm]:
        """The model's own take their stiff parts implicitly, and the user's are explicit."""
        terms: list[ForceTerm] = [ActiveForce(self.mechanics, self.drive_correction, self.beat_numbers)]
        if self.own_friction is not None:
            terms.append(self.own_friction)
        if self.mechanics.bends:
            terms.append(BendingSprings(self.mechanics, self.lengths_um))
        if self.contact is not None:
            terms.append(self.contact)
        return [*terms, *self.forces]

    def beads(self, state: State) -> Beads:
        return self.kinds.beads_at(state.coordinates(self.mechanics.mode_count))

    def centrelines(self, state: State, points: int) -> Array:
        """(N, points, 3) in µm, from base to tip."""
        return self.kinds.centrelines(self.beads(state), points)

    def outside_flow(self, points_um: Array, time: float) -> Array | None:
        """u∞ at the points (n, 3), at a `time` in T0."""
        if self.flow is None:
            return None
        return self.surface.outside_flow(self.chains, points_um, self.flow.strength(time, self.mechanics.frequency_hz))

    def out_of_range(self, bends: Array, beads: Beads) -> Array:
        """Which cilia are curled, or have a whole bead beyond the surface and beyond where their traced beat goes."""
        if not bends.any():
            return np.zeros(len(bends), dtype=bool)
        heights = self.surface.distance_and_normal(beads.points)[0] - self.traced_heights.clip(max=0)
        return (np.sum(bends**2, axis=1) > CURLED_RAD**2) | (heights.min(axis=1) < -self.chains.radius_um)

    def snapshot(self, state: State, motion: Motion) -> Snapshot:
        beads, forces = motion.beads, motion.forces.reshape(-1, 3)
        drag, points = np.einsum("nqba,nba->nq", beads.motions, motion.forces), beads.points.reshape(-1, 3)
        body = self.surface.body
        load = body.load(points, self.chains.radius_um, forces) if body else np.zeros(6)
        return Snapshot(
            state=state,
            phase_speeds=motion.rates[:, 0],
            points=points,
            forces=forces,
            powers=np.sum(drag * motion.rates, axis=1),
            extra_drag=(drag - beads.drag) / beads.self_friction[:, None],
            body_load=load,
            body_velocity=self.surface.body_velocity(load),
            outside_flow=motion.outside_flow,
            out_of_range=self.out_of_range(state.bends, beads),
        )

    def flow_sampler(self, tolerance: float) -> Callable[[Array, Snapshot], Array]:
        """A function that gives the flow at points (n, 3) in µm·ω0, relative to the surface."""
        of_beads, body = self.surface.flow_sampler(self.chains, tolerance), self.surface.body

        @serial_blas()
        def flow(points_um: Array, now: Snapshot) -> Array:
            outside = self.outside_flow(points_um, float(now.state.time))
            found = of_beads(points_um, now.points, now.forces)
            if body and body.is_free:
                found = found + body.flow_of_motion(points_um, self.chains.radius_um, now.body_velocity)
            found = found if outside is None else found + outside
            return self.surface.without_slip(points_um, self.chains.radius_um, found)

        return flow
