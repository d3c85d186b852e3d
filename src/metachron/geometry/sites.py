"""Cilia that stand on points of a lattice, of which some may be vacant."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue


@dataclass(frozen=True, eq=False)
class LatticeSites:
    """Cilium n stands on the point `numbers[n]` of the `lattice`, and has the intrinsic frequency `frequencies[n]`.

    It is a `Placement` whose strokes all point along +y. `frequency_hz` is that of ω0, as in a `Tissue`.
    """

    lattice: Lattice
    numbers: Array
    frequencies: Array
    frequency_hz: float | None = None

    @classmethod
    def whole(cls, lattice: Lattice) -> "LatticeSites":
        return cls(lattice, np.arange(lattice.count), np.ones(lattice.count))

    @property
    def count(self) -> int:
        return len(self.numbers)

    @cached_property
    def is_perfect(self) -> bool:
        """Whether there are no defects: no point is vacant, and all cilia have one frequency."""
        return self.count == self.lattice.count and bool(np.ptp(self.frequencies) == 0)

    @cached_property
    def cilium_at(self) -> Array:
        """The cilium on each point, or −1 if it is vacant. One more −1 at the end serves the point −1."""
        cilia = np.full(self.lattice.count + 1, -1)
        cilia[self.numbers] = np.arange(self.count)
        return cilia

    @property
    def coordinates(self) -> Array:
        return self.lattice.coordinates[self.numbers]

    @property
    def positions(self) -> Array:
        return self.lattice.positions[self.numbers]

    @cached_property
    def tissue(self) -> Tissue:
        whole = Tissue.of(self.lattice)
        return Tissue(self.positions, 90, self.frequencies, periods_um=whole.periods_um, is_chain=whole.is_chain)

    @property
    def bases(self) -> Array:
        return self.tissue.bases

    @property
    def frames(self) -> Array:
        return self.tissue.frames

    def neighbour(self, offset: Array) -> Array:
        """For each cilium the one at the integer `offset`, or −1 at a vacancy and beyond an open edge."""
        return self.cilium_at[self.lattice.index(self.coordinates + offset)]

    @cached_property
    def largest_patch(self) -> float:
        """The share of the cilia in the largest group that nearest neighbours join."""
        if self.count == self.lattice.count:
            return 1.0
        others = np.array([self.neighbour(offset) for offset in self.lattice.nearest])
        link, cilium = np.nonzero(others >= 0)
        graph = scipy.sparse.coo_array((np.ones(len(link)), (cilium, others[link, cilium])), shape=(self.count,) * 2)
        return float(
            np.bincount(scipy.sparse.csgraph.connected_components(graph, directed=False)[1]).max() / self.count
        )

    def on_all_points(self, values: Any) -> Array:
        """The cilia's values (..., N) at each point of the lattice, with 0 at a vacancy."""
        filled = np.zeros((*values.shape[:-1], self.lattice.count), dtype=values.dtype)
        filled[..., self.numbers] = values
        return filled
