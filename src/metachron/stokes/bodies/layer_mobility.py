"""The mobility of beads around a body with a single layer: their flow in open fluid, and the layer's answer to it.

Few beads are summed directly. For many, the tensor is split as over the wall: pairs within a cut-off are summed less
their smooth share, and that share is summed on a grid.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import blas
from scipy.spatial import KDTree

from metachron.base.arrays import Array, integer_grid
from metachron.base.jit import PARTS
from metachron.base.simd import LANES, aligned_zeros
from metachron.geometry.layout import Placement
from metachron.stokes.beads.mobility import Chains
from metachron.stokes.beads.neighbours import Neighbours
from metachron.stokes.beads.patch import NearSum
from metachron.stokes.bodies.grid import OpenGrid, grid_nodes
from metachron.stokes.bodies.layer_kernel import find_blocks, flows_at_beads, flows_at_surface
from metachron.stokes.bodies.single_layer import POINTS_FOR_A_NODE, SingleLayer
from metachron.stokes.bodies.tensor import open_matrix

_SPACINGS_IN_A_CUT_OFF = 4.0  # at a tolerance of 0.01
_WITHIN, _CLOSE = 0.9, 0.7  # in cut-offs: the reach of a product, and of a rough one
# Costs are in entries: one bead meeting one block of 16.
_NODE_COST, _BEAD_COST, _MATRIX_COST = 4.0, 15.0, 0.01  # of a node of the padded grid, a bead, and an entry of G⁻¹
_NO_SHIFT = np.zeros((1, 2), np.float32)
_GROUPS_AT_ONCE, _FEW_POINTS = 256, 3000


class SurfacePoints:
    """A layer's quadrature points as the kernels take them, for beads of the radius `bead_um`.

    Between a bead and a point, the Rotne–Prager tensor is that of two beads of 1/√2 times that radius.
    """

    def __init__(self, layer: SingleLayer, bead_um: float) -> None:
        self.unit_um, self._count = bead_um / 2**0.5, len(layer.quadrature.points)
        blocks = Neighbours((layer.quadrature.points / self.unit_um).astype(np.float32), _NO_SHIFT, 1.0, 0.0)
        self.points, self._order = blocks.points, blocks.order[: self._count]
        boxes = np.pad(blocks.boxes, ((0, -len(blocks.boxes) % LANES), (0, 0)), constant_values=1e18)
        self._boxes = np.ascontiguousarray(boxes.reshape(-1, LANES, 6).swapaxes(1, 2))

    def seen_from(self, points_um: Array, cut_off_um: float = np.inf, reach: float = _WITHIN) -> "CrossSum":
        """The `reach` is in cut-offs."""
        beads = (points_um / self.unit_um).astype(np.float32)
        masks = np.empty((len(beads), len(self._boxes)), np.uint16)
        find_blocks(beads, self._boxes, min((reach * cut_off_um / self.unit_um) ** 2, 1e30), masks)
        return CrossSum(self, beads, masks, np.float32(self.unit_um / cut_off_um))

    def packed(self, values: Array) -> Array:
        flat = np.zeros((self.points.size // 3, 3), np.float32)
        flat[: self._count] = values[self._order]
        return np.ascontiguousarray(flat.reshape(-1, LANES, 3).swapaxes(1, 2))

    def unpacked(self, values: Array) -> Array:
        """(points, 3, ...) from (..., block, 3, lane)."""
        flat = np.moveaxis(values, (-3, -1, -2), (0, 1, 2)).reshape(-1, 3, *values.shape[:-3])
        found = np.empty_like(flat[: self._count])
        found[self._order] = flat[: self._count]
        return found


@lru_cache(maxsize=4)
def points_of(layer: SingleLayer, bead_um: float) -> SurfacePoints:
    return SurfacePoints(layer, bead_um)


@dataclass(frozen=True, eq=False)
class CrossSum:
    """The flows between some beads and the surface's points, or their near share if there is a cut-off."""

    surface: SurfacePoints
    beads: Array
    masks: Array
    cut: np.float32

    def _of_groups(self, forces: Array, groups: int) -> Array:
        sums = aligned_zeros(groups, *self.surface.points.shape)
        scaled = (forces / (8 * np.pi * self.surface.unit_um)).astype(np.float32)
        flows_at_surface(self.beads, scaled, self.surface.points, self.masks, self.cut, sums)
        return sums

    def at_surface(self, forces: Array) -> Array:
        return self.surface.unpacked(self._of_groups(forces, PARTS).sum(axis=0))

    def of_each(self, forces: Array, groups: int) -> Array:
        """(points, 3, groups): the flows of each of so many equal groups of successive beads."""
        return self.surface.unpacked(self._of_groups(forces, groups))

    def at_beads(self, forces: Array) -> Array:
        flows, packed = (
            np.empty_like(self.beads),
            self.surface.packed(forces / np.float32(8 * np.pi * self.surface.unit_um)),
        )
        flows_at_beads(self.beads, packed, self.surface.points, self.masks, self.cut, flows)
        return flows


