"""No surface at all: the cilia's bases are held still in unbounded fluid."""

from functools import partial

import numpy as np

from metachron.base.arrays import Array
from metachron.geometry.plane import Plane
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.mobility import Chains, FlowSampler
from metachron.stokes.bodies.summation import Summation, direct_flow
from metachron.stokes.bodies.tensor import open_matrix
from metachron.stokes.surface import FAR_UM, Surface


class OpenFluid(Surface):
    name = "open fluid"
    outside_flow_key = "speed_um_per_s"
    isolated_mobilities = (open_matrix,)

    def __init__(self, tissue: Tissue) -> None:
        super().__init__(tissue, Plane(tissue))

    def mobility(self, chains: Chains, tolerance: float) -> Summation:
        return Summation(self.placement.bases, chains, None, tolerance)

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        return partial(direct_flow, radius_um=chains.radius_um, sphere_um=None)

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        return np.broadcast_to(strength, points_um.shape)

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        return np.full(points_um.shape[:-1], FAR_UM), np.zeros_like(points_um)
