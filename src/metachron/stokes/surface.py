"""What cilia stand on. Only a surface knows its own geometry; all else knows it through this interface."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.layout import PlacedCilia, Placement
from metachron.geometry.plane import Plane, Sites
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility

# From the places (..., n, 3) of one cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n).
IsolatedMobility = Callable[[Array, float], Array]

MAX_POINTS, _FARTHEST_UM = 10**6, 1e8  # of those at which a user asks for the flow
_ON_SURFACE_UM = 1e-6  # rounding may put a point on the surface this far inside it
FAR_UM = 1e9  # stands for the distance to a surface where there is none
_OFF_SURFACE_UM, _OFF_NORMAL = 0.05, 0.02  # up to which a base and its frame count as standing on the surface


@dataclass(frozen=True, eq=False)
class RigidBody:
    """A body that swims if it `is_free`, and is held otherwise. It lies within `radius_um` of the origin.

    Its `resistance` (6, 6), over the viscosity, takes its velocity and angular velocity to its force and torque on the
    fluid, about the origin.
    """

    resistance: Array
    is_free: bool
    radius_um: float

    @cached_property
    def mobility(self) -> Array:
        """Takes a force and a torque to the motion that they give it."""
        return np.linalg.inv(self.resistance) if self.is_free else np.zeros((6, 6))


class Surface(ABC):
    """What the cilia of one `placement` stand on. Lengths are in µm, and mobilities are those in water.

    It says how pumping is measured: along its `plane`, or by the load on its `body`. `isolated_mobilities` has an
    entry for each kind of cilium, and `kinds` (N,) numbers each cilium's. An entry takes the places (..., n, 3) of one
    cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n).
    """

    name = "the surface"
    outside_flow_key: str | None = None  # the argument of `Flow` that gives the strength of the flow which it allows
    isolated_mobilities: Sequence[IsolatedMobility]

    def __init__(self, placement: Placement, plane: Plane | None = None, body: RigidBody | None = None) -> None:
        self.placement, self.plane, self.body = placement, plane, body
        self.kinds = np.zeros(placement.count, dtype=int)
        self.swims = body is not None and body.is_free

    @abstractmethod
    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """That of all beads, accurate enough to give phase speeds to the `tolerance`. Its `at(points_um,
        reuse_buffers_of)` gives an operator, whose `flows(forces)` and `approximate_flows(forces)` take the forces on
        the beads to their velocities, both float32 (beads, 3)."""

    @abstractmethod
    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        """How far the points (..., 3) lie from the surface, and its normal (..., 3) towards the fluid there."""

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        """A function from any points, the beads' places and their forces to the flow relative to the surface."""
        raise InputError(f"{type(self).__name__} gives no flow between the cilia. Give it the method flow_sampler.")

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        """The flow at points (n, 3) if there were no cilia. Its `strength` (3,) is a shear rate or a velocity, as the
        attribute `outside_flow_key` says: "shear_per_s" or "speed_um_per_s"."""
        raise InputError(f"{type(self).__name__} has no outside flow. Give it the method outside_flow.")

    def body_load(self, chains: Chains, points_um: Array, forces: Array) -> Array:
        """The force and the torque (6,) with which the forces on beads push the body."""
        if self.body is not None:
            raise InputError(f"{type(self).__name__} has a body. Give it the method body_load.")
        return np.zeros(6)

    def body_velocity(self, load: Array) -> Array:
        return np.zeros_like(load) if self.body is None else load @ self.body.mobility

    def sites(self) -> Sites:
        if self.plane is None:
            raise InputError(
                f"{type(self).__name__} has no plane, so it has no profile. Use `flow` at your own points."
            )
        return self.plane.sites()

    def view_box(self, length_um: float) -> Array:
        """The lowest and the highest corner of a box that shows cilia of this length and the fluid near them."""
        if self.plane is not None:
            return self.plane.view_box(length_um)
        radius_um = np.linalg.norm(self.placement.bases, axis=1).max() if self.body is None else self.body.radius_um
        return (1.4 * radius_um + 1.8 * length_um) * np.array([[-1.0] * 3, [1.0] * 3])

    def periodic_images(self, reach_um: float) -> Array:
        """The shifts (count, 2) along x and y to the images within reach: none, then one of each opposite pair."""
        if self.plane is not None and self.plane.tissue.periodic:
            raise InputError(f"mechanics.contact_um: on {self.name}, contact needs open edges. Remove one of the two.")
        return np.zeros((1, 2))

    def centred(self, points_um: Array) -> Array:
        """The points (n, 3) in float32, measured from the middle of the cilia and wrapped into any periodic box."""
        return (points_um - self.placement.bases.mean(axis=0)).astype(np.float32)

    def checked_points(self, caller: str, points_um: ArrayLike) -> Array:
        """A user's points in the fluid, as (n, 3)."""
        try:
            points = np.atleast_2d(np.array(points_um, dtype=float))
        except (TypeError, ValueError):
            points = np.empty(0)
        if points.ndim != 2 or points.shape[1] != 3 or not len(points) or not np.all(np.abs(points) < _FARTHEST_UM):
            raise InputError(f"{caller}: give each point as a row of three finite numbers: x, y and z in µm.")
        if len(points) > MAX_POINTS:
            raise InputError(f"{caller}: {len(points):,} points are over the limit of {MAX_POINTS:,}. Take fewer.")
        heights = self.distance_and_normal(points)[0]
        if heights.min() < -_ON_SURFACE_UM:
            raise InputError(
                f"{caller}: point {heights.argmin() + 1} lies {-heights.min():.3g} µm inside {self.name}, where "
                "there is no fluid. Move it out, or leave it out."
            )
        return points

    def require_under(self, placement: Placement) -> None:
        """Refuses cilia that the surface was not made for, or that do not stand upright on it."""
        cilia, own = PlacedCilia(placement.bases, placement.frames, placement.frequencies), self.placement
        if not (np.array_equal(cilia.bases, own.bases) and np.array_equal(cilia.frames, own.frames)):
            raise InputError("Carpet: its surface was made for other bases or strokes. Make one for these cilia.")
        if (self.plane is None) == (self.body is None):
            raise InputError("Carpet: its surface needs a plane or a body, by which pumping is measured. Give it one.")
        if self.plane and not np.allclose(self.plane.to_space(self.plane.tissue.bases), cilia.bases, atol=1e-6):
            raise InputError("Carpet: its surface's plane has the bases elsewhere. Check the axes and the origin.")
        if np.shape(self.kinds) != (cilia.count,) or not set(self.kinds) <= set(range(len(self.isolated_mobilities))):
            raise InputError("Carpet: its surface's kinds must number one of its isolated_mobilities for each cilium.")
        heights, normals = self.distance_and_normal(cilia.bases)
        is_tilted = np.linalg.norm(normals - cilia.frames[:, :, 2], axis=1) > _OFF_NORMAL
        if len(wrong := np.flatnonzero((heights < FAR_UM) & (is_tilted | (np.abs(heights) > _OFF_SURFACE_UM)))):
            raise InputError(
                f"Carpet: cilium {wrong[0] + 1} does not stand upright on {self.name}; its base is "
                f"{heights[wrong[0]]:.3g} µm above it. Put each base on it, with the normal as its frame's last column."
            )
