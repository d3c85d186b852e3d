"""A no-slip sphere about the origin. `rigid_body` explains the flows B − S of its rigid motions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from metachron.base.arrays import Array
from metachron.base.scales import LENGTH
from metachron.geometry.body.shape import Shape
from metachron.geometry.globe import drawn_sites
from metachron.geometry.plane import SITES, Sites
from metachron.geometry.sphere import Sphere, evenly_spread
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility
from metachron.stokes.bodies.summation import Summation, direct_flow, product_vectors
from metachron.stokes.bodies.tensor import raised, sphere_matrix
from metachron.stokes.rigid_body import RigidBody
from metachron.stokes.surface import Surface

_MANY, _LAYER_TOLERANCE = 300, 0.005  # the least number of cilia, and the finest tolerance, for a single layer
_IMAGE_COST = 2.5  # of a bead with the images of 16 others, in that without them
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

    is_convex = True

    def __init__(self, sphere: Sphere, length_um: float = LENGTH.default) -> None:
        """The `length_um` is that of its shortest cilia."""
        radius_um = sphere.radius_um
        resistance = np.diag(np.repeat([6 * np.pi * radius_um, 8 * np.pi * radius_um**3], 3))
        body = RigidBody(resistance, partial(relative_flows, sphere_um=radius_um), sphere.free, radius_um)
        super().__init__(sphere, body=body)
        self.sphere, self.isolated_mobilities = sphere, (_IsolatedMobility(radius_um),)
        self._length_um = length_um

    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        return Summation(self.sphere.bases, chains, self.sphere.radius_um, tolerance)

    def mounted_mobility(self, chains: Chains, tolerance: float) -> Mobility:
        """Many crowded cilia are summed on a grid, with a single layer in place of the images."""
        if nodes := self.layer_nodes(chains, tolerance):
            from metachron.stokes.bodies.layer_mobility import LayerMobility
            from metachron.stokes.bodies.single_layer import uniform_layer

            return LayerMobility(uniform_layer(self.shape, nodes), self.sphere, chains, tolerance, self.swims)
        return super().mounted_mobility(chains, tolerance)

    def layer_nodes(self, chains: Chains, tolerance: float) -> int:
        """It takes a single layer only if that is as accurate as is asked, and faster than the images."""
        sphere, area_um2 = self.sphere, 4 * np.pi * self.sphere.radius_um**2
        is_crowded = sphere.count >= _MANY and sphere.nearest_um < self._length_um / 2
        if not is_crowded or tolerance < _LAYER_TOLERANCE:
            return 0
        from metachron.stokes.bodies.layer_mobility import product_entries
        from metachron.stokes.bodies.single_layer import USUAL_MOST_NODES, node_count, wanted_nodes

        if (wanted := wanted_nodes(area_um2, self._length_um, sphere.count)) > USUAL_MOST_NODES:
            return 0
        nodes, corners = node_count(wanted, 1), sphere.radius_um * np.array([[-1.0] * 3, [1.0] * 3])
        of_images = _IMAGE_COST * product_vectors(
            sphere.bases, chains.beads, chains.length_um, sphere.radius_um, tolerance
        )
        return nodes if product_entries(sphere, chains, corners, nodes, area_um2, tolerance) < of_images else 0

    @property
    def shape(self) -> Shape:
        return self.sphere.smooth_shape

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        return partial(direct_flow, radius_um=chains.radius_um, sphere_um=self.sphere.radius_um)

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        distances = np.linalg.norm(points_um, axis=-1)
        return distances - self.sphere.radius_um, points_um / np.maximum(distances, 1e-12)[..., None]

    def sites(self) -> Sites:
        even = Sphere(1e3, evenly_spread(SITES, [-90, 90]) * [-1, 1, 1])  # mirrored, to be unlike the cilia's spiral
        axes = {"rearward": even.frames[:, :, 1], "eastward": -even.frames[:, :, 0]}
        drawn = drawn_sites(even.directions, self.sphere.bases)
        return Sites(self.sphere.radius_um * even.directions, even.directions, axes, drawn)
