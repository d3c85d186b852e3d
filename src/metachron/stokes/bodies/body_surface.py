"""A no-slip body of any shape, whose answer to a flow is that of its `single_layer`."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.geometry.body.body import Body, rearward_at
from metachron.geometry.body.shape import Shape
from metachron.geometry.body.spreading import spread
from metachron.geometry.globe import drawn_sites
from metachron.geometry.plane import SITES, Sites
from metachron.stokes.beads.mobility import Chains, FlowSampler
from metachron.stokes.bodies.layer_mobility import LayerExchange, LayerMobility, points_of
from metachron.stokes.bodies.single_layer import SingleLayer, layer_under, nodes_under
from metachron.stokes.bodies.summation import direct_flow
from metachron.stokes.bodies.tensor import open_matrix
from metachron.stokes.rigid_body import RigidBody
from metachron.stokes.surface import Surface

_OWN_KINDS = 4  # up to so many cilia, each has its own tables
_CURVATURE_STEP = 0.5  # cilia share tables if their length times the mean curvature lies within one such step
_TOO_COARSE = 0.45  # of a cilium's length: the spacing of the nodes beyond which the user is warned


@dataclass(frozen=True)
class _IsolatedMobility:
    """Of the cilium with this `base` and `frame`, on the held body."""

    layer: SingleLayer
    base: tuple[float, ...]
    frame: tuple[float, ...]
    is_costly = True

    def __call__(self, points_um: Array, radius_um: float) -> Array:
        frame, beads = np.reshape(self.frame, (3, 3)), points_um.shape[-2]
        in_space = np.repeat(points_um.reshape(-1, 3) @ frame.T + self.base, 3, axis=0)
        forces = np.tile(frame.T, (len(in_space) // 3, 1))
        flows = points_of(self.layer, radius_um).seen_from(in_space).of_each(forces, len(forces))
        weighted = self.layer.weighted(flows)
        shapes = [
            one.reshape(len(one), -1, 3 * beads).swapaxes(0, 1) for one in (weighted, self.layer.inverse @ weighted)
        ]
        by_body = (shapes[0].mT @ shapes[1]).reshape(*points_um.shape[:-2], 3 * beads, 3 * beads)
        return open_matrix(points_um, radius_um) - (by_body + by_body.mT) / 2


@dataclass(frozen=True, eq=False)
class _LayerBody(RigidBody):
    """Its flows need a sum over the layer, which is made only for the motion that is asked for."""

    surface: "BodySurface"

    def load(self, points_um: Array, bead_um: float, forces: Array) -> Array:
        exchange = self.surface.exchange(points_um, bead_um)
        return exchange.load(forces, exchange.incident(forces)[0]).astype(float)

    def flow_of_motion(self, points_um: Array, bead_um: float, twist: Array) -> Array:
        flows = self.surface.exchange(points_um, bead_um).of_layer(self.surface.layer.of_motions @ twist, twist)
        return flows.astype(float)


class BodySurface(Surface):
    """For cilia of the length `length_um`, which sets the spacing of its nodes. Those are placed when first needed."""

    name = "the body"
    outside_flow_key = "speed_um_per_s"
    is_alike_within_kinds = False

    def __init__(self, body: Body, length_um: float) -> None:
        self.placement, self.plane, self.swims = body, None, body.free
        self._body, self._length_um = body, length_um
        self.tolerance_um, self.is_convex = body.shape.tolerance_um, body.shape.is_convex
        steps = np.round(length_um * body.shape.curvature_at(body.bases) / _CURVATURE_STEP).clip(-1, 3)
        self.kinds = np.arange(body.count) if body.count <= _OWN_KINDS else np.unique(steps, return_inverse=True)[1]
        self._mobilities: dict[float, LayerMobility] = {}

    @cached_property
    def layer(self) -> SingleLayer:
        layer = layer_under(self.shape, self._body.bases, self._length_um, self._body.resolution)
        if layer.spacing_um > _TOO_COARSE * self._length_um:
            warnings.warn(
                f"body.resolution: the nodes on this large body lie {layer.spacing_um:.2g} µm apart, which is "
                f"coarse for cilia of {self._length_um:g} µm. Raise it, and see whether the results change.",
                stacklevel=2,
            )
        return layer

    @cached_property
    def body(self) -> RigidBody:  # type: ignore[override]
        def relative_flows(points_um: Array, bead_um: float) -> Array:
            return np.array([body.flow_of_motion(points_um, bead_um, twist) for twist in np.eye(6)])

        body = _LayerBody(self.layer.resistance, relative_flows, self.swims, self.shape.radius_um, self)
        return body

    @cached_property
    def isolated_mobilities(self) -> list[_IsolatedMobility]:  # type: ignore[override]
        """Each is that of the kind's cilium of median curvature."""
        body, curvatures, found = self._body, self.shape.curvature_at(self._body.bases), []
        for kind in range(self.kinds.max() + 1):
            members = np.flatnonzero(self.kinds == kind)
            middle = members[np.argsort(curvatures[members].round(6), kind="stable")[len(members) // 2]]
            found.append(_IsolatedMobility(self.layer, tuple(body.bases[middle]), tuple(body.frames[middle].ravel())))
        return found

    def layer_nodes(self, chains: Chains, tolerance: float) -> int:
        return nodes_under(self.shape, self._body.bases, self._length_um, self._body.resolution)[0]

    def mobility(self, chains: Chains, tolerance: float) -> LayerMobility:
        return LayerMobility(self.layer, self._body, chains, tolerance, is_free=False)

    def mounted_mobility(self, chains: Chains, tolerance: float) -> LayerMobility:
        self._mobilities[chains.radius_um] = LayerMobility(self.layer, self._body, chains, tolerance, self.swims)
        return self._mobilities[chains.radius_um]

    def exchange(self, points_um: Array, bead_um: float) -> LayerExchange:
        """Through the grid of the beads' mobility if that holds the points, and otherwise directly."""
        mobility = self._mobilities.get(bead_um)
        if mobility is not None and mobility.holds(points_um):
            return mobility.exchange(points_um)
        return LayerExchange(self.layer, points_of(self.layer, bead_um), points_um)

    def flow_sampler(self, chains: Chains, tolerance: float) -> FlowSampler:
        last: list[Array] = [np.empty(0), np.empty(0)]  # the forces of one instant, and the layer's answer to them

        def flow(points_um: Array, bead_points_um: Array, forces: Array) -> Array:
            if last[0] is not forces:
                weighted = self.exchange(bead_points_um, chains.radius_um).incident(forces)[0]
                last[:] = forces, -self.layer.inverse @ weighted
            of_layer = self.exchange(points_um, chains.radius_um).of_layer(last[1], np.zeros(6))
            return direct_flow(points_um, bead_points_um, forces, chains.radius_um, None) + of_layer

        return flow

    def without_slip(self, points_um: Array, bead_um: float, flows: Array) -> Array:
        lowest, highest = self.shape.corners_um + [[-bead_um], [bead_um]]
        near, scale = np.all((points_um > lowest) & (points_um < highest), axis=1), np.ones(len(points_um))
        scale[near] = np.clip(self.shape.nearest(points_um[near])[0] / bead_um, 0, 1)
        return flows * scale[:, None]

    def distance_and_normal(self, points_um: Array) -> tuple[Array, Array]:
        return self.shape.nearest(points_um)

    def sites(self) -> Sites:
        """Without those whose normal meets the body again, as in a groove."""
        points, normals, _ = spread(self.shape, SITES, lambda places: np.ones(len(places)), rounds=20, seed=3)
        above = points + self._length_um * np.linspace(0.1, 3, 30)[:, None, None] * normals
        kept = np.flatnonzero(self.shape.nearest(above)[0].min(axis=0) > 0)
        kept = kept[np.argsort(-points[kept, 2])]
        points, normals = points[kept], normals[kept]
        rearward = rearward_at(points, normals)
        drawn = drawn_sites(normals, self._body.bases)
        return Sites(points, normals, {"rearward": rearward, "eastward": np.cross(normals, rearward)}, drawn)

    def view_box(self, length_um: float) -> Array:
        half = np.abs(self.shape.corners_um).max(axis=0)
        half[:2] = half[:2].max()
        return (half + 0.4 * half.max() + 1.8 * length_um) * [[-1.0], [1.0]]

    @property
    def shape(self) -> Shape:
        return self._body.shape
