"""Couplings of one form, for cilia and Kuramoto oscillators alike. Time is in units of 1/ω0:

    own(φi) · (φi' − ωi) + Σ_d table_d(φi, φj) · w_j = 0,    j the neighbour at offset d.

With friction, own and table are Γii and Γij, and w_j = φj'. A Kuramoto model has own = 1 and w_j = 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, on_grid, order_of, phase_grid, projector, series
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites

_PHASES = phase_grid(256)
_COMPRESSION = 1e-3  # the relative rms error of compressed tables


@dataclass(frozen=True, eq=False)
class PairTerms:
    """Fourier coefficients `own` (n) and `tables` (d, m, n) at integer `offsets`; the second half opposes the first.

    `fluxes` are the flux tables, if any: own (axis, n), and pair (offset, axis, mover's harmonic, other's).
    """

    sites: LatticeSites
    own: Array
    offsets: Array
    tables: Array
    implicit: bool
    fluxes: tuple[Array, Array] | None = None

    @property
    def lattice(self) -> Lattice:
        return self.sites.lattice

    @cached_property
    def neighbours(self) -> Array:
        """(offsets, N): each cilium's neighbour at each offset, or −1 if there is none."""
        return np.array([self.sites.neighbour(offset) for offset in self.offsets])

    def flux_tables(self) -> tuple[Array, Array]:
        if self.fluxes is None:
            raise InputError(
                "Pumping needs flux tables, which only our own Stokes solves give. Set friction.tables: null."
            )
        return self.fluxes

    @property
    def order(self) -> int:
        return order_of(self.own)

    @cached_property
    def contraction(self) -> float:
        """A bound ρ, over all phases, on the spectral radius of diag(Γ)⁻¹·offdiag(Γ).

        It is the smaller of the largest row sums of |Γij|/Γii and |Γij|/√(Γii Γjj). If ρ < 1, Γ is positive definite
        (Gershgorin) and each Jacobi sweep shrinks the error by ρ.
        """
        own, size = series(self.own, _PHASES), np.abs(on_grid(self.tables, _PHASES))
        scales = own[:, None], np.sqrt(np.outer(own, own))
        return min(float((size / scale).max(axis=2).sum(axis=0).max()) for scale in scales)

    @cached_property
    def compressed(self) -> tuple[Array, Array] | None:
        """Coefficients (a, n) of a few functions u_a, and tables (d, a, b) with table_d = Σ u_a(φi)·table·u_b(φj).

        A high order is needed for sharp features, not for many. None if this form would save no work.
        """
        scale = np.sqrt(series(self.own, _PHASES))
        scaled = on_grid(self.tables, _PHASES) / np.outer(scale, scale)
        sizes, shapes = np.linalg.eigh(np.sum(scaled @ scaled.swapaxes(1, 2), axis=0))
        rank = int(np.sum(np.cumsum(sizes) > _COMPRESSION**2 * sizes.sum()))
        terms, pairs = len(self.own), len(self.tables) // 2
        work, plain_work = rank * (terms + pairs * (rank + 1)), pairs * terms**2
        if self.order <= 4 or rank == 0 or work > 0.8 * plain_work:
            return None
        shapes = shapes[:, -rank:]
        coefficients = projector(len(_PHASES), self.order) @ (scale[:, None] * shapes)
        return coefficients.T, shapes.T @ scaled @ shapes

    @cached_property
    def stiffness(self) -> Array:
        """At each phase, a bound to first order in the coupling on the eigenvalues of ∂φ'/∂φ, in units of ω0."""
        b, db = basis(_PHASES, self.order), basis(_PHASES, self.order, derivative=True)
        own = b @ self.own
        value = b @ self.tables @ b.T
        along_i = db @ self.tables @ b.T - value * (db @ self.own / own)[:, None]
        rows = (np.abs(along_i) + np.abs(b @ self.tables @ db.T)).max(axis=2).sum(axis=0)
        return rows / own
