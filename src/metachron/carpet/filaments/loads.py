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
        _limit_drive(mechanics, q, step, force, friction)
        force[:, 1:] -= spring * step.anchor[:, 1:]
        friction[:, bends, bends] += spring * (mechanics.bend_relaxation + step.weight)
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
