"""Couplings of one form, for cilia and Kuramoto oscillators alike. Time is in units of 1/ω0:

    own(φi) · (φi' − ωi) + Σ_d table_d(φi, φj) · w_j = 0,    j the neighbour at offset d.

With friction, own and table are Γii and Γij, and w_j = φj'. A Kuramoto model has own = 1 and w_j = 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.arrays import Array
from metachron.bravais import Bravais
from metachron.errors import InputError
from metachron.fourier import basis, on_grid, order_of, phase_grid, series
from metachron.friction.table import FrictionTable

_PHASES = phase_grid(256)


@dataclass(frozen=True)
class Kuramoto:
    """φi' = ω0 + (K/z) Σ sin(φj − φi + δ) over the z nearest neighbours, with K = `strength` in units of ω0.

    A phase shift δ makes it the Sakaguchi–Kuramoto model; the paper's K and U are then K cos δ and K sin δ.
    """

    strength: float = 0.02
    phase_shift_rad: float = 0.0


@dataclass(frozen=True, eq=False)
class Coupling:
    """Fourier coefficients `own` (n) and `tables` (d, m, n) at integer `offsets`; the second half opposes the first."""

    own: Array
    offsets: Array
    tables: Array
    implicit: bool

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
    def stiffness(self) -> float:
        """A bound, to first order in the coupling, on the eigenvalues of ∂φ'/∂φ in units of ω0."""
        b, db = basis(_PHASES, self.order), basis(_PHASES, self.order, derivative=True)
        own = b @ self.own
        value = b @ self.tables @ b.T
        along_i = db @ self.tables @ b.T - value * (db @ self.own / own)[:, None]
        rows = (np.abs(along_i) + np.abs(b @ self.tables @ db.T)).max(axis=2).sum(axis=0)
        return float((rows / own).max())


def friction_coupling(lattice: Bravais, friction: FrictionTable) -> Coupling:
    if lattice.dimension > 2:
        raise InputError("lattice.type: cilia stand on a wall, so cubic needs coupling.model: kuramoto. Change one.")
    both = friction.with_opposites()
    coupling = Coupling(friction.own, lattice.offsets_of(both.offsets_um), both.pairs, implicit=True)
    if not coupling.contraction < 1:
        raise InputError(
            "The truncated friction matrix Γ can lose positive definiteness: the couplings |Γij| of one cilium add up "
            f"to {coupling.contraction:.2f} times its own friction, and must stay below 1. Pairwise tables do not "
            "describe so dense a carpet. Raise lattice.spacing_um or list fewer friction.neighbours."
        )
    return coupling


def kuramoto_coupling(lattice: Bravais, model: Kuramoto) -> Coupling:
    if not np.isfinite([model.strength, model.phase_shift_rad]).all():
        raise InputError("coupling: strength and phase_shift_rad must be finite. Correct them.")
    offsets = np.vstack([lattice.nearest, -lattice.nearest])
    cos, sin = np.cos(model.phase_shift_rad), np.sin(model.phase_shift_rad)
    # sin(φj − φi + δ) in the basis (cos, 1, sin) of φi (rows) and φj (columns)
    table = np.array([[sin, 0, cos], [0, 0, 0], [-cos, 0, sin]]) * -model.strength / len(offsets)
    return Coupling(np.array([0.0, 1.0, 0.0]), offsets, np.array([table] * len(offsets)), implicit=False)
