"""What cilia stand on. Only a surface knows its own geometry; the filaments know it through this interface.

A new surface is a class with these methods, and a case in `surface_under`.
"""

from collections.abc import Callable
from typing import Protocol

from metachron.base.arrays import Array
from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility
from metachron.stokes.beads.wall import FlatWall

# From the places (..., n, 3) of one cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n).
IsolatedMobility = Callable[[Array, float], Array]


class Surface(Protocol):
    """A surface together with the cilia on it. Lengths are in µm, and mobilities are those in water."""

    @property
    def name(self) -> str: ...

    @property
    def outside_flow_key(self) -> str:
        """The argument of `Flow` that gives the strength of the outside flow which this surface allows."""

    @property
    def isolated_mobility(self) -> IsolatedMobility: ...

    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """That of all beads, accurate enough to give phase speeds to the `tolerance`."""

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        """It gives the flow relative to the surface."""

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        """The flow at points (n, 3) if there were no cilia. Its `strength` (3,) is a shear rate or a velocity."""

    def body_load(self, chains: Chains, points_um: Array, forces: Array) -> Array:
        """The force and the torque (6,) with which the forces on beads push a body. They are 0 without a body."""

    def body_velocity(self, load: Array) -> Array:
        """The velocity and the angular velocity (6,) that this load gives the surface."""

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        """How far the points (..., 3) lie from the surface, and its normal (..., 3) towards the fluid there."""

    def periodic_images(self, reach_um: float) -> Array:
        """The shifts (count, 2) along x and y to the images within reach: none, then one of each opposite pair."""

    def centred(self, points_um: Array) -> Array:
        """The points (n, 3) in float32, measured from the middle of the cilia and wrapped into any periodic box."""


def surface_under(placement: Placement) -> Surface:
    """The others are imported only when used, so that a run on a wall does not depend on their code."""
    if isinstance(placement, Sphere):
        from metachron.stokes.bodies.sphere import SphereSurface

        return SphereSurface(placement)
    if not placement.wall:
        from metachron.stokes.bodies.open_fluid import OpenFluid

        return OpenFluid(placement)
    return FlatWall(placement)
