"""No surface at all: the cilia's bases are held still in unbounded fluid."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from metachron.base.arrays import Array
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.mobility import Chains, FlowSampler
from metachron.stokes.bodies.summation import Summation, direct_flow
from metachron.stokes.bodies.tensor import open_matrix

_FAR_UM = 1e9  # stands for the distance to a surface


@dataclass(frozen=True, eq=False)
class OpenFluid:
    """A `surface.Surface`."""

    tissue: Tissue

    name = "open fluid"
    outside_flow_key = "speed_um_per_s"
    isolated_mobility = staticmethod(open_matrix)

    def mobility(self, chains: Chains, tolerance: float) -> Summation:
        return Summation(self.tissue.bases, chains, None, tolerance)

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        return partial(direct_flow, radius_um=chains.radius_um, sphere_um=None)

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        return np.broadcast_to(strength, points_um.shape)

    def body_load(self, chains: Chains, points_um: Array, forces: Array) -> Array:
        return np.zeros(6)

    def body_velocity(self, load: Array) -> Array:
        return np.zeros(6)

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        return np.full(points_um.shape[:-1], _FAR_UM), np.zeros_like(points_um)

    def periodic_images(self, reach_um: float) -> Array:
        return np.zeros((1, 2))

    def centred(self, points_um: Array) -> Array:
        return (points_um - self.tissue.bases.mean(axis=0)).astype(np.float32)
