"""The paper's integrator, in float64: adaptive Runge–Kutta 4(5) with a sparse solve. It checks the fast one."""

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

from metachron.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.fourier import basis


def _terms(carpet: Carpet, phases: Array) -> tuple[Array, Array]:
    b = basis(phases, carpet.coupling.order)
    pairs = np.sum((b @ carpet.coupling.tables) * b[carpet.neighbours], axis=-1)
    return b @ carpet.coupling.own, pairs * (carpet.neighbours >= 0)


def friction_matrix(carpet: Carpet, phases: Array) -> csc_array:
    """Γ(Φ). Entries add up where a small cell makes two offsets reach the same cilium."""
    own, pairs = _terms(carpet, phases)
    cilia = np.arange(len(phases))
    columns = np.vstack([cilia, np.maximum(carpet.neighbours, 0)])
    rows = np.broadcast_to(cilia, columns.shape)
    return csc_array((np.vstack([own, pairs]).ravel(), (rows.ravel(), columns.ravel())), shape=(len(cilia),) * 2)


def rates(carpet: Carpet, phases: Array, frequencies: Any = 1.0) -> Array:
    """Phase speeds in ω0, given the intrinsic `frequencies` in ω0: Γ⁻¹·Q with Q_i = ω_i Γii."""
    if carpet.coupling.implicit:
        own = basis(phases, carpet.coupling.order) @ carpet.coupling.own
        return spsolve(friction_matrix(carpet, phases), frequencies * own)
    own, pairs = _terms(carpet, phases)
    return frequencies - pairs.sum(axis=0) / own


def one_cycle(carpet: Carpet, phases: Array, tolerance: float = 1e-6, frequencies: Any = 1.0) -> tuple[Array, float]:
    """The phases once their mean has gained 2π, and the time that took in T0."""

    def section(_: float, now: Array) -> float:
        return float(np.mean(now - phases)) - 2 * np.pi

    section.terminal = True  # type: ignore[attr-defined]
    # Phases grow without bound, so only the absolute error means anything.
    path = solve_ivp(
        lambda _, now: rates(carpet, now, frequencies), (0, 200), phases, events=section, atol=tolerance, rtol=1e-13
    )
    return path.y_events[0][0], float(path.t_events[0][0] / (2 * np.pi))
