"""A no-slip sphere that is held, or free of force and torque. Everything is in the sphere's own frame.

Let B be the flow at the beads from the sphere's six rigid motions, S those motions themselves, and
R = diag(6πa, 8πa³) the friction of a sphere of the radius a. By the reciprocal theorem, forces f on the beads push the
body with (B − S)ᵀf. A free body therefore moves at V = R⁻¹(B − S)ᵀf, and

    M_free = M_held + (B − S) R⁻¹ (B − S)ᵀ,

which is symmetric and positive like any other mobility.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.geometry.plane import SITES, Sites
from metachron.geometry.sphere import Sphere, evenly_spread
from metachron.stokes.beads.mobility import Chains, FlowSampler, Mobility, Operator
from metachron.stokes.bodies.summation import Summation, direct_flow
from metachron.stokes.bodies.tensor import raised, sphere_matrix
from metachron.stokes.surface import RigidBody, Surface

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


def body_friction(sphere_um: float) -> Array:
    """The diagonal of R."""
    return np.repeat([6 * np.pi * sphere_um, 8 * np.pi * sphere_um**3], 3)


@dataclass(frozen=True)
class _IsolatedMobility:
    """Of one cilium on the held sphere. Spheres of one radius compare equal, and so share their tables."""

    sphere_um: float

    def __call__(self, points_um: Array, radius_um: float) -> Array:
        on_top = points_um.reshape(-1, *points_um.shape[-2:]) + [0, 0, self.sphere_um]
        portions = np.array_split(on_top, 1 + len(on_top) // _SHAPES_AT_ONCE)
        matrices = np.concatenate([sphere_matrix(some, radius_um, self.sphere_um) for some in portions])
        return matrices.reshape(*points_um.shape[:-2], *matrices.shape[1:])


@dataclass(frozen=True, eq=False)
class _FreeOperator:
    """M_free, from M_held and the `modes` R^(−½)(B − S)ᵀ."""

    held: Operator
    modes: Array

    def flows(self, forces: Array) -> Array:
        return self.held.flows(forces) + (self.modes @ forces.ravel() @ self.modes).reshape(-1, 3)

    approximate_flows = flows


@dataclass(frozen=True, eq=False)
class _FreeMobility:
    held: Summation
    sphere_um: float

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> _FreeOperator:
        relative = relative_flows(points_um, self.held.chains.radius_um, self.sphere_um).reshape(6, -1)
        modes = relative / np.sqrt(body_friction(self.sphere_um))[:, None]
        return _FreeOperator(self.held.at(points_um), modes.astype(np.float32))


class SphereSurface(Surface):
    name = "the sphere"
    outside_flow_key = "speed_um_per_s"

    def __init__(self, sphere: Sphere) -> None:
        super().__init__(
            sphere, body=RigidBody(np.diag(body_friction(sphere.radius_um)), sphere.free, sphere.radius_um)
        )
        self.sphere, self.isolated_mobilities = sphere, (_IsolatedMobility(sphere.radius_um),)

    def mobility(self, chains: Chains, tolerance: float) -> Mobility:
        held = Summation(self.sphere.bases, chains, self.sphere.radius_um, tolerance)
        return _FreeMobility(held, self.sphere.radius_um) if self.sphere.free else held

    def _relative_flows(self, chains: Chains, points_um: Array) -> Array:
        return relative_flows(points_um, chains.radius_um, self.sphere.radius_um)

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        def flow(points_um: Array, bead_points_um: Array, forces: Array) -> Array:
            held = direct_flow(points_um, bead_points_um, forces, chains.radius_um, self.sphere.radius_um)
            velocity = self.body_velocity(self.body_load(chains, bead_points_um, forces))
            return held + np.tensordot(velocity, self._relative_flows(chains, points_um), 1)

        return flow

    def outside_flow(self, chains: Chains, points_um: Array, strength: Array) -> Array:
        """The stream less the flow of a sphere that moves with it. A free sphere does move with it, and feels none."""
        if self.sphere.free:
            return np.zeros_like(points_um)
        return -np.tensordot(strength, self._relative_flows(chains, points_um)[:3], 1)

    def body_load(self, chains: Chains, points_um: Array, forces: Array) -> Array:
        return np.tensordot(self._relative_flows(chains, points_um), forces, 2)

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        distances = np.linalg.norm(points_um, axis=-1)
        return distances - self.sphere.radius_um, points_um / np.maximum(distances, 1e-12)[..., None]

    def sites(self) -> Sites:
        even = Sphere(1e3, evenly_spread(SITES, [-90, 90]) * [-1, 1, 1])  # mirrored, to be unlike the cilia's spiral
        axes = {"rearward": even.frames[:, :, 1], "eastward": -even.frames[:, :, 0]}
        drawn = np.argmax(even.directions @ np.array([[0, 0.7, 0.7], [0, 1, 0.1], [0, -1, 0.4]]).T, axis=0)
        return Sites(self.sphere.radius_um * even.directions, even.directions, axes, drawn)
