"""Friction tables and Kuramoto models as a `Coupling`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, series
from metachron.base.values import Finite, check_fields
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Coupling, Integrator
from metachron.carpet.pairs.floquet import Floquet
from metachron.carpet.pairs.terms import PairTerms
from metachron.carpet.slowed import with_viscosity
from metachron.errors import InputError
from metachron.friction.table import FrictionTable
from metachron.geometry.fitting import sites_of
from metachron.geometry.layout import Layout

if TYPE_CHECKING:
    from scipy.sparse import csc_array


@dataclass(frozen=True)
class Kuramoto:
    """φi' = ω0 + (K/z) Σ sin(φj − φi + δ) over the z nearest neighbours, with K = `strength` in units of ω0.

    A phase shift δ makes it the Sakaguchi–Kuramoto model; the paper's K and U are then K cos δ and K sin δ.
    """

    strength: Finite = 0.02
    phase_shift_rad: Finite = 0.0

    def __post_init__(self) -> None:
        check_fields(self, "coupling")

    def terms(self, layout: Layout, mechanics: Mechanics) -> "PairCoupling":
        if not mechanics.is_papers:
            raise InputError("mechanics: Kuramoto oscillators have no friction and no shape. Remove it, or use cilia.")
        sites = sites_of(layout)
        offsets = np.vstack([sites.lattice.nearest, -sites.lattice.nearest])
        cos, sin = np.cos(self.phase_shift_rad), np.sin(self.phase_shift_rad)
        # sin(φj − φi + δ) in the basis (cos, 1, sin) of φi (rows) and φj (columns)
        sine = np.array([[sin, 0, cos], [0, 0, 0], [-cos, 0, sin]])
        tables = np.tile(sine * -self.strength / len(offsets), (len(offsets), 1, 1))
        return PairCoupling(sites, np.array([0.0, 1.0, 0.0]), offsets, tables, implicit=False)

    def on(self, layout: Layout, mechanics: Mechanics) -> Coupling:
        return self.terms(layout, mechanics)


class PairCoupling(PairTerms):
    """The terms with all that `model.Coupling` asks for. The solvers load on first use, since they load slowly."""

    def _entries(self, phases: Array) -> tuple[Array, Array]:
        b = basis(phases, self.order)
        pairs = np.sum((b @ self.tables) * b[self.neighbours], axis=-1)
        return b @ self.own, pairs * (self.neighbours >= 0)

    def friction_matrix(self, phases: Array) -> "csc_array":
        """The sparse Γ(Φ). Entries add up where a small box makes two offsets reach the same cilium."""
        from scipy.sparse import csc_array

        cilia = np.arange(len(phases))
        columns = np.vstack([cilia, np.maximum(self.neighbours, 0)])
        rows = np.broadcast_to(cilia, columns.shape)
        values = np.vstack(self._entries(phases))
        return csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(cilia),) * 2)

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        """Γ⁻¹·Q, in float64: the plain twin of the compiled kernel."""
        from scipy.sparse.linalg import spsolve

        drive = drive.scaled(self.sites.frequencies)
        if self.implicit:
            return spsolve(self.friction_matrix(phases), drive.force(series(self.own, phases)))
        own, pairs = self._entries(phases)
        return (drive.force(own) - pairs.sum(axis=0)) / own

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Integrator:
        from metachron.carpet.pairs.integrator import PairIntegrator, step_count

        return PairIntegrator(self, one_trajectory, max(steps or 0, step_count(self)))

    @cached_property
    def waves(self) -> Floquet:
        return Floquet(self)

    @property
    def cilia(self) -> NoReturn:
        raise InputError(
            "Friction tables and Kuramoto models know no shapes and no flows. "
            "Set coupling.model: many-body, or use ManyBody."
        )

    def random_flux(self) -> Array:
        return self.flux_tables()[0][:, self.order]


@dataclass(frozen=True)
class PairTables:
    """The paper's `model.Model`: friction between pairs of neighbours, from a table."""

    table: FrictionTable

    def terms(self, layout: Layout, mechanics: Mechanics) -> PairCoupling:
        """In the time of an isolated cilium, which `with_viscosity` turns into that of water."""
        mechanics.require_rigid("pair tables")
        table, sites = self.table, sites_of(layout, self.table.offsets_um)
        if sites.lattice.dimension == 1 and layout is not sites.lattice:
            table = table.along_row(sites.lattice)
        offsets, fluxes = table.offsets_on(sites.lattice), None
        if table.own_flux is not None and table.pair_flux is not None:
            by_mover = [table.pair_flux[:, 0], table.pair_flux[:, 1].swapaxes(-1, -2)]
            fluxes = table.own_flux, np.concatenate(by_mover)
        own, pairs = table.own / mechanics.fluid_share, table.with_opposites().pairs
        coupling = PairCoupling(sites, own, np.vstack([offsets, -offsets]), pairs, implicit=True, fluxes=fluxes)
        if not coupling.contraction < 1:
            raise InputError(
                "The truncated friction matrix Γ can lose positive definiteness: the couplings |Γij| of one cilium add "
                f"up to {coupling.contraction:.2f} times its own friction, and must stay below 1. Pairwise tables do "
                "not describe so dense a carpet. Raise lattice.spacing_um or list fewer friction.neighbours."
            )
        return coupling

    def on(self, layout: Layout, mechanics: Mechanics) -> Coupling:
        return with_viscosity(self.terms(layout, mechanics), mechanics)
