"""Filaments as a carpet sees them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NoReturn

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.filaments.dynamics import solve, time_stepper
from metachron.carpet.filaments.shape import Filament
from metachron.carpet.filaments.stepper import TimeStepper
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.layout import PlacedCilia
from metachron.stokes.beads.mobility import Chains
from metachron.stokes.surface import FAR_UM, Surface

_NUDGE_RAD, _WATCHED_CYCLES = 0.02, 6  # of each mode of a cilium whose stability is tried, and for how long


@dataclass(frozen=True, eq=False)
class FilamentCoupling:
    """A `model.Coupling`."""

    cilia: Cilia

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        return solve(self.cilia, State.unbent(phases), drive).rates[:, 0]

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> TimeStepper:
        return time_stepper(self.cilia, steps)

    @property
    def waves(self) -> NoReturn:
        if self.cilia.mechanics.bends:
            raise InputError(
                "Exact waves know a cilium by its phase alone, so it cannot bend. Remove mechanics.stiffness_pn_um2, "
                "or use simulate or the target tissue."
            )
        raise InputError(
            "Exact waves need a lattice on which cilia cannot touch, with no outside flow, no force term and the drive "
            "of a lone cilium. Use simulate, or the target tissue."
        )

    @property
    def sites(self) -> NoReturn:
        raise InputError(
            "In the many-body model a Tissue has no waves or basins, and nor has a Sphere. They need a Lattice. Use "
            "simulate; or, if the bases are points of a lattice, pair tables or Averaged."
        )

    def random_flux(self) -> NoReturn:
        raise InputError(
            "Pumping by wave needs a lattice of rigid cilia that cannot touch. The target tissue gives the flow."
        )


class _Isolated(Surface):
    """One cilium with its isolated mobility. The surface is its own `Mobility` and `Operator`."""

    def __init__(self, filament: Filament) -> None:
        super().__init__(PlacedCilia(np.zeros((1, 3)), np.eye(3)[None]))
        self._filament = filament

    def mobility(self, chains: Chains, tolerance: float) -> "_Isolated":
        return self

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> "_Isolated":
        self._matrix = self._filament.isolated_mobility(points_um, self._filament.smoothing_um).astype(np.float32)
        return self

    def flows(self, forces: Array) -> Array:
        return (self._matrix @ forces.ravel()).reshape(-1, 3)

    approximate_flows = flows

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        return np.full(points_um.shape[:-1], FAR_UM), np.zeros_like(points_um)


@lru_cache(maxsize=32)
def is_unstable_alone(filament: Filament, mechanics: Mechanics, tolerance: float) -> bool:
    """Whether an isolated cilium with a small bend parts from one without it."""
    surface, ends = _Isolated(filament), []
    for nudge in (0.0, _NUDGE_RAD):
        first = np.zeros(1, dtype=int)
        stepper = time_stepper(Cilia(surface.placement, surface, (filament,), first, first, mechanics, tolerance))
        stepper.load([0], State(np.zeros((1, 1)), np.full((1, 1, filament.modes), nudge)))
        stepper.advance(_WATCHED_CYCLES)
        ends.append(stepper.states.bends)
    return rms(ends[1] - ends[0]) > _NUDGE_RAD
