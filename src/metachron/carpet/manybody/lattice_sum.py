"""Ĝ(q) = Σ_d G_d exp(i q·d): the flow at a cilium from all others on its lattice, when their forces form a wave."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from metachron.base.arrays import Array, integer_grid
from metachron.carpet.manybody.reduced import PointForces
from metachron.carpet.manybody.torus import Torus
from metachron.geometry.bravais import Bravais
from metachron.geometry.lattice import Lattice
from metachron.stokes.far_field import far_field, remainder, taper

# Beyond so many widths of the swept volume, so many interpolation points along each axis stand for its forces.
_STAND_INS = ((2.2, 6), (4.5, 4), (12, 3))

Part = Callable[[Array], Array]  # a linear map from couplings (n, rank, rank) to the part of each that is wanted


def _with_equivalent_sources(cilium: PointForces, order: int) -> PointForces:
    """The same far flows from equivalent sources: forces at Chebyshev points of the box that the cilium sweeps."""
    low, high = cilium.nodes.min(axis=0), cilium.nodes.max(axis=0)
    roots = chebyshev.chebpts1(order)
    inverse = np.linalg.inv(chebyshev.chebvander(roots, order - 1))
    x, y, z = chebyshev.chebvander((2 * (cilium.nodes - low) / (high - low) - 1).T, order - 1) @ inverse
    shares = np.einsum("ni,nj,nk->kjin", x, y, z).reshape(order**3, -1)
    sources = shares @ cilium.sources.reshape(len(cilium.nodes), -1)
    nodes = low + (high - low) * (integer_grid(roots, roots, roots) + 1) / 2
    return PointForces(nodes, sources.reshape(-1, cilium.rank))


def area_per_cilium(lattice: Bravais) -> float:
    """The area for each cilium; of a chain, the square of its spacing."""
    return abs(np.linalg.det(lattice.vectors)) if lattice.dimension == 2 else lattice.nearest_um**2


def cut_off_for(lattice: Bravais, length_um: float, tolerance: float) -> float:
    """The far field is out by about length/distance, and what lies beyond the reach is about spacing/reach of all."""
    spacing = max(np.sqrt(area_per_cilium(lattice)), np.linalg.norm(lattice.nearest @ lattice.vectors, axis=1).max())
    if lattice.dimension == 1:  # its sum converges as 1/distance², and needs no remainder
        return spacing * 6 / np.sqrt(tolerance)
    return max(20 * spacing, 3 * np.sqrt(spacing * length_um / tolerance))


@dataclass(frozen=True, eq=False)
class LatticeSum:
    """The couplings of a `cilium` on a lattice of any size, one by one out to `reach_um`."""

    cilium: PointForces
    lattice: Bravais
    reach_um: float

    @cached_property
    def _near(self) -> tuple[Array, Array]:
        """All integer offsets within reach, and their tapered couplings."""
        spans = np.ceil(self.reach_um * np.linalg.norm(self.lattice.reciprocal, axis=1) / (2 * np.pi)).astype(int)
        offsets = integer_grid(*[range(-span, span + 1) for span in spans])
        offsets = offsets[self.lattice.upward(offsets)]
        offsets = offsets[np.linalg.norm(offsets @ self.lattice.vectors, axis=1) < self.reach_um]
        width = np.ptp(self.cilium.nodes, axis=0).max()
        forms = [(0.0, self.cilium)] + [
            (start, _with_equivalent_sources(self.cilium, order)) for start, order in _STAND_INS
        ]
        couplings = []
        for step in offsets @ self.lattice.vectors:
            distance = np.linalg.norm(step)
            form = [form for start, form in forms if distance >= start * width][-1]
            couplings.append(taper(distance / self.reach_um) * form.between(step))
        upward = np.array(couplings, dtype=np.float32)
        return np.vstack([offsets, -offsets]), np.concatenate([upward, upward.swapaxes(1, 2)])

    def within(self, distance_um: float) -> tuple[Array, Array]:
        """The offsets up to a few spacings away and their couplings. The second half opposes the first."""
        offsets, couplings = self._near
        is_near = np.linalg.norm(offsets @ self.lattice.vectors, axis=1) < distance_um
        return offsets[is_near], couplings[is_near]

    def _transformed(self, torus: Torus, offsets: Array, couplings: Array) -> Array:
        kernel = np.zeros((torus.count, *couplings.shape[1:]), dtype=np.float32)
        np.add.at(kernel, torus.sites(offsets), couplings)
        symbols = fft.ifft2(kernel.reshape(*torus.shape, *kernel.shape[1:]), axes=(0, 1), norm="forward")
        return symbols.reshape(kernel.shape)

    def _add_far(self, symbols: Array, tensors: Array, part: Part) -> Array:
        moments = self.cilium.moments
        pairs = np.einsum("ar,bs->abrs", moments, moments).reshape(4, self.cilium.rank, -1)
        pairs = part(pairs).reshape(4, -1).astype(np.complex64)
        symbols += (tensors.reshape(-1, 4).astype(np.complex64) @ pairs).reshape(symbols.shape)
        return symbols

    def periodic(self, lattice: Lattice, part: Part = np.asarray) -> tuple[Torus, Array]:
        """The box's grid, and Ĝ (q, rank, rank) at each of its wave vectors, or a `part` of that."""
        torus = Torus.of(lattice, lattice.box)
        offsets, couplings = self._near
        symbols = self._transformed(torus, offsets, part(couplings))
        if lattice.dimension == 1:
            return torus, symbols
        tensors = remainder(torus.wave_vectors, self.reach_um, area_per_cilium(lattice))
        return torus, self._add_far(symbols, tensors, part)

    def open(self, lattice: Lattice, part: Part = np.asarray) -> tuple[Torus, Array]:
        """The same for an open carpet, which lies in a box so large that no cilium meets an image."""
        padded = replace(lattice, size=[2 * fft.next_fast_len(side, real=True) for side in lattice.size])
        torus = Torus.of(lattice, padded.cell)
        in_cell = np.linalg.inv(padded.cell)

        def occur(offsets: Array) -> Array:
            return np.all(np.abs(offsets @ in_cell) < 0.5 - 1e-9, axis=1)

        offsets, couplings = self._near
        symbols = self._transformed(torus, offsets[occur(offsets)], part(couplings[occur(offsets)]))
        far = padded.coordinates - np.round(padded.coordinates @ in_cell).astype(int) @ padded.cell
        far = far[occur(far) & far.any(axis=1)]
        rest = 1 - taper(np.linalg.norm(far @ lattice.vectors, axis=1) / self.reach_um)
        tensors = self._transformed(torus, far, rest[:, None, None] * far_field(far @ lattice.vectors))
        return torus, self._add_far(symbols, tensors, part)
