"""A no-slip sphere about the origin. `rigid_body` explains the flows B − S of its rigid motions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from metachron.base.arrays import Array
from metachron.geometry.plane import SITES, Sites
from metachron.geometry.sphere import Sphere, evenly_spread
from metachron.stokes.beads.mobility import Chains, FlowSampler
from metachron.stokes.bodies.summation import Summation, direct_flow
from metachron.stokes.bodies.tensor import raised, sphere_matrix
from metachron.stokes.rigid_body import RigidBody
from metachron.stokes.surface import Surface

_SHAPES_AT_ONCE = 128  # which bounds the memory of the tensor's terms


def relative_flows(points_um: Array, radius_um: float, sphere_um: float) -> Array:
    """B − S, as (6, n, 3), for beads of the radius `radius_um`: three translations, then three rotations."""
    bead = radius_um / sphere_um
    points, scale = raised(points_um / sphere_um, bead)
    inverse = 1 / np.linalg.norm(points, axis=1, keepdims=True)
    dipole = (1 + bead**2) / 4 * inverse**3  # with Faxén's correction for the bead
    isotropic, radial = 3 / 4 * inverse + dipole - 1, (3 / 4 * inverse - 3 * dipole) * inverse**2
    axes = np.eye(3)[:, None]
    translations = isotropic * axes + radial * points.T[:, :, None] * points
    rotations = sphere_um * (inverse**3 - 1) * np.cross(axes, points)
    return np.concatenate([translations, rotations]) * scale[:, None]


@dataclass(frozen=True)
class _IsolatedMobility:
    """Of one cilium on the held sphere. Spheres of one radius compare equal, and so share their tables."""

    sphere_um: float

    def __call__(self, points_um: Array, radius_um: float) -> Array:
        on_top = points_um.reshape(-1, *points_um.shape[-2:]) + [0, 0, self.sphere_um]
        portions = np.array_split(on_top, 1 + len(on_top) // _SHAPES_AT_ONCE)
        matrices = np.concatenate([sphere_matrix(some, radius_um, self.sphere_um) for some in portions])
        return matrices.reshape(*points_um.shape[:-2], *matrices.shape[1:])


class SphereSurface(Surface):
    name = "the sphere"
    outside_flow_key = "speed_um_per_s"

    def __init__(self, sphere: Sphere) -> None:
        radius_um = sphere.radius_um
        resistance = np.diag(np.repeat([6 * np.pi * radius_um, 8 * np.pi * radius_um**3], 3))
        body = RigidBody(resistance, partial(relative_flows, sphere_um=radius_um), sphere.free, radius_um)
        super().__init__(sphere, body=body)
        self.sphere, self.isolated_mobilities = sphere, (_IsolatedMobility(radius_um),)

    def mobility(self, chains: Chains, tolerance: float) -> Summation:
        return Summation(self.sphere.bases, chains, self.sphere.radius_um, tolerance)

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        return partial(direct_flow, radius_um=chains.radius_um, sphere_um=self.sphere.radius_um)

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        distances = np.linalg.norm(points_um, axis=-1)
        return distances - self.sphere.radius_um, points_um / np.maximum(distances, 1e-12)[..., None]

    def sites(self) -> Sites:
        even = Sphere(1e3, evenly_spread(SITES, [-90, 90]) * [-1, 1, 1])  # mirrored, to be unlike the cilia's spiral
        axes = {"rearward": even.frames[:, :, 1], "eastward": -even.frames[:, :, 0]}
        drawn = np.argmax(even.directions @ np.array([[0, 0.7, 0.7], [0, 1, 0.1], [0, -1, 0.4]]).T, axis=0)
        return Sites(self.sphere.radius_um * even.directions, even.directions, axes, drawn)
