"""What cilia stand on. Only a surface knows its own geometry; the filaments know it through this interface.

A new surface is a class with these methods, and a case in `surface_under`.
"""

from collections.abc import Callable
from typing import Protocol

from metachron.base.arrays import Array
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility
from metachron.stokes.beads.wall import FlatWall

# From the places (..., n, 3) of one cilium's beads in its own frame, and their radius, to their mobility (..., 3n, 3n).
IsolatedMobility = Callable[[Array, float], Array]


class Surface(Protocol):
    """A surface together with the cilia on it. Lengths are in µm, and mobilities are those in water."""

    @property
    def isolated_mobility(self) -> IsolatedMobility: ...

    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """That of all beads, accurate enough to give phase speeds to the `tolerance`."""

    def flow_sampler(self, chains: Chains, points_um: Array, tolerance: float) -> FlowSampler:
        """For any points (n, 3) in the fluid. Points within the surface are refused."""

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        """How far the points (..., 3) lie from the surface, and its normal (..., 3) towards the fluid there."""

    def periodic_images(self, reach_um: float) -> Array:
        """The shifts (count, 2) along x and y to the images within reach: none, then one of each opposite pair."""

    def centred(self, points_um: Array) -> Array:
        """The points (n, 3) in float32, measured from the middle of the cilia and wrapped into any periodic box."""


def surface_under(tissue: Tissue) -> Surface:
    return FlatWall(tissue)
