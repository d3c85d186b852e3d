"""A lattice together with its coupling."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from metachron.arrays import Array
from metachron.carpet.coupling import Coupling, Kuramoto, friction_coupling, kuramoto_coupling
from metachron.carpet.lattice import Lattice
from metachron.carpet.zone import Zone
from metachron.friction.table import FrictionTable


@dataclass(frozen=True, eq=False)
class Carpet:
    """Phase oscillators on `lattice`, coupled by a friction table or by a Kuramoto model."""

    lattice: Lattice
    friction: FrictionTable | Kuramoto
    coupling: Coupling = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.friction, Kuramoto):
            coupling = kuramoto_coupling(self.lattice, self.friction)
        else:
            coupling = friction_coupling(self.lattice, self.friction)
        object.__setattr__(self, "coupling", coupling)

    @cached_property
    def neighbours(self) -> Array:
        """(offsets, N): each cilium's neighbour at each offset of the coupling, or −1 beyond an open edge."""
        return np.array([self.lattice.neighbour(offset) for offset in self.coupling.offsets])

    @cached_property
    def zone(self) -> Zone:
        return Zone(self.lattice)

    def resized(self, size: Any) -> "Carpet":
        """The same carpet at another size; one number stands for every axis."""
        size = [size] * self.lattice.dimension if np.ndim(size) == 0 else size
        return Carpet(replace(self.lattice, size=size), self.friction)
