"""The real Fourier basis of every table: b_n(φ) = cos |n|φ for n < 0, 1 for n = 0, sin nφ for n > 0."""

from typing import Any

import numpy as np

from metachron.base.arrays import Array


def phase_grid(count: int) -> Array:
    """`count` evenly spaced phases from 0."""
    return 2 * np.pi * np.arange(count) / count


def order_of(coefficients: Array, axis: int = -1) -> int:
    """The highest harmonic of a series stored as n = −order ... order."""
    return coefficients.shape[axis] // 2


def basis(phase: Any, order: int, derivative: bool = False) -> Array:
    """b_n(φ), or db_n/dφ, for n = −order ... order along a new last axis."""
    n = np.arange(1, order + 1)
    angle = np.asarray(phase, dtype=float)[..., None] * n
    cos, sin = np.cos(angle), np.sin(angle)
    one = np.ones((*angle.shape[:-1], 1))
    parts = [(-n * sin)[..., ::-1], 0 * one, n * cos] if derivative else [cos[..., ::-1], one, sin]
    return np.concatenate(parts, axis=-1)


def series(coefficients: Array, phase: Any, derivative: bool = False) -> Array:
    """Σ c_n b_n(φ) at each phase."""
    return basis(phase, order_of(coefficients), derivative) @ coefficients


def on_grid(coefficients: Array, phases: Array) -> Array:
    """Σ c_mn b_m(φi) b_n(φj) for all pairs of `phases`; leading axes of the coefficients are kept."""
    b = basis(phases, order_of(coefficients))
    return b @ coefficients @ b.T


def projector(count: int, order: int) -> Array:
    """The (2·order + 1, count) matrix that takes values on `phase_grid(count)` to least-squares coefficients."""
    return np.linalg.pinv(basis(phase_grid(count), order))
