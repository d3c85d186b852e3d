"""Cilia on a lattice together with their model."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import metachron.carpet.pairs.coupling  # noqa: F401 (registers friction tables, which cannot know of carpets)
from metachron.base.arrays import Array
from metachron.base.values import checked, one_each
from metachron.carpet.model import Coupling, couple
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import Zone


@dataclass(frozen=True, eq=False)
class Carpet:
    """Phase oscillators on `lattice`. `friction` is their model: a FrictionTable, ManyBody or Kuramoto."""

    lattice: Lattice
    friction: Any
    coupling: Coupling = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.lattice, Lattice):
            raise InputError("Carpet: give the Lattice first, then the model.")
        object.__setattr__(self, "coupling", couple(self.friction, self.lattice))

    @cached_property
    def zone(self) -> Zone:
        return Zone(self.lattice)

    def resized(self, size: Any) -> "Carpet":
        """The same carpet at another size; one number stands for every axis."""
        return Carpet(replace(self.lattice, size=size), self.friction)


@checked
def phase_speeds(carpet: Carpet, phases: Any, frequencies: Any = 1.0) -> Array:
    """φ'/ω0 of each cilium at `phases` (N,), given the intrinsic `frequencies` in ω0."""
    count = carpet.lattice.count
    frequencies = one_each("phase_speeds: frequencies", frequencies, count, or_one=True)
    return carpet.coupling.speeds(one_each("phase_speeds: phases", phases, count), frequencies)
