"""The loads on each cilium's coordinates, and the friction within it: drive, springs and contact.

Loads are in μω0·µm³ and frictions in μ·µm³, for the viscosity μ of the run.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.drive import Drive, DriveCorrection
from metachron.carpet.filaments.contact import Contact
from metachron.carpet.filaments.shape import Beads
from metachron.carpet.mechanics import Mechanics


@dataclass(frozen=True, eq=False)
class Loads:
    """The load g, `force` (N, coordinates), and the inner `friction` C (N, coordinates, coordinates).

    The rest serves to judge a solve: each cilium's speed if it were rigid and alone, and the `sensitivity` by which
    the square of a change in that speed measures the flow that caused it.
    """

    force: Array
    friction: Array
    isolated_speeds: Array
    sensitivity: Array


@dataclass(frozen=True, eq=False)
class Implicit:
    """A time step ends at q = `anchor` + `weight`·q'. Stiff loads are taken there, so that they limit no step."""

    anchor: Array
    weight: float


def spring_constant(mechanics: Mechanics, length_um: float) -> float:
    """EI/L of every mode, in the unit of a load in water."""
    return (mechanics.stiffness_pn_um2 or 0) / length_um / mechanics.omega0


def find_loads(
    mechanics: Mechanics,
    spring: float,
    contact: Contact | None,
    beads: Beads,
    q: Array,
    drive: Drive,
    correction: DriveCorrection | None,
    step: Implicit,
) -> Loads:
    cilia, coordinates = q.shape
    bends = np.arange(1, coordinates)

    # The drive is what an isolated cilium in water needs in order to follow the traced beat at its own frequency.
    force = drive.force(beads.drag.T).T.copy()
    force[:, 0] /= mechanics.efficiency
    if correction is not None:
        force += drive.force(beads.self_friction)[:, None] * correction.at(q[:, 0], coordinates)
    friction = np.zeros((cilia, coordinates, coordinates))
    friction[:, 0, 0] = mechanics.inner_friction * beads.self_friction

    if mechanics.bends:
        force[:, 1:] -= spring * step.anchor[:, 1:]
        friction[:, bends, bends] = spring * (mechanics.bend_relaxation + step.weight)
    if contact is not None:
        push, stiffness = contact.loads(beads)  # at q, and to first order beyond
        force += push - np.einsum("nab,nb->na", stiffness, step.anchor - q)
        friction += step.weight * stiffness

    viscosity = mechanics.viscosity_mpa_s
    isolated_speeds, sensitivity = (
        drive.isolated_speeds(cilia) / mechanics.lone_period,
        beads.self_friction / mechanics.fluid_share**2,
    )
    return Loads(force / viscosity, friction / viscosity, isolated_speeds, sensitivity)
