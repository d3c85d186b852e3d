"""Kuramoto's interaction functions, from averaging the coupling over the beat (Kuramoto 1984, chapter 5).

To first order in the coupling γ_d = Γij/Γii to the neighbour j at the offset d, the phases obey

    θi' = ωi + Σ_d ωj H_d(θj − θi),    H_d(Δ) = −⟨γ_d(φ, φ + Δ)⟩,

where ⟨ ⟩ is the mean over φ. θ is the phase without its wobble within the cycle. The factor ωj is the speed of the
neighbour, which makes the flow.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, on_grid, order_of, phase_grid, projector, series
from metachron.carpet.manybody.torus import Torus
from metachron.carpet.pairs.terms import PairTerms

_PHASES = phase_grid(128)


def mean_over_beat(gamma: Array) -> Array:
    """The Fourier coefficients (..., n) of H(Δ), from those (..., m, n) of γ(φi, φj)."""
    order = order_of(gamma)
    cos, sin = order - np.arange(1, order + 1), order + np.arange(1, order + 1)
    of_cos = (gamma[..., cos, cos] + gamma[..., sin, sin]) / 2
    of_sin = (gamma[..., cos, sin] - gamma[..., sin, cos]) / 2
    return -np.concatenate([of_cos[..., ::-1], gamma[..., order, order, None], of_sin], axis=-1)


@dataclass(frozen=True, eq=False)
class Interaction:
    """H_d(Δ) = Σ coefficients[d, n] b_n(Δ) at the integer `offsets` d, in units of the neighbour's frequency."""

    offsets: Array
    coefficients: Array

    @property
    def order(self) -> int:
        return order_of(self.coefficients)

    def at(self, lags: Array, derivative: bool = False) -> Array:
        """H_d or H_d', at `lags` (..., offsets) that are each offset's own."""
        return np.sum(basis(lags, self.order, derivative) * self.coefficients, axis=-1)

    def curves(self, lags: Array, derivative: bool = False) -> Array:
        """(offsets, lags): each H_d or H_d' at all the lags."""
        return self.coefficients @ basis(lags, self.order, derivative).T

    def select(self, keep: Any) -> "Interaction":
        return Interaction(self.offsets[keep], self.coefficients[keep])

    def up_to(self, order: int) -> "Interaction":
        return Interaction(self.offsets, self.coefficients[:, self.order - order : self.order + order + 1])

    def scaled(self, factor: float) -> "Interaction":
        return Interaction(self.offsets, factor * self.coefficients)

    def plus(self, other: "Interaction") -> "Interaction":
        offsets, which = np.unique(np.vstack([self.offsets, other.offsets]), axis=0, return_inverse=True)
        coefficients = np.zeros((len(offsets), self.coefficients.shape[1]))
        np.add.at(coefficients, which.ravel(), np.vstack([self.coefficients, other.coefficients]))
        return Interaction(offsets, coefficients)


@dataclass(frozen=True, eq=False)
class AveragedTerms:
    """The `whole` sum of one box, and the `near` neighbours in it one by one, whose second half opposes the first.

    `strengths` are their rms γ. With a cut-off, they are the whole. Without one, the whole has a term for each point
    of the `torus`, which holds all periodic images of that offset.
    """

    near: Interaction
    strengths: Array
    whole: Interaction
    torus: Torus | None = None

    @property
    def strength(self) -> float:
        """The rms change of a phase speed by its neighbours at random phases, in ω0. Averaging needs it small."""
        return float(np.linalg.norm(self.strengths))


def average_pairs(terms: PairTerms) -> AveragedTerms:
    """1/Γii has many harmonics, but the mean keeps only those that the table has in φj."""
    gamma = on_grid(terms.tables, _PHASES) / series(terms.own, _PHASES)[:, None]
    project = projector(len(_PHASES), terms.order)
    interaction = Interaction(terms.offsets, mean_over_beat(project @ gamma @ project.T))
    return AveragedTerms(interaction, np.sqrt(np.mean(gamma**2, axis=(1, 2))), interaction)
