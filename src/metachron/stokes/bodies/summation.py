"""The mobility of cilia on a sphere or in open fluid, summed at three levels of detail.

Near cilia meet bead by bead. Further apart, the flow is interpolated along each cilium from three nodes, and furthest
apart from one. Forces go to the nodes by the transpose of that interpolation, which keeps the mobility symmetric. Near
a no-slip surface the flow grows with the height, so what is interpolated there is the flow over the height.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from metachron.base.arrays import Array
from metachron.base.jit import PARTS
from metachron.base.simd import LANES
from metachron.stokes.beads.mobility import Chains
from metachron.stokes.bodies.kernel import pair_sum
from metachron.stokes.bodies.tensor import raised

# The distances between bases from which three nodes, and one, are enough at a tolerance of 0.01. They are in cilium
# lengths, or in spacings if those are longer.
_THREE_NODES_FROM, _ONE_NODE_FROM = 1.6, 5.0
_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Pairs:
    """Which points meet, as `kernel` takes it."""

    groups: Array
    bounds: Array
    runs: Array


class Points:
    """Points in the form that the kernel takes. Without a sphere, `sphere_um` is None."""

    def __init__(self, points_um: Array, radius_um: float, sphere_um: float | None, has_size: bool) -> None:
        self._unit_um, self.count = sphere_um or radius_um, len(points_um)
        self._bead, self._kernel = radius_um / self._unit_um, pair_sum(sphere_um is not None, has_size)
        points, self.scale = points_um / self._unit_um, np.ones(self.count)
        self._packed = np.ones((4, self.count + LANES), dtype=np.float32)
        if sphere_um is not None:
            points, self.scale = raised(points, self._bead)
            self._packed[3, : self.count] = np.linalg.norm(points, axis=1) - 1
        self._centre = points[0].astype(np.float32)
        self._packed[:3, : self.count] = (points - self._centre).T

    @property
    def heights(self) -> Array:
        """Above the sphere, in its radii, once the points are raised. Without a sphere they are 1."""
        return self._packed[3, : self.count]

    def flows(self, pairs: Pairs, forces: Array) -> Array:
        """At the raised points, from forces (n, 3) there."""
        packed = np.zeros((3, self.count + LANES), dtype=np.float32)
        packed[:, : self.count] = forces.T
        sums = np.zeros((PARTS, *packed.shape), dtype=np.float32)
        bead = np.float32(self._bead)
        self._kernel(self._packed, packed, self._centre, bead, pairs.groups, pairs.bounds, pairs.runs, sums)
        return sums.sum(axis=0)[:, : self.count].T / np.float32(8 * np.pi * self._unit_um)


def direct_flow(
    points_um: Array, bead_points_um: Array, forces: Array, radius_um: float, sphere_um: float | None
) -> Array:
    """The flow at any points, from all beads one by one."""
    beads = len(bead_points_um)
    points = Points(np.vstack([bead_points_um, points_um]), radius_um, sphere_um, has_size=True)
    starts = np.arange(beads, points.count, 4)
    groups = np.column_stack([starts, np.minimum(starts + 4, points.count)])
    pairs = Pairs(groups, np.arange(len(groups) + 1), np.tile([0, beads], (len(groups), 1)))
    scale = points.scale[:, None]
    return (points.flows(pairs, np.pad(forces, ((0, len(points_um)), (0, 0))) * scale) * scale)[beads:]


def _pairs_between(bases: Array, least_um: float, most_um: float, each: int) -> Pairs:
    """Every cilium, of so many points `each`, meets the later ones in this range of distances. From 0 on, that includes
    the cilium itself."""
    numbers, found = np.arange(len(bases)), []
    if not least_um:
        found.append(np.column_stack([numbers, numbers, numbers + 1]))
    for rows in np.array_split(numbers, 1 + len(bases) // _ROWS_AT_ONCE):
        distances = cdist(bases[rows], bases)
        meets = (distances >= least_um) & (distances < most_um) & (numbers > rows[:, None])
        row, edge = np.nonzero(np.diff(np.pad(meets, ((0, 0), (1, 1))), axis=1))
        found.append(np.column_stack([rows[row[::2]], edge[::2], edge[1::2]]))
    runs = np.vstack(found)
    runs = runs[np.argsort(runs[:, 0], kind="stable")]
    bounds = np.searchsorted(runs[:, 0], np.arange(len(bases) + 1))
    return Pairs(each * np.column_stack([numbers, numbers + 1]), bounds, each * runs[:, 1:])


@dataclass(frozen=True, eq=False)
class _Level:
    """`to_beads` (beads, nodes) interpolates along a cilium, and `to_nodes` (nodes, beads) places the nodes."""

    pairs: Pairs
    to_beads: Array
    to_nodes: Array

    @classmethod
    def of(cls, pairs: Pairs, beads: int, nodes: int) -> "_Level":
        at_beads = legendre.legvander(2 * (np.arange(beads) + 0.5) / beads - 1, nodes - 1)
        # A single node lies where the flow and the forces have their weight, two thirds of the way to the tip.
        weights = np.arange(beads) + 0.5
        to_beads = at_beads @ np.linalg.inv(legendre.legvander(legendre.leggauss(nodes)[0], nodes - 1))
        to_nodes = np.linalg.solve(to_beads.T * weights @ to_beads, to_beads.T * weights)
        return cls(pairs, to_beads.astype(np.float32), to_nodes)


def level_distances(bases: Array, length_um: float, tolerance: float, sphere_um: float | None) -> tuple[float, float]:
    """From which distances a cilium has three nodes, and one. In open fluid the flow reaches too far for one.

    The nearest neighbours make most of the coupling, so they always meet bead by bead, however far apart they are.
    """
    finer = 0.01 / min(tolerance, 0.01)
    spacing_um = float(np.median(KDTree(bases).query(bases, 2)[0][:, 1]))
    one_node = _ONE_NODE_FROM * max(length_um, spacing_um) * finer**0.5 if sphere_um else np.inf
    return _THREE_NODES_FROM * max(length_um, spacing_um) * finer ** (1 / 3), one_node


def product_vectors(bases: Array, beads: int, length_um: float, sphere_um: float | None, tolerance: float) -> float:
    """About how often one point meets 16 others in a product."""
    distances = cdist(bases[:: 1 + len(bases) // 200], bases)
    near_um, far_um = level_distances(bases, length_um, tolerance, sphere_um)
    points = np.select([distances < near_um, distances < far_um], [beads, 3], 1)
    return float(len(bases) * (np.mean(np.sum(points**2, axis=1)) / 2 / LANES + 3 * beads))


class Summation:
    """A `mobility.Mobility` for cilia at these `bases`, around a fixed sphere or without one."""

    def __init__(self, bases: Array, chains: Chains, sphere_um: float | None, tolerance: float) -> None:
        self.chains, self.sphere_um = chains, sphere_um
        self.order = KDTree(bases, leafsize=1).indices  # neighbours follow each other, so that runs are long
        bases, (near_um, far_um) = bases[self.order], level_distances(bases, chains.length_um, tolerance, sphere_um)
        self.near = _pairs_between(bases, 0, near_um, chains.beads)
        coarse = {3: _pairs_between(bases, near_um, far_um, 3), 1: _pairs_between(bases, far_um, np.inf, 1)}
        self.levels = [_Level.of(pairs, chains.beads, nodes) for nodes, pairs in coarse.items() if len(pairs.runs)]

    def at(self, points_um: Array, reuse_buffers_of: object = None) -> "PlacedSummation":
        return PlacedSummation(self, points_um)


class PlacedSummation:
    """A `mobility.Operator`."""

    def __init__(self, summation: Summation, points_um: Array) -> None:
        self._summation, chains, sphere_um = summation, summation.chains, summation.sphere_um
        points = points_um.reshape(-1, chains.beads, 3)[summation.order]
        self._beads = Points(points.reshape(-1, 3), chains.radius_um, sphere_um, has_size=True)
        self._scale = self._beads.scale.astype(np.float32).reshape(len(points), -1, 1)
        self._heights = self._beads.heights.reshape(self._scale.shape)
        self._nodes = [
            Points((level.to_nodes @ points).reshape(-1, 3), chains.radius_um, sphere_um, has_size=False)
            for level in summation.levels
        ]

    def flows(self, forces: Array) -> Array:
        summation, cilia = self._summation, len(self._scale)
        forces = forces.reshape(cilia, -1, 3)[summation.order] * self._scale
        flows = self._beads.flows(summation.near, forces.reshape(-1, 3)).reshape(forces.shape)
        for level, nodes in zip(summation.levels, self._nodes, strict=True):
            heights = nodes.heights[:, None]
            at_nodes = (level.to_beads.T @ (forces * self._heights)).reshape(-1, 3) / heights
            over_heights = nodes.flows(level.pairs, at_nodes) / heights
            flows = flows + self._heights * (level.to_beads @ over_heights.reshape(cilia, -1, 3))
        unsorted = np.empty(forces.shape, dtype=np.float32)
        unsorted[summation.order] = flows * self._scale
        return unsorted.reshape(-1, 3)

    approximate_flows = flows
