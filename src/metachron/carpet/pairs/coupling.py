"""Friction tables and Kuramoto models as a `Coupling`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, series
from metachron.base.values import Finite, check_fields
from metachron.carpet.model import Integrator, couple
from metachron.carpet.pairs.floquet import Floquet
from metachron.carpet.pairs.terms import PairTerms
from metachron.errors import InputError
from metachron.friction.table import FrictionTable
from metachron.geometry.lattice import Lattice


@dataclass(frozen=True)
class Kuramoto:
    """φi' = ω0 + (K/z) Σ sin(φj − φi + δ) over the z nearest neighbours, with K = `strength` in units of ω0.

    A phase shift δ makes it the Sakaguchi–Kuramoto model; the paper's K and U are then K cos δ and K sin δ.
    """

    strength: Finite = 0.02
    phase_shift_rad: Finite = 0.0

    def __post_init__(self) -> None:
        check_fields(self, "coupling")


class PairCoupling(PairTerms):
    """The terms with all that `model.Coupling` asks for. The solvers load on first use, since they load slowly."""

    def _entries(self, phases: Array) -> tuple[Array, Array]:
        b = basis(phases, self.order)
        pairs = np.sum((b @ self.tables) * b[self.neighbours], axis=-1)
        return b @ self.own, pairs * (self.neighbours >= 0)

    def friction_matrix(self, phases: Array) -> Any:
        """The sparse Γ(Φ). Entries add up where a small cell makes two offsets reach the same cilium."""
        from scipy.sparse import csc_array

        cilia = np.arange(len(phases))
        columns = np.vstack([cilia, np.maximum(self.neighbours, 0)])
        rows = np.broadcast_to(cilia, columns.shape)
        values = np.vstack(self._entries(phases))
        return csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(cilia),) * 2)

    def speeds(self, phases: Array, frequencies: Any = 1.0) -> Array:
        """Γ⁻¹·Q with Q_i = ω_i Γii, in float64: the plain twin of the compiled kernel."""
        from scipy.sparse.linalg import spsolve

        if self.implicit:
            return spsolve(self.friction_matrix(phases), frequencies * series(self.own, phases))
        own, pairs = self._entries(phases)
        return frequencies - pairs.sum(axis=0) / own

    def integrator(self, single: bool = False, steps: int | None = None) -> Integrator:
        from metachron.carpet.pairs.integrator import PairIntegrator, step_count

        return PairIntegrator(self, single, max(steps or 0, step_count(self)))

    @cached_property
    def waves(self) -> Floquet:
        return Floquet(self)

    def random_flux(self) -> Array:
        return self.flux_tables()[0][:, self.order]


def _require_lattice(layout: object) -> None:
    if not isinstance(layout, Lattice):
        raise InputError("Friction tables and Kuramoto models need a Lattice. For a Tissue, use ManyBody(beat).")


@couple.register
def _from_table(friction: FrictionTable, lattice: Lattice) -> PairCoupling:
    _require_lattice(lattice)
    offsets, fluxes = friction.offsets_on(lattice), None
    if friction.own_flux is not None and friction.pair_flux is not None:
        by_mover = [friction.pair_flux[:, 0], friction.pair_flux[:, 1].swapaxes(-1, -2)]
        fluxes = friction.own_flux, np.concatenate(by_mover)
    tables = friction.with_opposites().pairs
    coupling = PairCoupling(lattice, friction.own, np.vstack([offsets, -offsets]), tables, implicit=True, fluxes=fluxes)
    if not coupling.contraction < 1:
        raise InputError(
            "The truncated friction matrix Γ can lose positive definiteness: the couplings |Γij| of one cilium add up "
            f"to {coupling.contraction:.2f} times its own friction, and must stay below 1. Pairwise tables do not "
            "describe so dense a carpet. Raise lattice.spacing_um or list fewer friction.neighbours."
        )
    return coupling


@couple.register
def _from_kuramoto(model: Kuramoto, lattice: Lattice) -> PairCoupling:
    _require_lattice(lattice)
    offsets = np.vstack([lattice.nearest, -lattice.nearest])
    cos, sin = np.cos(model.phase_shift_rad), np.sin(model.phase_shift_rad)
    # sin(φj − φi + δ) in the basis (cos, 1, sin) of φi (rows) and φj (columns)
    table = np.array([[sin, 0, cos], [0, 0, 0], [-cos, 0, sin]]) * -model.strength / len(offsets)
    return PairCoupling(lattice, np.array([0.0, 1.0, 0.0]), offsets, np.array([table] * len(offsets)), implicit=False)
