"""The loads on each cilium's coordinates, as a list of force terms, and the friction within it.

Here loads are in ω0·µm³·mPa·s, which is ω0/(rad/ms) pN·µm, and frictions in µm³·mPa·s.
"""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array
from metachron.carpet.drive import Drive, DriveCorrection
from metachron.carpet.filaments.shape import Beads
from metachron.carpet.mechanics import Mechanics
from metachron.errors import InputError

_UNBALANCED = 1e-3  # the share of their sum by which forces within a free body may fail to cancel


@dataclass(frozen=True, eq=False)
class Implicit:
    """A time step ends at q = `anchor` + `weight`·q'. Stiff loads are taken there, so that they limit no step."""

    anchor: Array
    weight: float


class Loads:
    """The loads at one instant, to which each force term adds its own.

    `points_um` (N, beads, 3) are the places of the beads, which are spread evenly along each cilium: the first lies
    half a spacing from the base, and the last half a spacing from the tip. The whole cilium is lifted off the
    surface by 0.25 µm. `phases` (N,) are the cilia's, and `time_s` is the time from the start of the run.
    """

    def __init__(
        self, mechanics: Mechanics, beads: Beads, time: float, q: Array, drive: Drive, step: Implicit, swims: bool
    ) -> None:
        self.mechanics, self.beads, self.q, self.drive, self.step, self._swims = mechanics, beads, q, drive, step, swims
        self.points_um, self.phases, self.time_s = beads.points.view(), q[:, 0], time / (1e3 * mechanics.omega0)
        self.points_um.flags.writeable = self.phases.flags.writeable = False
        # The load g (N, coordinates), and the inner friction C (N, coordinates, coordinates). No load reaches the
        # phase of an immotile cilium, so any friction keeps it at rest.
        self.force: Array = np.zeros(q.shape)
        self.friction: Array = np.zeros((*q.shape, q.shape[1]))
        self.friction[:, 0, 0] = (mechanics.inner_friction + beads.is_immotile) * beads.self_friction

    def add_bead_forces(self, forces_pn: ArrayLike) -> None:
        """Add a force (N, beads, 3) in pN on each bead. On a free body, the forces and their torques must cancel."""
        forces, shape = np.asarray(forces_pn, dtype=float), self.points_um.shape
        if forces.shape != shape:
            raise InputError(f"add_bead_forces: give the shape {shape}, like that of points_um, not {forces.shape}.")
        if not np.isfinite(forces).all():
            raise InputError(f"add_bead_forces: a force is no finite number, at {self.time_s:.3g} s. Check the term.")
        if self._swims and any(map(_is_unbalanced, (forces, np.cross(self.points_um, forces)))):
            raise InputError(
                "add_bead_forces: the forces or their torques do not cancel, so they would pull the free body from "
                "outside, which is not modelled. Hold the body, or give each force its reaction on another bead."
            )
        self.force += np.einsum("nqba,nba->nq", self.beads.motions, forces) / self.mechanics.omega0


def _is_unbalanced(vectors: Array) -> bool:
    return bool(np.linalg.norm(vectors.sum(axis=(0, 1))) > _UNBALANCED * np.linalg.norm(vectors, axis=2).sum() + 1e-9)


@runtime_checkable
class ForceTerm(Protocol):
    """A force on the cilia, for `Carpet(..., forces=[...])`. It is any object with the method `apply`."""

    def apply(self, loads: Loads) -> None:
        """Add the force at this instant to the `Loads`. It is called at trial states too, so it must keep no memory."""


@dataclass(frozen=True, eq=False)
class ActiveForce:
    """What an isolated cilium in water needs in order to follow the traced beat at its own frequency."""

    mechanics: Mechanics
    correction: DriveCorrection | None
    beat_numbers: Array

    def apply(self, loads: Loads) -> None:
        beads, q = loads.beads, loads.q
        force = loads.drive.force(beads.drag.T).T.copy()
        force[:, 0] /= self.mechanics.efficiency
        if self.correction is not None:
            extra = self.correction.at(q[:, 0], q.shape[1], self.beat_numbers)
            force += loads.drive.force(beads.self_friction)[:, None] * extra
        if self.mechanics.bends:
            _limit_drive(self.mechanics, q, loads.step, force, loads.friction)
        loads.force += force


def _limit_drive(mechanics: Mechanics, q: Array, step: Implicit, force: Array, friction: Array) -> None:
    """Fade out, in place, the part of the drive `force` that would bend a strongly bent cilium further.

    The drive on a mode is meant to balance the drag on the traced shape, and can be many times what its spring bears.
    A strongly bent cilium meets less of that drag, so the surplus would curl it up. The fade is a smoothstep in the
    norm of the bends. It is steep, so it is taken implicitly. Outside loads still meet the plain springs.
    """
    sizes = np.linalg.norm(q[:, 1:], axis=1)
    bent = np.flatnonzero(sizes > mechanics.small_bend_rad)
    if not len(bent):
        return
    outwards, width = q[bent, 1:] / sizes[bent, None], mechanics.bend_limit_rad - mechanics.small_bend_rad
    push = np.sum(force[bent, 1:] * outwards, axis=1).clip(0)
    x = ((sizes[bent] - mechanics.small_bend_rad) / width).clip(0, 1)
    faded, slope = push * x**2 * (3 - 2 * x), push * 6 * x * (1 - x) / width
    along = outwards[:, :, None] * outwards[:, None]
    across = np.eye(outwards.shape[1]) - along
    stiffness = slope[:, None, None] * along + (faded / sizes[bent])[:, None, None] * across
    force[bent, 1:] -= faded[:, None] * outwards + np.einsum("nab,nb->na", stiffness, (step.anchor - q)[bent, 1:])
    friction[bent, 1:, 1:] += step.weight * stiffness


def spring_constant(mechanics: Mechanics, length_um: Any) -> Any:
    """EI/L of every mode."""
    return (mechanics.stiffness_pn_um2 or 0) / length_um / mechanics.omega0


@dataclass(frozen=True, eq=False)
class BendingSprings:
    """A spring and a dashpot side by side on each bending mode (a Kelvin–Voigt element)."""

    mechanics: Mechanics
    lengths_um: Array

    def apply(self, loads: Loads) -> None:
        spring, bends = spring_constant(self.mechanics, self.lengths_um)[:, None], np.arange(1, loads.q.shape[1])
        loads.force[:, 1:] -= spring * loads.step.anchor[:, 1:]
        loads.friction[:, bends, bends] += spring * (self.mechanics.bend_relaxation + loads.step.weight)
