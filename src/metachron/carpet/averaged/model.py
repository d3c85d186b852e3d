"""The averaged model, of pair tables or without a cut-off."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from metachron.carpet.averaged.coupling import AveragedCoupling
from metachron.carpet.averaged.interaction import AveragedTerms, average_pairs
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import stated_frequency
from metachron.carpet.pairs.coupling import Kuramoto, PairTables
from metachron.errors import InputError
from metachron.friction.table import FrictionTable
from metachron.geometry.fitting import sites_of
from metachron.geometry.layout import Layout
from metachron.geometry.sites import LatticeSites

if TYPE_CHECKING:  # these load slowly
    from metachron.carpet.averaged.all_pairs import AllPairs
    from metachron.carpet.manybody.model import ManyBody
    from metachron.carpet.manybody.reduced import PointForces

MAX_STRENGTH = 0.08  # of `AveragedTerms.strength`; docs/explanation/accuracy.md shows how the agreement falls with it


class _WithoutCutOff:
    def __init__(self, model: "ManyBody") -> None:
        self._model = model
        self._last: tuple[bytes, AllPairs] | None = None  # carpets of all sizes on one lattice share these

    @cached_property
    def _forces(self) -> "PointForces":
        from metachron.carpet.averaged.all_pairs import harmonic_forces

        return harmonic_forces(self._model.responses)

    def terms(self, sites: LatticeSites, mechanics: Mechanics) -> AveragedTerms:
        from metachron.carpet.averaged.all_pairs import AllPairs

        model, lattice = self._model, sites.lattice
        model.require_apart(lattice)
        if self._last is None or self._last[0] != lattice.vectors.tobytes():
            pairs = AllPairs(self._forces, lattice, model.beat.length_um, model.tolerance)
            self._last = lattice.vectors.tobytes(), pairs
        return self._last[1].in_box(lattice, mechanics.fluid_share)


@dataclass(frozen=True, eq=False)
class Averaged:
    """The `exact` model's coupling averaged over the beat: of a `FrictionTable`, or of `ManyBody` without a cut-off.

    What is left is a Kuramoto model with the cilia's real interaction functions. It takes about one time step in a
    cycle, and is exact to first order in the coupling. So it is an approximation, whose main results should be checked
    in the exact model. It refuses a coupling too strong to average, and frequencies that differ by over a quarter.
    The cilia are rigid and stand on points of a lattice, too far apart to touch. Phases are means over the cycle.
    """

    exact: "FrictionTable | ManyBody | Kuramoto"

    def __post_init__(self) -> None:
        if not isinstance(self.exact, FrictionTable | Kuramoto) and not hasattr(self.exact, "responses"):
            raise InputError(f"Averaged: give a FrictionTable or a ManyBody, not a {type(self.exact).__name__}.")

    @property
    def frequency_hz(self) -> float | None:
        return stated_frequency(self.exact)

    @cached_property
    def _without_cut_off(self) -> _WithoutCutOff:
        return _WithoutCutOff(self.exact)  # type: ignore[arg-type]

    def at_any_strength(self, layout: Layout, mechanics: Mechanics) -> AveragedCoupling:
        """As `on`, but also where the coupling is too strong for the mean to predict the wave."""
        mechanics.require_rigid("averaged couplings")
        model = PairTables(self.exact) if isinstance(self.exact, FrictionTable) else self.exact
        if isinstance(model, PairTables | Kuramoto):
            pairs = model.terms(layout, mechanics)
            sites, terms = pairs.sites, average_pairs(pairs)
        else:
            sites = sites_of(layout)
            terms = self._without_cut_off.terms(sites, mechanics)
        return AveragedCoupling(sites, terms, mechanics.lone_period, partial(model.on, sites.lattice, mechanics))

    def on(self, layout: Layout, mechanics: Mechanics) -> AveragedCoupling:
        coupling = self.at_any_strength(layout, mechanics)
        if coupling.terms.strength > MAX_STRENGTH:
            raise InputError(
                f"The coupling is too strong to average: it changes a phase speed by {coupling.terms.strength:.1%} in "
                f"rms, where {MAX_STRENGTH:.0%} is the limit. Raise lattice.spacing_um, or use the exact model "
                "(coupling.model: hydrodynamic or many-body)."
            )
        return coupling