def reach_of(placement: Placement, chains: Chains, body_um: Array) -> Array:
    """The lowest and the highest corner of the box around the body's points and all that the beads can reach."""
    corners = placement.bases[:, None] + integer_grid(*chains.swept_um.T) @ placement.frames.swapaxes(1, 2)
    arm = 1.1 * chains.length_um + 2 * chains.radius_um
    lowest = np.maximum(corners.min(axis=(0, 1)) - chains.radius_um, placement.bases.min(axis=0) - arm)
    highest = np.minimum(corners.max(axis=(0, 1)) + chains.radius_um, placement.bases.max(axis=0) + arm)
    return np.array([np.minimum(lowest, body_um.min(axis=0)), np.maximum(highest, body_um.max(axis=0))])


def spacings_in_a_cut_off(tolerance: float) -> float:
    return _SPACINGS_IN_A_CUT_OFF * (0.01 / min(tolerance, 0.01)) ** (1 / 4)


def split_costs(
    bases: Array, chains: Chains, corners_um: Array, nodes: int, area_um2: float, tolerance: float
) -> dict[float, float]:
    """The entries of a product for each cut-off. An infinite one stands for the direct sum."""
    beads, points, length = len(bases) * chains.beads, POINTS_FOR_A_NODE * nodes, chains.length_um
    costs = {np.inf: beads * (1 + beads / 2 + 2 * points) / LANES}
    tree, sample = KDTree(bases), bases[:: 1 + len(bases) // 200]
    crowding = chains.beads * tree.query_ball_point(sample, length, return_length=True).mean() / (np.pi * length**2)
    for cut_off in 0.4 * length * 1.08 ** np.arange(45):
        reach = _WITHIN * cut_off + 0.6 * (LANES * 0.8 * length / crowding) ** (1 / 3)
        others = chains.beads * tree.query_ball_point(sample, np.hypot(reach, 0.4 * length), return_length=True).mean()
        others *= min(1, reach / length) * reach**2 / (reach**2 + (0.4 * length) ** 2)
        on_surface = min(points, points / area_um2 * np.pi * cut_off**2) + 2 * LANES
        padded = 8 * np.prod(grid_nodes(corners_um, cut_off / spacings_in_a_cut_off(tolerance)), dtype=float)
        costs[float(cut_off)] = beads * (_BEAD_COST + (others / 2 + 2 * on_surface) / LANES) + _NODE_COST * padded
    return {cut_off: cost + _MATRIX_COST * (3 * nodes) ** 2 for cut_off, cost in costs.items()}


def product_entries(
    placement: Placement, chains: Chains, body_um: Array, nodes: int, area_um2: float, tolerance: float
) -> float:
    """At the best cut-off, around a body in the box between the corners `body_um`."""
    corners_um = reach_of(placement, chains, body_um)
    return min(split_costs(placement.bases, chains, corners_um, nodes, area_um2, tolerance).values())


class LayerMobility:
    """A `mobility.Mobility`, around a body that is held, or else free of force and torque."""

    def __init__(
        self, layer: SingleLayer, placement: Placement, chains: Chains, tolerance: float, is_free: bool
    ) -> None:
        self.layer, self.bead_um, self.points = layer, chains.radius_um, points_of(layer, chains.radius_um)
        self.body_mobility = np.linalg.inv(layer.resistance) if is_free else np.zeros((6, 6))
        self.corners_um, area_um2 = reach_of(placement, chains, layer.quadrature.points), layer.quadrature.areas.sum()
        costs = split_costs(placement.bases, chains, self.corners_um, layer.bumps.shape[1], area_um2, tolerance)
        self.cut_off_um, self.grid = min(costs, key=lambda cut_off: costs[cut_off]), None
        if np.isfinite(self.cut_off_um):
            spacing_um = self.cut_off_um / spacings_in_a_cut_off(tolerance)
            self.grid = OpenGrid(self.corners_um, spacing_um, self.bead_um, self.cut_off_um)

    def holds(self, points_um: Array) -> bool:
        """Whether its grid holds these points, and they are so many that it is faster than the direct sum."""
        is_inside = np.all((points_um >= self.corners_um[0]) & (points_um <= self.corners_um[1]))
        return self.grid is not None and len(points_um) > _FEW_POINTS and bool(is_inside)

    def exchange(self, points_um: Array) -> "LayerExchange":
        return LayerExchange(self.layer, self.points, points_um, self.grid)

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> "PlacedLayer":
        return PlacedLayer(self, points_um, reuse_buffers_of if isinstance(reuse_buffers_of, PlacedLayer) else None)

    def own_powers(self, points_um: Array, forces: Array) -> Array:
        """As `mobility.WithOwnPowers` has it."""
        found = []
        for some in np.array_split(np.arange(len(forces)), 1 + len(forces) // _GROUPS_AT_ONCE):
            flows = self.points.seen_from(points_um[some].reshape(-1, 3)).of_each(
                forces[some].reshape(-1, 3), len(some)
            )
            weighted = self.layer.weighted(flows)
            own = forces[some].reshape(len(some), 1, -1)
            in_open_fluid = (own @ open_matrix(points_um[some], self.bead_um) @ own.mT).ravel()
            found.append(in_open_fluid - np.sum(weighted * (self.layer.inverse @ weighted), axis=0, dtype=float))
        return np.concatenate(found)


class LayerExchange:
    """The flows between beads at fixed places and a layer, whose `points` are given. Without a `grid` they are summed
    directly."""

    def __init__(
        self, layer: SingleLayer, points: SurfacePoints, points_um: Array, grid: OpenGrid | None = None
    ) -> None:
        self._layer, self._grid, self._points_um = layer, grid, points_um.astype(np.float32)
        self._cross = points.seen_from(points_um, grid.cut_off_um if grid else np.inf)
        if grid is not None:
            self._places, self._layer_places = grid.places(points_um), grid.places(layer.quadrature.points)

    def incident(self, forces: Array) -> tuple[Array, Array | float]:
        """b of the beads' flow, and the smooth share of that flow on the grid."""
        flows = self._cross.at_surface(forces)
        if self._grid is None:
            return self._layer.weighted(flows), 0.0
        on_grid = self._grid.flow_of(self._places, forces)
        return self._layer.weighted(flows + self._grid.at(self._layer_places, on_grid)), on_grid

    def load(self, forces: Array, weighted: Array) -> Array:
        """The force and the torque with which the beads push the held body."""
        arms = self._points_um.T @ forces
        own = np.append(np.ones(len(forces), np.float32) @ forces, (arms - arms.T)[[1, 2, 0], [2, 0, 1]])
        return weighted @ self._layer.of_motions - own

    def of_layer(self, coefficients: Array, twist: Array, on_grid: Array | float = 0.0) -> Array:
        """The flow at the beads of the layer's forces and of any flow `on_grid`, less the body's motion `twist`."""
        forces = self._layer.forces(coefficients)
        flows = self._cross.at_beads(forces)
        if self._grid is not None:
            flows += self._grid.at(self._places, self._grid.flow_of(self._layer_places, forces) + on_grid)
        if twist.any():
            flows -= self._points_um @ np.cross(twist[3:], np.eye(3)).astype(np.float32) + twist[:3].astype(np.float32)
        return flows


class PlacedLayer(LayerExchange):
    """A `mobility.Operator`."""

    _near: NearSum

    def __init__(self, mobility: LayerMobility, points_um: Array, reuse_buffers_of: "PlacedLayer | None") -> None:
        super().__init__(mobility.layer, mobility.points, points_um, mobility.grid)
        self._mobility, self._whole, self._close = mobility, self._cross, self._cross
        if mobility.grid is not None:
            self._close = mobility.points.seen_from(points_um, mobility.cut_off_um, _CLOSE)
        diagonal = float(np.linalg.norm(np.ptp(mobility.corners_um, axis=0))) / mobility.bead_um
        cut_off = mobility.cut_off_um / mobility.bead_um
        within, close = [min(share * cut_off, diagonal) for share in (_WITHIN, _CLOSE)]
        # The sum over the wall serves here, once the beads lie too high above that wall to meet its images.
        raised = (points_um - mobility.corners_um[0]) / mobility.bead_um + [0, 0, within]
        scale = np.full(len(raised), (8 * np.pi * mobility.bead_um) ** -0.5, np.float32)
        earlier = reuse_buffers_of._near if reuse_buffers_of else None
        self._near = NearSum(raised.astype(np.float32), scale, _NO_SHIFT, cut_off, within, close, earlier)

    def _by_the_body(self, forces: Array) -> Array:
        layer = self._mobility.layer
        weighted, on_grid = self.incident(forces)
        coefficients, twist = blas.ssymv(-1.0, layer.inverse, weighted), np.zeros(6)
        if self._mobility.body_mobility.any():
            twist = self._mobility.body_mobility @ self.load(forces, weighted)
            coefficients += layer.of_motions @ twist.astype(np.float32)
        return self.of_layer(coefficients, twist, on_grid)

    def flows(self, forces: Array) -> Array:
        self._cross = self._whole
        return self._near.flows(forces) + self._by_the_body(forces)

    def approximate_flows(self, forces: Array) -> Array:
        self._cross = self._close
        return self._near.flows(forces, is_rough=True) + self._by_the_body(forces)
