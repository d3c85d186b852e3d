"""The many-body model of a beat, for any arrangement of cilia."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.base.values import Pair, check, checked
from metachron.beat.series import Beat
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.filaments.clearance import require_clear_of_surface
from metachron.carpet.filaments.coupling import FilamentCoupling, is_unstable_alone
from metachron.carpet.filaments.options import (
    auto_smoothing,
    bead_count,
    require_lengths,
    require_range,
    require_smoothing,
)
from metachron.carpet.filaments.own_surface import require_one_mobility, require_under
from metachron.carpet.filaments.shape import Filament
from metachron.carpet.manybody.beats import at_own_frequencies, beat_numbers, named_beats, stated_frequency_hz
from metachron.carpet.manybody.dilute import Dilute
from metachron.carpet.manybody.lattice_sum import LatticeSum, cut_off_for
from metachron.carpet.manybody.options import MAX_CILIA, TOLERANCE, Smoothing, Tolerance, is_dilute
from metachron.carpet.manybody.reduced import Reduced, reduce_cilium
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Coupling, Forcing
from metachron.carpet.slowed import with_viscosity
from metachron.errors import InputError
from metachron.friction.method import Method, Phases
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.geometry.kinds import MAIN, motile
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import Layout, placement_of
from metachron.mesh.contact import require_clear_of_wall, require_clearance
from metachron.mesh.tube import TubeMesh
from metachron.stokes.built_in import surface_under
from metachron.stokes.cilium import Rank, Response
from metachron.stokes.surface import IsolatedMobility, Surface

_MAX_NODES, _KEPT_FILAMENTS = Rank(20, 3), 48
_RIGID, _UNFORCED = Mechanics(), Forcing()


def _require_size(layout: Layout) -> None:
    if layout.count > MAX_CILIA:
        raise InputError(f"lattice.size: the many-body model takes at most {MAX_CILIA:,} cilia. Lower it.")


class ManyBody:
    """All distances, periodic images and reflections: above the exact wall, on a sphere or in open fluid.

    Each cilium is driven by the force that moves an isolated one at its intrinsic frequency. `tolerance` bounds the rms
    error of the phase speeds, as a fraction of their rms change by the coupling, beside that of the mesh. `panels`
    and `phases` set the boundary-element solves of one cilium, which are made when first needed.

    On a lattice where cilia cannot touch, each has its boundary-element response. Elsewhere each is a chain of beads
    of the radius `smoothing_um`, which passes through other chains unless the carpet's mechanics give it contact.

    `beat` may be a dictionary of beats by name, for a `Tissue` or a `Sphere` that names each cilium's in its `beats`.
    Their lengths may differ by up to a factor of five. Beats that state different frequencies keep their ratio, unless
    the layout gives its frequencies in Hz.
    """

    @checked
    def __init__(
        self,
        beat: Beat | Mapping[str, Beat],
        *,
        smoothing_um: Smoothing = "auto",
        tolerance: Tolerance = TOLERANCE,
        panels: tuple[int, int] = (60, 8),
        phases: Phases = 20,
    ) -> None:
        along, around = check("ManyBody: panels", panels, Pair)
        self.beats, self.tolerance, self._smoothing = named_beats(beat), tolerance, smoothing_um
        self.beat, self._lengths_um = next(iter(self.beats.values())), [one.length_um for one in self.beats.values()]
        require_lengths(self._lengths_um)
        self._mesh, self._phases = TubeMesh(along=along, around=around), phases
        self._responses: dict[Beat, Sequence[Response]] = {}
        self._sums: dict[bytes, tuple[Reduced, LatticeSum, float]] = {}
        self._filaments: dict[tuple[Beat, IsolatedMobility, int, int, bool], Filament] = {}

    def __repr__(self) -> str:
        beats = repr(self.beat) if len(self.beats) == 1 else f"the beats {', '.join(self.beats)}"
        return f"<ManyBody: {beats}, smoothing {self.smoothing_um:g} µm, tolerance {self.tolerance:g}>"

    @classmethod
    def from_responses(
        cls, responses: Sequence[Response] | Mapping[str, Sequence[Response]], **options: Any
    ) -> "ManyBody":
        """With earlier solves, at even phases and over the exact wall: of one beat, or of each by name."""
        named = responses if isinstance(responses, Mapping) else {MAIN: responses}
        model = cls({name: solved[0].tube.beat for name, solved in named.items()}, **options)
        model._responses = {solved[0].tube.beat: solved for solved in named.values()}
        model._mesh = model.responses[0].tube.mesh
        return model

    def _responses_of(self, beat: Beat) -> Sequence[Response]:
        if beat not in self._responses:
            phases = progress(phase_grid(self._phases), "phases")
            self._responses[beat] = solve_responses(beat, self._mesh, phases, "exact", 4)
        return self._responses[beat]

    @property
    def responses(self) -> Sequence[Response]:
        """Of the first beat."""
        return self._responses_of(self.beat)

    @property
    def frequency_hz(self) -> float | None:
        return stated_frequency_hz(self.beats)

    @property
    def smoothing_um(self) -> float:
        if isinstance(self._smoothing, str):
            return auto_smoothing(max(self._lengths_um), self._mesh.radius_um, min(self._lengths_um))
        return self._smoothing

    def _filament(self, beat: Beat, mobility: IsolatedMobility, modes: int, beads: int, is_immotile: bool) -> Filament:
        if (key := (beat, mobility, modes, beads, is_immotile)) not in self._filaments:
            require_smoothing(self.smoothing_um, beat.length_um, self._mesh.radius_um)
            frictions = np.array([response.matrix[0, 0] for response in self._responses_of(beat)])
            self._filaments[key] = Filament(beat, self._mesh, self.smoothing_um, frictions, *key[1:])
            while len(self._filaments) > _KEPT_FILAMENTS:  # each holds on to the matrices of its body
                self._filaments.pop(next(iter(self._filaments)), None)
        return self._filaments[key]

    def _filaments_for(
        self, surface: Surface, numbers: Array, is_motile: Array, modes: int
    ) -> tuple[tuple[Filament, ...], Array]:
        """One for each combination of a beat, a kind of place on the surface and motility; and each cilium's."""
        combinations, of = np.unique(np.column_stack([numbers, surface.kinds, ~is_motile]), axis=0, return_inverse=True)
        beats, mobilities = list(self.beats.values()), surface.isolated_mobilities
        beads = bead_count(max(beats[number].length_um for number in combinations[:, 0]), self.smoothing_um)
        filaments = [
            self._filament(beats[number], mobilities[place], modes, beads, bool(is_immotile))
            for number, place, is_immotile in combinations
        ]
        return tuple(filaments), of.ravel()

    def refined(self) -> "ManyBody":
        """The same model with beads of half the radius."""
        return self.with_smoothing(self.smoothing_um / 2)

    def with_smoothing(self, smoothing_um: float) -> "ManyBody":
        other = ManyBody(self.beats, smoothing_um=smoothing_um, tolerance=self.tolerance, phases=self._phases)
        other._mesh, other._responses = self._mesh, self._responses
        return other

    def as_filaments(self, layout: Layout, mechanics: Mechanics = _RIGID, forcing: Forcing = _UNFORCED) -> Cilia:
        """As chains of beads, even on a lattice where cilia cannot touch."""
        if mechanics.contact_um is not None:
            for length_um in self._lengths_um:
                require_range(mechanics.contact_um, length_um)
        numbers = beat_numbers(self.beats, placement := placement_of(layout))
        placement = at_own_frequencies(self.beats, numbers, placement)
        if forcing.surface is not None:
            require_under(forcing.surface, placement)
        surface = forcing.surface or surface_under(placement, min(self._lengths_um[number] for number in set(numbers)))
        for number, beat in enumerate(self.beats.values()):
            if len(chosen := np.flatnonzero(numbers == number)):
                require_clear_of_surface(beat, self._mesh, placement, chosen, surface)
        if forcing.flow is not None:
            forcing.flow.require_possible(surface.outside_flow_key, surface.name, mechanics.frequency_hz)
        filaments, of = self._filaments_for(surface, numbers, motile(placement), mechanics.mode_count)
        additions = forcing.flow, forcing.drive, forcing.forces
        cilia = Cilia(placement, surface, filaments, of, numbers, mechanics, self.tolerance, *additions)
        if forcing.surface is not None:
            require_one_mobility(cilia)
        return cilia

    def _lattice_sum(self, lattice: Lattice) -> tuple[Reduced, LatticeSum, float]:
        nodes = choose_rank(self.responses, lattice, Method(tolerance=self.tolerance / 2), most=_MAX_NODES)[0]
        cilia = [response.reduced(nodes) for response in self.responses]
        cilium, error = reduce_cilium(cilia, lattice, self.tolerance)
        if error > self.tolerance:
            warnings.warn(
                f"The cilia come so close that the many-body coupling is only good to {error:.1g}, not to its "
                f"tolerance ({self.tolerance:g}).",
                stacklevel=2,
            )
        return cilium, LatticeSum(cilium, lattice, cut_off_for(lattice, self.beat.length_um, self.tolerance)), error

    def _dilute(self, lattice: Lattice, mechanics: Mechanics) -> Coupling:
        key = lattice.vectors.tobytes()  # carpets of all sizes share the basis and the couplings
        if key not in self._sums:
            self._sums[key] = self._lattice_sum(lattice)
        (cilium, sums, error), chains = self._sums[key], partial(self.as_filaments, lattice, mechanics)
        dilute = Dilute(lattice, cilium, sums, self.tolerance, error, mechanics.fluid_share, chains)
        return with_viscosity(dilute, mechanics)

    def require_apart(self, lattice: Lattice) -> None:
        """Refuse a lattice that is too large for the sums over all cilia, or whose cilia can touch."""
        if len(self.beats) > 1:
            raise InputError("Averaged: the model has several beats, which only ManyBody itself can mix. Give it one.")
        _require_size(lattice)
        require_clearance(self.beat, self._mesh, lattice)

    def forced(self, layout: Layout, mechanics: Mechanics, forcing: Forcing = _UNFORCED) -> Coupling:
        _require_size(layout)
        if len(self.beats) == 1 and is_dilute(self.beat, self._mesh, layout, mechanics, bool(forcing)):
            require_clear_of_wall(self.beat, self._mesh)
            return self._dilute(cast(Lattice, layout), mechanics)
        cilia, untouched = self.as_filaments(layout, mechanics, forcing), replace(mechanics, contact_um=None)
        beating = [one for one in cilia.filaments if not one.is_immotile]
        if mechanics.bends and any(is_unstable_alone(one, untouched, self.tolerance) for one in beating):
            warnings.warn(
                "mechanics.stiffness_pn_um2: so soft a cilium does not keep to the traced beat even when it is alone: "
                "a small bend grows. Raise the stiffness, or lower mechanics.efficiency.",
                stacklevel=2,
            )
        return FilamentCoupling(cilia)

    on = forced
