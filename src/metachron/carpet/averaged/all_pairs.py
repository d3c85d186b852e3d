"""The interaction functions of all pairs of a lattice, from the responses of one cilium.

To first order, the cilium j exerts the forces f(φj) of an isolated one, and their flow G_d f changes the speed of the
cilium i by m(φi)·G_d f(φj), with m = f/Γii. That is −γ_d. So the Fourier coefficients of m and f are the only point
forces whose lattice sum is needed, and reflections from other cilia are left out.
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from metachron.base.arrays import Array
from metachron.base.fourier import basis, phase_grid, projector
from metachron.carpet.averaged.interaction import AveragedTerms, Interaction, mean_over_beat
from metachron.carpet.manybody.lattice_sum import LatticeSum, cut_off_for
from metachron.carpet.manybody.reduced import PointForces, require_resolved
from metachron.geometry.lattice import Lattice
from metachron.stokes.cilium import Rank, Response

_NODES = Rank(16, 3)
_FINE = phase_grid(256)
_NEAR_SPACINGS = 3.1  # the neighbours up to this distance hold over 99 % of Σ γ², which falls as 1/distance⁶


def harmonic_forces(responses: Sequence[Response]) -> PointForces:
    """The Fourier coefficients of m, and then those of f, at the nodes of all phases."""
    cilia, order = [response.reduced(_NODES) for response in responses], (len(responses) - 1) // 2
    of_force, own = projector(len(cilia), order), np.array([cilium.own for cilium in cilia])
    require_resolved(of_force @ own, own)
    interpolation = basis(_FINE, order) @ of_force
    of_mobility = projector(len(_FINE), order) @ (interpolation / (interpolation @ own)[:, None])
    weights = np.vstack([of_mobility, of_force]).T
    sources = np.vstack([np.outer(cilium.unit_force, row) for cilium, row in zip(cilia, weights, strict=True)])
    return PointForces(np.vstack([cilium.nodes for cilium in cilia]), sources)


def _gamma(couplings: Array) -> Array:
    """Its Fourier coefficients, from the couplings (..., rank, rank) between `harmonic_forces`."""
    half = couplings.shape[-1] // 2
    return -couplings[..., :half, half:]


def _rms(gamma: Array) -> Array:
    """By Parseval's theorem."""
    mean_square = np.where(np.arange(gamma.shape[-1]) == gamma.shape[-1] // 2, 1, 0.5)
    return np.sqrt(gamma**2 @ mean_square @ mean_square)


def _needed_order(near: Interaction, tolerance: float) -> int:
    """The harmonics beyond it change the slopes H', which decide stability, by less than the tolerance in rms."""
    n = np.abs(np.arange(-near.order, near.order + 1))
    power = np.bincount(n, np.sum((n * near.coefficients) ** 2, axis=0))
    return max(1, int(np.argmax(power.sum() - np.cumsum(power) <= tolerance**2 * power.sum())))


class AllPairs:
    """The averaged couplings on a lattice of any size."""

    def __init__(self, forces: PointForces, lattice: Lattice, length_um: float, tolerance: float) -> None:
        self._sums = LatticeSum(forces, lattice, cut_off_for(lattice, length_um, tolerance))
        longest_um = np.linalg.norm(lattice.nearest @ lattice.vectors, axis=1).max()
        offsets, couplings = self._sums.within(_NEAR_SPACINGS * longest_um)
        near = Interaction(offsets, mean_over_beat(_gamma(couplings)).astype(float))
        self._near, self._strengths = near.up_to(_needed_order(near, tolerance)), _rms(_gamma(couplings))

    def in_box(self, lattice: Lattice, fluid_share: float) -> AveragedTerms:
        """`fluid_share` is the fluid's share in the friction of a cilium."""
        of_box = self._sums.periodic if lattice.periodic else self._sums.open
        torus, symbols = of_box(lattice, lambda couplings: mean_over_beat(_gamma(couplings)))
        terms = fft.fft2(symbols.reshape(*torus.shape, -1).astype(complex), axes=(0, 1), norm="forward").real
        whole = Interaction(torus.coordinates, terms.reshape(torus.count, -1)).up_to(self._near.order)
        near, strengths = self._near.scaled(fluid_share), fluid_share * self._strengths
        return AveragedTerms(near, strengths, whole.scaled(fluid_share), torus)
