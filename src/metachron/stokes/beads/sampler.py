"""The flow at any points above the flat wall, from the forces on the beads.

A point among the cilia joins the fast sum as a bead that bears no force. For a point far from an open tissue a grid
would be mostly empty, so its flow is summed directly.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array
from metachron.stokes.beads.islands import Islands, beads_of, find_islands, part_of
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.region import Region
from metachron.stokes.beads.split import cheapest_split
from metachron.stokes.beads.tensor import bead_tensor, raised

_NEAR = 3  # in heights of the layer of cilia: the largest distance from a base at which a point joins the fast sum
_UNIFORM_FROM = 1.5  # in periods above the cilia, where the ripple of a periodic flow has decayed by exp(−3π)
_PAIRS_AT_ONCE, _POINTS_AT_ONCE = 100_000, 1000


def direct_flow(points_um: Array, bead_points_um: Array, forces: Array, radius_um: float) -> Array:
    """The plain sum over all beads, without periodic images."""
    (targets, target_scale), (sources, source_scale) = raised(points_um / radius_um), raised(bead_points_um / radius_um)
    scaled, flows = forces * source_scale[:, None], []
    for some in np.array_split(targets, 1 + len(targets) * len(sources) // _PAIRS_AT_ONCE):
        flows.append(np.einsum("ijab,jb->ia", bead_tensor(some[:, None], sources), scaled))
    return np.concatenate(flows) * target_scale[:, None] / (8 * np.pi * radius_um)


class WallSampler:
    """A `mobility.FlowSampler`. Its grids are made for the points at hand, and are kept while later ones fit them."""

    def __init__(self, region: Region, tolerance: float) -> None:
        self._region, self._tolerance, self._tree = region, tolerance, KDTree(region.tissue.bases)
        groups = find_islands(region, tolerance)
        self._islands = None if groups is None else Islands(region, groups, tolerance)
        self._groups = groups or [np.arange(region.tissue.count)]
        self._patches: dict[int, Patch] = {}

    def _patch_around(self, island: int, points: Array) -> Patch:
        region, known = self._region, self._patches.get(island)
        if known is None or not known.region.holds(points):
            if known is not None:  # the points move, so leave them room
                room = region.top_um / 2 * np.array([[-1, -1, 0], [1, 1, 0.5]])
                points = np.vstack([known.region.also_um, points.min(axis=0) + room[0], points.max(axis=0) + room[1]])
            part = replace(region if self._islands is None else part_of(region, self._groups[island]), also_um=points)
            self._patches[island] = Patch(part, cheapest_split(part, self._tolerance))
        return self._patches[island]

    def __call__(self, points_um: Array, bead_points_um: Array, forces: Array) -> Array:
        region, tissue, points = self._region, self._region.tissue, np.array(points_um, dtype=float)
        if tissue.periodic:
            uniform_from = region.top_um + _UNIFORM_FROM * np.linalg.norm(tissue.periods_um, axis=1).max()
            points[:, 2] = np.minimum(points[:, 2], uniform_from)
        distances, nearest = self._tree.query(points)
        is_far = (distances > _NEAR * region.top_um) & (not tissue.periodic)

        flow = np.zeros_like(points)
        for island, cilia in enumerate(self._groups):
            own, beads = np.flatnonzero(np.isin(nearest, cilia) & ~is_far), beads_of(cilia, region.beads)
            if not len(own):
                continue
            patch = self._patch_around(island, points[own])
            # The points of one sum meet each other too, so many are taken in portions.
            for some in np.array_split(own, 1 + len(own) // max(_POINTS_AT_ONCE, len(cilia) * region.beads)):
                with_free_beads = np.pad(forces[beads], ((len(some), 0), (0, 0))).astype(np.float32)
                operator = patch.at(np.vstack([points[some], bead_points_um[beads]]))
                flow[some] = operator.flows(with_free_beads)[: len(some)]
            if self._islands is not None:
                flow[own, :2] += self._islands.far_flow(island, points[own], bead_points_um, forces)
        if is_far.any():
            flow[is_far] = direct_flow(points[is_far], bead_points_um, forces, region.radius_um)
        return flow
