"""Cilia on a lattice together with their model."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import metachron.carpet.pairs.coupling  # noqa: F401 (registers friction tables, which cannot know of carpets)
from metachron.base.arrays import Array
from metachron.base.values import check_fields, checked, one_each
from metachron.carpet.model import Coupling, Integrator, Steps, couple
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.geometry.zone import Zone


@dataclass(frozen=True, eq=False)
class Carpet:
    """Phase oscillators on `lattice`, a Lattice or a Tissue.

    `friction` is their model: a FrictionTable, ManyBody or Kuramoto. `steps` asks for more time steps in a cycle.
    """

    lattice: Any
    friction: Any
    steps: Steps | None = field(default=None, kw_only=True)
    coupling: Coupling = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.lattice, Lattice | Tissue):
            raise InputError("Carpet: give the Tissue or Lattice first, then the model.")
        check_fields(self, "Carpet")
        object.__setattr__(self, "coupling", couple(self.friction, self.lattice))

    def integrator(self, single: bool = False, steps: int | None = None) -> Integrator:
        return self.coupling.integrator(single, steps or self.steps)

    def _regular(self) -> Lattice:
        if not isinstance(self.lattice, Lattice):
            raise InputError("A Tissue has no waves, basins or other sizes, which need a Lattice. Use simulate.")
        return self.lattice

    @cached_property
    def zone(self) -> Zone:
        return Zone(self._regular())

    def resized(self, size: Any) -> "Carpet":
        """The same carpet at another size; one number stands for every axis."""
        return replace(self, lattice=replace(self._regular(), size=size))


@checked
def phase_speeds(carpet: Carpet, phases: Any, frequencies: Any = 1.0) -> Array:
    """φ'/ω0 of each cilium at `phases` (N,), given the intrinsic `frequencies` in ω0."""
    count = carpet.lattice.count
    frequencies = one_each("phase_speeds: frequencies", frequencies, count, or_one=True)
    return carpet.coupling.speeds(one_each("phase_speeds: phases", phases, count), frequencies)
