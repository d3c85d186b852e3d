"""The infinite, flat no-slip wall z = 0."""

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.plane import Plane
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.islands import Islands, find_islands
from metachron.stokes.beads.mobility import Chains, Mobility
from metachron.stokes.beads.neighbours import half_of_the_shifts
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.region import Region, wrapped_about
from metachron.stokes.beads.sampler import WallSampler
from metachron.stokes.beads.split import cheapest_split
from metachron.stokes.beads.tensor import bead_matrix
from metachron.stokes.surface import Surface


class FlatWall(Surface):
    """The wall z = 0 under a `Tissue`, whose edges are open or periodic."""

    name = "the wall"
    outside_flow_key = "shear_per_s"
    isolated_mobilities = (bead_matrix,)

    def __init__(self, tissue: Tissue) -> None:
        if not (isinstance(tissue, Tissue) and tissue.wall):
            raise InputError("FlatWall: give a Tissue that has a wall, such as Tissue(lattice.positions).")
        super().__init__(tissue, Plane(tissue))
        self.tissue, self._centre_um = tissue, tissue.positions.mean(axis=0)

    def region(self, chains: Chains) -> Region:
        return Region(self.tissue, chains.beads, chains.radius_um, chains.swept_um)

    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """Of the ways to sum over the beads, the one that costs least."""
        region = self.region(chains)
        if (islands := find_islands(region, tolerance)) is not None:
            return Islands(region, islands, tolerance)
        return Patch(region, cheapest_split(region, tolerance))

    def flow_sampler(self, chains: Chains, tolerance: float) -> WallSampler:
        return WallSampler(self.region(chains), tolerance)

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        return points_um[:, 2:].clip(0) * strength

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        return points_um[..., 2], np.broadcast_to([0.0, 0.0, 1.0], points_um.shape)

    def periodic_images(self, reach_um: float) -> Array:
        return half_of_the_shifts(self.tissue, reach_um)

    def centred(self, points_um: Array) -> Array:
        return wrapped_about(points_um, self._centre_um, self.tissue.periods_um)
