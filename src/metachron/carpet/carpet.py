"""Cilia on a lattice or in a tissue, together with their model."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from metachron.base.arrays import Array
from metachron.base.scales import FREQUENCY
from metachron.base.values import check_fields, checked, relative_frequencies
from metachron.carpet.drive import Drive, DriveCorrection
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import (
    NO_FORCES,
    Coupling,
    Forceable,
    Forcing,
    Integrator,
    Model,
    Refinable,
    Steps,
    stated_frequency,
)
from metachron.carpet.pairs.coupling import PairTables
from metachron.errors import InputError
from metachron.friction.table import FrictionTable
from metachron.geometry.kinds import checked_phases
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import Layout
from metachron.geometry.sites import LatticeSites
from metachron.geometry.zone import Zone

if TYPE_CHECKING:
    from metachron.carpet.filaments.loads import ForceTerm
    from metachron.stokes.surface import Surface


@dataclass(frozen=True, eq=False)
class Carpet:
    """Cilia together with their model. `lattice` says where they stand: it is a Lattice, a Tissue or a Sphere.

    `friction` is their model: a FrictionTable, ManyBody, Averaged or Kuramoto. ManyBody takes cilia anywhere. The
    others take a Lattice, or a Tissue whose bases are points of one and whose strokes are all parallel.

    `mechanics` gives the cilia friction of their own, stiffness and contact, and `flow` is applied from outside.
    `steps` asks for more time steps in a cycle. `calibrate_drive` sets the `drive`. `forces` is a list of your own
    `ForceTerm`s. With a `surface` of your own, the cilia may be any `Placement` that stands on it. Only ManyBody takes
    a flow, a drive, forces or a surface.

    Unless `mechanics` sets a frequency, the cilia beat at those of the layout's table, or else at that of the beat, or
    else at 32 Hz. `carpet.mechanics.frequency_hz` is the one that is used.
    """

    lattice: Layout
    friction: FrictionTable | Model
    steps: Steps | None = field(default=None, kw_only=True)
    mechanics: Mechanics = field(default=Mechanics(), kw_only=True)
    flow: Flow | None = field(default=None, kw_only=True)
    drive: DriveCorrection | None = field(default=None, kw_only=True, repr=False)
    forces: Sequence["ForceTerm"] = field(default=(), kw_only=True, repr=False)
    surface: "Surface | None" = field(default=None, kw_only=True, repr=False)
    coupling: Coupling = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.lattice, Layout):
            raise InputError("Carpet: give the Tissue or Lattice first, or the Sphere, and then the model.")
        if not isinstance(self.flow, Flow | None):
            raise InputError("Carpet: flow should be a Flow, such as Flow(shear_per_s=20).")
        if not isinstance(self.drive, DriveCorrection | None):
            raise InputError("Carpet: the drive is set by calibrate_drive(carpet, phases). Call that.")
        if not isinstance(self.mechanics, Mechanics):
            raise InputError("Carpet: mechanics should be a Mechanics, such as Mechanics(efficiency=0.2).")
        check_fields(self, "Carpet")
        self._settle_frequency()
        # A table is made before there are carpets, and so cannot put itself on one.
        model = PairTables(self.friction) if isinstance(self.friction, FrictionTable) else self.friction
        if not isinstance(model, Model):
            given = type(model).__name__
            raise InputError(
                f"Carpet: the model should be a FrictionTable, ManyBody, Averaged or Kuramoto, not a {given}."
            )
        terms = self.forces or ()
        if not isinstance(terms, list | tuple) or any(
            isinstance(one, type) or not hasattr(one, "apply") for one in terms
        ):
            raise InputError("Carpet: forces should be a list of objects, not classes, with the method apply(loads).")
        forcing = Forcing(self.flow, self.drive, tuple(terms), self.surface)
        if not forcing:
            coupling = model.on(self.lattice, self.mechanics)
        elif isinstance(model, Forceable):
            coupling = model.forced(self.lattice, self.mechanics, forcing)
        else:
            raise InputError(NO_FORCES.format(forcing.names()[0]))
        object.__setattr__(self, "coupling", coupling)

    def _settle_frequency(self) -> None:
        layouts = self.layout, getattr(getattr(self.surface, "plane", None), "tissue", None)
        stated_hz = stated_frequency(*layouts, self.model)
        if self.mechanics.sets_frequency:
            source = "the layout's table" if stated_frequency(*layouts) else "the beat's file"
            FREQUENCY.warn_if_overridden("Mechanics: frequency_hz", self.mechanics.frequency_hz, stated_hz, source)
        object.__setattr__(self, "mechanics", self.mechanics.unless_set(stated_hz or FREQUENCY.default))

    @property
    def layout(self) -> Layout:
        """Another name for `lattice`, which may also be a tissue or a sphere."""
        return self.lattice

    @property
    def model(self) -> FrictionTable | Model:
        """Another name for `friction`, which may be any model."""
        return self.friction

    def refined(self) -> "Carpet":
        """The same carpet with its model at twice the resolution in space."""
        if not isinstance(self.model, Refinable):
            raise InputError(
                "Only the many-body model has a smoothing that can be halved. Make the Carpet with ManyBody."
            )
        return replace(self, friction=self.model.refined())

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Integrator:
        return self.coupling.integrator(one_trajectory, steps or self.steps)

    @property
    def regular(self) -> Lattice:
        """The lattice, for what a tissue does not have."""
        if not isinstance(self.lattice, Lattice):
            raise InputError(
                "A Tissue has no exact waves or other sizes, and nor has a Sphere. They need a Lattice. Use simulate."
            )
        return self.lattice

    @property
    def is_periodic_lattice(self) -> bool:
        """Exact waves need that."""
        return isinstance(self.lattice, Lattice) and self.lattice.periodic

    @cached_property
    def sites(self) -> LatticeSites:
        """The lattice, and the points of it on which the cilia stand."""
        return LatticeSites.whole(self.lattice) if isinstance(self.lattice, Lattice) else self.coupling.sites

    @cached_property
    def zone(self) -> Zone:
        return Zone(self.sites.lattice)

    def resized(self, size: int | Sequence[int]) -> "Carpet":
        """The same carpet at another size; one number stands for every axis."""
        return replace(self, lattice=replace(self.regular, size=size))


@checked
def phase_speeds(carpet: Carpet, phases: ArrayLike, frequencies: ArrayLike = 1.0) -> Array:
    """φ'/ω0 of each unbent cilium at `phases` (N,), given the intrinsic `frequencies` in ω0."""
    intrinsic = relative_frequencies("phase_speeds: frequencies", frequencies, carpet.layout.count)
    return carpet.coupling.speeds(checked_phases("phase_speeds: phases", phases, carpet.layout), Drive(intrinsic))
