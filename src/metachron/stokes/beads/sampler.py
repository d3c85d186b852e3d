"""The flow at any points above the flat wall, from the forces on the beads.

A point among the cilia joins the fast sum as a bead that bears no force. For a point far from an open tissue a grid
would be mostly empty, so its flow is summed directly.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.stokes.beads.islands import Islands, beads_of, find_islands, part_of
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.region import Region
from metachron.stokes.beads.split import cheapest_split
from metachron.stokes.beads.tensor import bead_tensor, raised

_NEAR = 3  # in heights of the layer of cilia: the largest distance from a base at which a point joins the fast sum
_UNIFORM_FROM = 1.5  # in periods above the cilia, where the ripple of a periodic flow has decayed by exp(−3π)
_PAIRS_AT_ONCE = 100_000


def direct_flow(points_um: Array, bead_points_um: Array, forces: Array, radius_um: float) -> Array:
    """The plain sum over all beads, without periodic images."""
    (targets, target_scale), (sources, source_scale) = raised(points_um / radius_um), raised(bead_points_um / radius_um)
    scaled, flows = forces * source_scale[:, None], []
    for some in np.array_split(targets, 1 + len(targets) * len(sources) // _PAIRS_AT_ONCE):
        flows.append(np.einsum("ijab,jb->ia", bead_tensor(some[:, None], sources), scaled))
    return np.concatenate(flows) * target_scale[:, None] / (8 * np.pi * radius_um)


class WallSampler:
    """A `mobility.FlowSampler`."""

    def __init__(self, region: Region, points_um: Array, tolerance: float) -> None:
        tissue, points = region.tissue, np.array(points_um, dtype=float)
        if points.ndim != 2 or points.shape[1] != 3 or not np.isfinite(points).all():
            raise InputError("The flow needs a row of three finite numbers, x, y and z, for each point.")
        if np.any(points[:, 2] < 0):
            raise InputError(f"Point {points[:, 2].argmin() + 1} lies inside the wall. Give points with z ≥ 0.")
        if tissue.periodic:
            uniform_from = region.top_um + _UNIFORM_FROM * np.linalg.norm(tissue.periods_um, axis=1).max()
            points[:, 2] = np.minimum(points[:, 2], uniform_from)
        distances, nearest = KDTree(tissue.bases).query(points)
        self._points, self._radius_um = points, region.radius_um
        self._is_far = (distances > _NEAR * region.top_um) & (not tissue.periodic)

        groups = find_islands(region, tolerance)
        self._islands = None if groups is None else Islands(region, groups, tolerance)
        self._parts = []  # of each island: its beads, the points near it, and the fast sum over both
        for cilia in groups or [np.arange(tissue.count)]:
            own = np.flatnonzero(np.isin(nearest, cilia) & ~self._is_far)
            part = replace(region if groups is None else part_of(region, cilia), also_um=points[own])
            self._parts.append((beads_of(cilia, region.beads), own, Patch(part, cheapest_split(part, tolerance))))

    def flow(self, bead_points_um: Array, forces: Array) -> Array:
        flow = np.zeros_like(self._points)
        for island, (beads, own, patch) in enumerate(self._parts):
            if not len(own):
                continue
            points = np.vstack([self._points[own], bead_points_um[beads]])
            with_free_beads = np.pad(forces[beads], ((len(own), 0), (0, 0))).astype(np.float32)
            flow[own] = patch.at(points).flows(with_free_beads)[: len(own)]
            if self._islands is not None:
                flow[own, :2] += self._islands.far_flow(island, self._points[own], bead_points_um, forces)
        if self._is_far.any():
            flow[self._is_far] = direct_flow(self._points[self._is_far], bead_points_um, forces, self._radius_um)
        return flow
