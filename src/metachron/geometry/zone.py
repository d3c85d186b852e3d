"""The Brillouin zone: the waves that fit a box, their labels, and the order parameter of each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.geometry.bravais import Bravais
from metachron.geometry.lattice import Lattice


def _reciprocal_points(lattice: Bravais) -> Array:
    """The reciprocal lattice points that can bound the first zone, with the origin."""
    reach = 1 if lattice.type != "custom" else 6
    return integer_grid(*[range(-reach, reach + 1)] * lattice.dimension) @ lattice.reciprocal


def fold(lattice: Bravais, k: Any) -> Array:
    """The shortest equivalent wave vectors. On the zone's edge the lowest k·a1 wins, then the highest k·a2."""
    k = np.asarray(k, dtype=float)
    k = k - np.round(k @ lattice.vectors.T / (2 * np.pi)) @ lattice.reciprocal
    tilt = np.array([1e-9, -1e-11, -1e-13])[: lattice.dimension] @ lattice.vectors / lattice.spacing_um**2
    best = k.copy()
    for point in _reciprocal_points(lattice):
        other = k - point
        closer = np.sum((other - best) * (other + best + tilt), axis=-1) < 0
        best[closer] = other[closer]
    return best


def shortest_aliases(lattice: Bravais, k: Array, tolerance: float = 1e-6) -> list[Array]:
    """For each k (count, 2 or 3) of the first zone, all equivalent wave vectors that are as short. It is one itself."""
    points, found = _reciprocal_points(lattice), []
    for one in k:
        aliases = one - points
        found.append(aliases[np.linalg.norm(aliases, axis=1) <= np.linalg.norm(one) * (1 + tolerance)])
    return found


def outline(lattice: Bravais) -> Array:
    """Corners of the first zone in the (kx, ky) plane, in order: two for a chain, the kz = 0 section if cubic."""
    if lattice.dimension == 1:
        return np.array([[-0.5], [0.5]]) * lattice.reciprocal
    from scipy.spatial import HalfspaceIntersection

    points = np.unique(_reciprocal_points(lattice)[:, :2], axis=0) * lattice.spacing_um
    points = points[np.linalg.norm(points, axis=1) > 1e-9]
    walls = np.column_stack([points, -np.sum(points**2, axis=1) / 2])
    corners = HalfspaceIntersection(walls, np.zeros(2)).intersections
    corners = corners[np.unique(np.round(corners, 8), axis=0, return_index=True)[1]] / lattice.spacing_um
    return corners[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))]


@dataclass(frozen=True)
class Zone:
    """The N waves φj = ωt − k·xj of a box with sides L_a, labelled n_a = k·L_a/2π."""

    lattice: Lattice

    @classmethod
    def periodic(cls, lattice: Lattice, side: int) -> "Zone":
        """The zone of the same lattice with periodic edges and `side` cilia along each."""
        return cls(replace(lattice, size=side, boundary="periodic"))

    @cached_property
    def _steps(self) -> Array:
        return 2 * np.pi * np.linalg.pinv(self.lattice.box @ self.lattice.vectors).T

    @cached_property
    def k(self) -> Array:
        """Wave vectors in 1/µm, folded into the first zone. Wave 0 is in-phase beating."""
        return fold(self.lattice, integer_grid(*map(range, self.lattice.size)) @ self._steps)

    @cached_property
    def labels(self) -> Array:
        return np.round(self.k @ (self.lattice.box @ self.lattice.vectors).T / (2 * np.pi)).astype(int)

    def columns(self, waves: Any = slice(None)) -> dict[str, Array]:
        """Labels and wave vectors as result columns. A chain has n2 = 0; only a cubic lattice has n3 and kz."""
        labels, k = self.labels[waves], self.k[waves]
        labels = np.pad(labels, ((0, 0), (0, k.shape[1] - labels.shape[1])))
        return {f"n{a + 1}": n for a, n in enumerate(labels.T)} | {
            f"k{axis}_per_um": part for axis, part in zip("xyz", k.T, strict=False)
        }

    def wave_at(self, label: Array) -> int:
        """The number of the wave with this label, in any zone."""
        return int(np.argmin(self.distances(np.asarray(label)[: self.lattice.dimension] @ self._steps)))

    def distances(self, k: Array) -> Array:
        """From every wave to `k`, modulo the reciprocal lattice."""
        return np.linalg.norm(fold(self.lattice, self.k - k), axis=1)

    def order_parameters(self, phases: Array) -> Array:
        """r_k = |Σ exp i(φj + k·xj)|/N for all N waves; phases (..., N) give (..., N)."""
        return np.abs(self.transform(np.exp(1j * phases)))

    def transform(self, values: Array) -> Array:
        """Σ values_j exp(i k·xj)/N for all N waves, along the last axis."""
        size = self.lattice.size
        field = np.fft.ifft(values.reshape(*values.shape[:-1], *size[::-1]), axis=-1)
        if len(size) > 1:
            # A staggered row starts away from the box's side, which shifts its transform.
            shift = self.lattice.positions[:: size[0]][: size[1]] @ self._steps[0]
            field = field * np.exp(1j * np.outer(shift, np.arange(size[0])))
            field = np.fft.ifftn(field, axes=range(-len(size), -1))
        return field.reshape(values.shape)
