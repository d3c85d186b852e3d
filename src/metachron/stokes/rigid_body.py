"""A body that is held, or free of force and torque. Everything is in the body's own frame.

Let B be the flow at the beads from the body's six rigid motions, S those motions themselves, and R its resistance. By
the reciprocal theorem, forces f on the beads push the body with (B − S)ᵀf. A free body therefore moves at
V = R⁻¹(B − S)ᵀf, and

    M_free = M_held + (B − S) R⁻¹ (B − S)ᵀ,

which is symmetric and positive like any other mobility.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.stokes.beads.mobility import Mobility, Operator


@dataclass(frozen=True, eq=False)
class RigidBody:
    """A body that swims if it `is_free`, and is held otherwise. It lies within `radius_um` of the origin.

    Its `resistance` (6, 6), over the viscosity, takes its velocity and angular velocity to its force and torque on the
    fluid, about the origin. `relative_flows(points_um, bead_radius_um)` gives the flow (6, n, 3) at points (n, 3) when
    the body moves along x, y and z and turns about them, each at unit speed, less that motion itself. So it vanishes on
    the body. The recoil of a free body, and a stream past a held one, follow from these.
    """

    resistance: Array
    relative_flows: Callable[[Array, float], Array]
    is_free: bool
    radius_um: float

    def __post_init__(self) -> None:
        matrix = vars(self)["resistance"] = np.array(self.resistance, dtype=float)
        is_symmetric = matrix.shape == (6, 6) and np.allclose(matrix, matrix.T, atol=1e-6 * np.abs(matrix).max())
        if not is_symmetric or np.linalg.eigvalsh(matrix)[0] <= 0:
            raise InputError("RigidBody: give a resistance that is 6 × 6, symmetric and positive definite.")

    @cached_property
    def mobility(self) -> Array:
        """Takes a force and a torque to the motion that they give it."""
        return np.linalg.inv(self.resistance) if self.is_free else np.zeros((6, 6))

    def load(self, points_um: Array, bead_um: float, forces: Array) -> Array:
        """The force and the torque (6,) with which the forces on beads push it."""
        return np.tensordot(self.relative_flows(points_um, bead_um), forces, 2)

    def flow_of_motion(self, points_um: Array, bead_um: float, twist: Array) -> Array:
        """Relative to the body, when it moves with this velocity and angular velocity (6,)."""
        return np.tensordot(twist, self.relative_flows(points_um, bead_um), 1)

    def in_stream(self, points_um: Array, bead_um: float, velocity: Array) -> Array:
        """The stream less the flow of a body that moves with it. A free body does move with it, and feels none."""
        if self.is_free:
            return np.zeros_like(points_um)
        return -self.flow_of_motion(points_um, bead_um, np.append(velocity, np.zeros(3)))


@dataclass(frozen=True, eq=False)
class _FreeOperator:
    """M_free, from M_held and the `modes` R^(−½)(B − S)ᵀ."""

    held: Operator
    modes: Array

    def flows(self, forces: Array) -> Array:
        return self.held.flows(forces) + (self.modes @ forces.ravel() @ self.modes).reshape(-1, 3)

    approximate_flows = flows


class FreeMobility:
    """A `Mobility` of beads around a free body, from that around the `held` one."""

    def __init__(self, held: Mobility, body: RigidBody, bead_um: float) -> None:
        self._held, self._body, self._bead_um, self._root = held, body, bead_um, np.linalg.cholesky(body.mobility).T

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> _FreeOperator:
        modes = self._root @ self._body.relative_flows(points_um, self._bead_um).reshape(6, -1)
        return _FreeOperator(self._held.at(points_um), modes.astype(np.float32))
