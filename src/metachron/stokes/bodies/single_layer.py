"""The forces with which a no-slip body of any shape answers a flow, by a Galerkin method on its single layer.

The body exerts a force density σ on the fluid, whose flow cancels the incident flow u on its surface. σ is a sum of
smooth, overlapping bumps Φ around some nodes, and that condition is weighted with the same bumps:

    G c = −b,      G = ∬ Φ(x) S(x − y) Φ(y),      b = ∫ Φ u,

with the Stokeslet S. The beads' mobility is then M_open − bᵀG⁻¹b. That is a Schur complement, so it is symmetric and
positive, and its error is of second order in what the bumps miss. The integrals are sums over several points for each
node. A point's own part of G is what such a sum misses of the Stokeslet's singularity on a triangular lattice.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.spatial import KDTree

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.body.shape import Shape, vector_areas
from metachron.geometry.body.spreading import Density, Spread, spread

MIN_NODES, USUAL_MOST_NODES, MAX_NODES = 400, 2400, 4800
_NODES_IN_A_LENGTH, _NODES_IF_CROWDED = 3.5, 3.0  # along a cilium's length, at the resolution 1
_CROWDED = 8  # cilia on a square of their length
POINTS_FOR_A_NODE = 5
_BUMP_WIDTH, _BUMPS_AT_A_POINT = 0.5, 10  # the first in spacings of the nodes
_LATTICE_SUM = 3.921  # −Σ′ 1/r over a triangular lattice of unit density, less the integral
_COARSEST = 4  # far from any cilium, nodes may lie so many times further apart
_ROWS_AT_ONCE = 256


def rigid_motions(points_um: Array) -> Array:
    """(6, n, 3): the velocities at points when a body moves along x, y and z and turns about them, at unit speed."""
    axes = np.eye(3)[:, None]
    return np.concatenate([np.broadcast_to(axes, (3, *points_um.shape)), np.cross(axes, points_um)])


def _bumps(points: Spread, nodes: Spread) -> sparse.csr_array:
    """Φ at the points, times their areas: Gaussians that are scaled to add up to 1."""
    near = KDTree(nodes.points).query(points.points, _BUMPS_AT_A_POINT)[1]
    squares = np.sum((points.points[:, None] - nodes.points[near]) ** 2, axis=-1) / nodes.areas[near]
    squares += 0.3 * np.sum((points.normals[:, None] - nodes.normals[near]) ** 2, axis=-1)  # not across a cleft
    values = np.exp(-(squares - squares.min(axis=1, keepdims=True)) / (2 * _BUMP_WIDTH**2))
    values *= (points.areas / values.sum(axis=1))[:, None]
    rows = np.repeat(np.arange(len(near)), _BUMPS_AT_A_POINT)
    return sparse.csr_array((values.ravel().astype(np.float32), (rows, near.ravel())), (len(near), len(nodes.points)))


def _galerkin_matrix(points: Spread, bumps: sparse.csr_array) -> Array:
    """G (nodes, 3, nodes, 3)."""
    places, spacings = points.points.astype(np.float32), np.sqrt(points.areas).astype(np.float32)
    own = (
        _LATTICE_SUM
        / spacings[:, None, None]
        * (1.5 * np.eye(3) - 0.5 * points.normals[:, :, None] * points.normals[:, None])
    )
    nodes, weighted = bumps.shape[1], bumps.T.tocsr()
    found = np.zeros((nodes, 3, nodes, 3), np.float32)
    for some in np.array_split(np.arange(len(places)), 1 + len(places) // _ROWS_AT_ONCE):
        steps = places.T[:, :, None] - places.T[:, None, some]
        inverse = 1 / np.maximum(np.sqrt(np.sum(steps**2, axis=0)), 0.25 * (spacings[:, None] + spacings[some]))
        steps *= inverse
        touched = np.unique(bumps[some].indices)
        local = bumps[some][:, touched].toarray()
        for a, b in zip(*np.triu_indices(3), strict=True):
            block = (steps[a] * steps[b] + np.float32(a == b)) * inverse
            block[some, np.arange(len(some))] = own[some, a, b]
            found[:, a, touched, b] += weighted @ block @ local
    for a, b in zip(*np.triu_indices(3, 1), strict=True):
        found[:, b, :, a] = found[:, a, :, b]
    found /= 8 * np.pi
    return found


@dataclass(frozen=True, eq=False)
class SingleLayer:
    """The `quadrature` points, the `bumps` (points, nodes), and G⁻¹ as `inverse`. `spacing_um` is that of the nodes
    under the cilia."""

    quadrature: Spread
    bumps: sparse.csr_array
    inverse: Array
    spacing_um: float

    @classmethod
    def on(cls, shape: Shape, nodes: int, density: Density, spacing_um: float) -> "SingleLayer":
        points = spread(shape, POINTS_FOR_A_NODE * nodes, density, rounds=12, mirrored=True)
        order = KDTree(points.points, leafsize=1).indices  # so that neighbours follow each other
        points = Spread(*(values[order] for values in points))
        bumps = _bumps(points, spread(shape, nodes, density, rounds=20, mirrored=True))
        matrix = _galerkin_matrix(points, bumps).reshape(3 * bumps.shape[1], -1)
        # A uniform pressure moves no fluid, so G is singular. Any stiffness against it changes no flow.
        pressure = (bumps.T @ points.normals).ravel().astype(np.float32)
        matrix += np.outer(pressure * (matrix.diagonal().mean() / (pressure @ pressure)), pressure)
        factor, fault = lapack.spotrf(matrix.T, lower=True, overwrite_a=True)
        if fault:
            raise InputError(
                "The body has a part or a cleft that is too thin for the nodes on its surface. Raise body.resolution, "
                "or smooth the body more."
            )
        inverse = lapack.spotri(factor, lower=True, overwrite_c=True)[0]
        inverse += np.tril(inverse, -1).T
        return cls(points, bumps, inverse, spacing_um)

    @cached_property
    def _weighting(self) -> sparse.csr_array:
        return self.bumps.T.tocsr()

    def weighted(self, flows: Array) -> Array:
        """b (3·nodes, ...), from flows (points, 3, ...) at the quadrature points."""
        return (self._weighting @ flows.reshape(len(flows), -1)).reshape(-1, *flows.shape[2:])

    def forces(self, coefficients: Array) -> Array:
        """(points, 3), from c."""
        return self.bumps @ coefficients.reshape(-1, 3).astype(np.float32)

    @cached_property
    def _rigid(self) -> Array:
        return self.weighted(np.moveaxis(rigid_motions(self.quadrature.points), 0, -1))

    @cached_property
    def of_motions(self) -> Array:
        """c (3·nodes, 6) of the body in each of its rigid motions."""
        return self.inverse @ self._rigid.astype(np.float32)

    @cached_property
    def resistance(self) -> Array:
        found = self._rigid.T @ self.of_motions
        return (found + found.T) / 2


def _uniform(places: Array) -> Array:
    return np.ones(len(places))


@lru_cache(maxsize=2)
def uniform_layer(shape: Shape, nodes: int = MIN_NODES) -> SingleLayer:
    return SingleLayer.on(shape, nodes, _uniform, (shape.area_um2 / nodes) ** 0.5)


def bare_resistance(shape: Shape, resolution: float) -> Array:
    """A slender body gets more nodes, so that there are enough around it."""
    slenderness = max(shape.area_um2**3 / shape.volume_um3**2 / 400, 1)
    return uniform_layer(shape, int(min(MIN_NODES * slenderness**0.5 * resolution**2, MAX_NODES))).resistance.copy()


def wanted_nodes(area_um2: float, length_um: float, cilia: int) -> float:
    """Crowded cilia screen each other from the surface, and so need fewer nodes for the same accuracy."""
    squares = area_um2 / length_um**2
    return squares * (_NODES_IF_CROWDED if cilia > _CROWDED * squares else _NODES_IN_A_LENGTH) ** 2


def node_count(wanted: float, resolution: float) -> int:
    wanted = np.clip(wanted, MIN_NODES, USUAL_MOST_NODES)
    return int(min(wanted * resolution**2, MAX_NODES))


def _graded(shape: Shape, bases: Array, length_um: float) -> Density:
    """Highest within a cilium's reach of any base, or of its mirror images on a symmetric shape."""

    def folded(places: Array) -> Array:
        return np.column_stack([np.abs(places[:, :2]), places[:, 2]]) if shape.is_symmetric else places

    tree = KDTree(folded(bases))
    return lambda places: (2 * tree.query(folded(places))[0] / length_um - 1).clip(1, _COARSEST) ** -2


