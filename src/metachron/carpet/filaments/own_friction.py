"""The drive of a cilium whose friction, if it were isolated, differs from that in the tables of its kind.

On a body, each cilium has its own curvature and its own place among the surface's nodes. Without this term, those
would give it a frequency of its own. The change of the friction is found to first order, from the tables' forces.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, phase_grid, projector
from metachron.carpet.filaments.loads import Loads
from metachron.carpet.filaments.shape import Beads, Kinds
from metachron.stokes.beads.mobility import WithOwnPowers

_HARMONICS = 3


@dataclass(frozen=True, eq=False)
class OwnFriction:
    """A `loads.ForceTerm`. The `coefficients` (N, harmonics) give each cilium's friction over its tables', less 1."""

    coefficients: Array

    @classmethod
    def of(cls, kinds: Kinds, mobility: WithOwnPowers) -> "OwnFriction":
        phases, excesses = phase_grid(2 * _HARMONICS + 1), []
        for phase in phases:
            beads = kinds.beads_at(np.pad(np.full((len(kinds.of), 1), phase), ((0, 0), (0, kinds.filaments[0].modes))))
            forces = beads.isolated_forces
            of_slip = beads.slip * np.sum(
                np.sum(forces**2, axis=2) + np.sum(forces * beads.tangents, axis=2) ** 2, axis=1
            )
            powers = mobility.own_powers(beads.points, forces) + of_slip
            excesses.append(beads.self_friction / np.where(beads.is_immotile, beads.self_friction, powers) - 1)
        return cls((projector(len(phases), _HARMONICS) @ excesses).T)

    def extra_drag(self, beads: Beads, phases: Array) -> Array:
        return np.sum(basis(phases, _HARMONICS) * self.coefficients, axis=1, keepdims=True) * beads.drag

    def apply(self, loads: Loads) -> None:
        loads.force += loads.drive.force(self.extra_drag(loads.beads, loads.q[:, 0]).T).T
