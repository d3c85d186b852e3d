"""Averaged terms as a `Coupling`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.averaged.interaction import AveragedTerms, Interaction
from metachron.carpet.averaged.waves import PlaneWaves
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.model import Coupling, Integrator
from metachron.errors import InputError
from metachron.geometry.sites import LatticeSites


@dataclass(frozen=True, eq=False)
class AveragedCoupling:
    """An isolated cilium has the `period`, in T0. `make_exact` gives the coupling of which this is the mean."""

    sites: LatticeSites
    terms: AveragedTerms
    period: float
    make_exact: Callable[[], Coupling]

    @cached_property
    def exact(self) -> Coupling:
        return self.make_exact()

    def plus(self, change: Interaction) -> "AveragedCoupling":
        """With further terms, which may cancel some of its own."""
        return replace(self, terms=replace(self.terms, whole=self.terms.whole.plus(change)))

    def _neighbours(self, offset: Array) -> Array:
        if (torus := self.terms.torus) is None:
            return self.sites.neighbour(offset)
        cilium_at = np.full(torus.count, -1)
        cilium_at[torus.sites(self.sites.coordinates)] = np.arange(self.sites.count)
        return cilium_at[torus.sites(self.sites.coordinates + offset)]

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        """The means over a cycle, pair by pair and in float64: the plain twin of the compiled kernels."""
        whole, omega = self.terms.whole, drive.scaled(self.sites.frequencies).isolated_speeds(len(phases))
        speeds = omega.copy()
        for d, offset in enumerate(whole.offsets):
            others = self._neighbours(offset)
            speeds += (others >= 0) * omega[others] * whole.select(d).curves(phases[others] - phases)
        return speeds / self.period

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Integrator:
        from metachron.carpet.averaged.integrator import AveragedIntegrator  # which loads slowly

        return AveragedIntegrator(self.sites, self.terms, self.period, one_trajectory, steps)

    @cached_property
    def waves(self) -> PlaneWaves:
        return PlaneWaves(self.sites.lattice, self.terms, self.period, lambda: self.exact.waves)

    @property
    def cilia(self) -> NoReturn:
        raise InputError(
            "The averaged model knows no shapes and no flows. Set coupling.model: many-body, or use ManyBody."
        )

    def random_flux(self) -> Array:
        return self.exact.random_flux()