def covered_area_um2(shape: Shape, bases: Array, length_um: float) -> float:
    """The area that would take as many nodes if all were as close as those under the cilia. It is the whole area
    unless the cilia leave much of the body bare."""
    triangles = shape.triangles[::7]
    areas = np.linalg.norm(vector_areas(triangles), axis=1)
    share = float(np.average(_graded(shape, bases, length_um)(triangles.mean(axis=1)), weights=areas))
    return shape.area_um2 * (share if share < 0.6 else 1)


@lru_cache(maxsize=2)
def _graded_layer(shape: Shape, bases: bytes, length_um: float, nodes: int, area_um2: float) -> SingleLayer:
    density = _graded(shape, np.frombuffer(bases).reshape(-1, 3), length_um)
    return SingleLayer.on(shape, nodes, density, (area_um2 / nodes) ** 0.5)


def nodes_under(shape: Shape, bases: Array, length_um: float, resolution: float) -> tuple[int, float]:
    """Their number, and the area that they cover. Nodes that gather under a few cilia can afford to lie closer."""
    area_um2 = covered_area_um2(shape, bases, length_um)
    wanted = wanted_nodes(area_um2, length_um, len(bases)) * (1 if area_um2 == shape.area_um2 else 2)
    return node_count(wanted, resolution), area_um2


def layer_under(shape: Shape, bases: Array, length_um: float, resolution: float) -> SingleLayer:
    """For cilia of this length. Where they leave much of the body bare, its nodes gather under them."""
    nodes, area_um2 = nodes_under(shape, bases, length_um, resolution)
    if area_um2 == shape.area_um2:
        return uniform_layer(shape, nodes)
    return _graded_layer(shape, np.ascontiguousarray(bases, float).tobytes(), length_um, nodes, area_um2)
