"""Filaments on a tissue, as a carpet sees them."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.threads import serial_blas
from metachron.carpet.filaments.contact import Contact
from metachron.carpet.filaments.equation import Equation, Motion
from metachron.carpet.filaments.loads import Implicit, find_loads, spring_constant
from metachron.carpet.filaments.shape import Beads, Filament
from metachron.carpet.filaments.stepper import TimeStepper, lagrange_weights
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Frequencies
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.mobility import Mobility, Operator, above_wall
from metachron.stokes.beads.region import Region

STEPS = 40
_EXACT = 3e-5  # the tolerance of single evaluations
_REMEMBERED = 2  # steps, from which the next forces are guessed


def steps_for(length_um: float, contact_um: float | None) -> int:
    """In a cycle. Cilia must not pass through the range of their contact within a step."""
    return STEPS if contact_um is None else max(STEPS, 7 * math.ceil(2 * length_um / contact_um))


@dataclass(frozen=True, eq=False)
class Filaments:
    """A `model.Coupling`."""

    tissue: Tissue
    filament: Filament
    mechanics: Mechanics
    tolerance: float

    @cached_property
    def region(self) -> Region:
        return Region(self.tissue, self.filament.beads, self.filament.smoothing_um, self.filament.swept_um)

    @cached_property
    def mobility(self) -> Mobility:
        return above_wall(self.region, self.tolerance)

    @cached_property
    def contact(self) -> Contact | None:
        if self.mechanics.contact_um is None:
            return None
        return Contact(self.filament, self.region, self.mechanics.contact_um, self.mechanics.efficiency)

    def beads(self, state: State) -> Beads:
        return self.filament.beads_at(self.tissue, state.coordinates(self.filament.modes))

    @serial_blas()
    def solve(self, state: State, frequencies: Frequencies = 1.0) -> Motion:
        """The motion at one instant."""
        dynamics, q = _Dynamics(self, _EXACT), state.coordinates(self.filament.modes)
        dynamics.restart(np.broadcast_to(frequencies, self.tissue.count))
        return dynamics.motion(0.0, q, Implicit(q, 0.0))

    def speeds(self, phases: Array, frequencies: Frequencies = 1.0) -> Array:
        return self.solve(State.unbent(phases), frequencies).rates[:, 0]

    def integrator(self, single: bool = False, steps: int | None = None) -> TimeStepper:
        fewest = steps_for(self.filament.beat.length_um, self.mechanics.contact_um)
        # A higher order magnifies the jolts of contact, and those need shorter steps while they last.
        order, tolerance = (4, 0.1) if self.contact is None else (3, 0.006)
        return TimeStepper(_Dynamics(self, self.tolerance), max(steps or 0, fewest), order, tolerance)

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
        """Follow a lone cilium with and without a small bend, and see whether the two part."""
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
    """A `stepper.Dynamics`. Each solve starts from the last steps' departures from lone cilia, extrapolated."""

    def __init__(self, coupling: Filaments, tolerance: float) -> None:
        self._coupling, self._tolerance = coupling, tolerance
        self._spring = spring_constant(coupling.mechanics, coupling.filament.beat.length_um)
        self._operator: Operator | None = None
        self.modes = coupling.filament.modes

    def restart(self, frequencies: Array) -> None:
        self._frequencies = frequencies * self._coupling.tissue.frequencies
        self.lone_speed = float(self._frequencies.mean()) / self._coupling.mechanics.lone_period
        self._departures: dict[float, Array] = {}
        self._rates = np.zeros((len(frequencies), 1 + self.modes))
        self._rates[:, 0] = self._frequencies / self._coupling.mechanics.lone_period

    def motion(self, time: float, q: Array, step: Implicit) -> Motion:
        coupling = self._coupling
        beads = coupling.filament.beads_at(coupling.tissue, q)
        loads = find_loads(coupling.mechanics, self._spring, coupling.contact, beads, q, self._frequencies, step)
        self._operator = coupling.mobility.at(beads.points.reshape(-1, 3), spent=self._operator)

        alone = beads.lone * loads.lone_speeds.astype(np.float32)[:, None, None]
        guess = alone.copy()
        weights = lagrange_weights(list(self._departures), time)
        for weight, departure in zip(weights, self._departures.values(), strict=True):
            guess += float(weight) * departure
        motion = Equation(beads, self._operator, loads, self._tolerance).solve(guess, self._rates)

        self._departures[time], self._rates = motion.forces - alone, motion.rates
        if len(self._departures) > _REMEMBERED:
            del self._departures[min(self._departures)]
        return motion
