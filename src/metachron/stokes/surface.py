"""What cilia stand on. Only a surface knows its own geometry; all else knows it through this interface."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.geometry.plane import Plane, Sites
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility
from metachron.stokes.rigid_body import FreeMobility, RigidBody

if TYPE_CHECKING:
    from metachron.geometry.body.shape import Shape

# From the places (..., n, 3) of one cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n).
IsolatedMobility = Callable[[Array, float], Array]

MAX_POINTS, _FARTHEST_UM = 10**6, 1e8  # of those at which a user asks for the flow
FAR_UM = 1e9  # stands for the distance to a surface where there is none


class Surface(ABC):
    """What the cilia of one `placement` stand on. A subclass calls this constructor, and may then set `kinds`.

    Lengths are in µm, and the viscosity is 1, so that a bead of the radius a has the mobility 1/(6πa) in open fluid.
    Each cilium is a chain of `chains.beads` beads of the radius `chains.radius_um`. Arrays of beads (n, 3) run from
    base to tip, cilium by cilium. If there is a `body`, every mobility and flow is that around it while it is held.

    Pumping is measured along the `plane`, or by the load on the `body`. The list `isolated_mobilities` has a function
    for each kind of cilium, and `kinds` (N,) numbers each cilium's from 0. That function takes the places (..., n, 3)
    of one cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n). `outside_flow_key` is
    "shear_per_s" or "speed_um_per_s", if the surface allows that `Flow`.
    """

    name = "the surface"
    outside_flow_key: str | None = None  # the argument of `Flow` that gives the strength of the flow which it allows
    isolated_mobilities: Sequence[IsolatedMobility] = ()
    is_alike_within_kinds = True  # whether it looks the same to all cilia of one kind
    is_convex = False
    tolerance_um = 1e-6  # a point on the surface may seem to lie this far inside it

    def __init__(self, placement: Placement, plane: Plane | None = None, body: RigidBody | None = None) -> None:
        self.placement, self.plane, self.body = placement, plane, body
        self.kinds = np.zeros(placement.count, dtype=int)
        self.swims = body is not None and body.is_free

    @abstractmethod
    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """That of all beads, good to the `tolerance`. Its `at(points_um, reuse_buffers_of=None)` gives an operator for
        beads at these places, and may reuse an earlier one's memory. The operator's `flows(forces)` gives the beads'
        velocities in float32. Its `approximate_flows(forces)` may be the same, or faster and good to 1 %."""

    def mounted_mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """With the recoil of a free body."""
        held = self.mobility(chains, tolerance)
        return FreeMobility(held, self.body, chains.radius_um) if self.body and self.swims else held

    @abstractmethod
    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        """How far the points (..., 3) lie from the surface, and its normal (..., 3) towards the fluid there.
        In open fluid, the distance is infinite and the normal zero."""

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        """A function from any points, the beads' places and their forces to the flow relative to the surface."""
        raise InputError(f"{type(self).__name__} gives no flow between the cilia. Give it the method flow_sampler.")

    def without_slip(self, points_um: Array, bead_um: float, flows: Array) -> Array:
        """Sampled flows, after any slip that smoothing leaves within a bead's radius of the surface is taken out."""
        return flows

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        """The flow at points (n, 3) if there were no cilia, for a shear rate or a velocity of this `strength` (3,).
        A surface with a body has a stream without it."""
        if self.body is None:
            raise InputError(f"{type(self).__name__} has no outside flow. Give it the method outside_flow.")
        return self.body.in_stream(points_um, chains.radius_um, strength)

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

    @property
    def shape(self) -> "Shape | None":
        """That of a body, for drawing it."""
        return None

    def layer_nodes(self, chains: Chains, tolerance: float) -> int:
        """The number of nodes if its mobility has a single layer, and otherwise 0. Only estimates of cost need it."""
        return 0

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
        if heights.min() < -self.tolerance_um:
            raise InputError(
                f"{caller}: point {heights.argmin() + 1} lies {-heights.min():.3g} µm inside {self.name}, where "
                "there is no fluid. Move it out, or leave it out."
            )
        return points
