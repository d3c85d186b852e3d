"""One cilium at one phase, reduced to its linear response to a smooth ambient flow: a generalised resistance matrix.

The flow from other bodies is smooth over a cilium, so it is expanded in Chebyshev polynomials along it times 1, ξ, η,
ξ² − η², 2ξη across it. Let P be the integrals of these functions over the faces, A the cilium's own single-layer matrix
and w its surface velocity per unit φ'. The response is then [w P]ᵀ A⁻¹ [w P].
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from metachron.base.arrays import Array
from metachron.beat.series import polynomials
from metachron.mesh.tube import Tube
from metachron.stokes.layer import Factorised
from metachron.stokes.quadrature import DEFAULT_ORDER, gauss_rule


class Rank(NamedTuple):
    """Interpolation nodes along a cilium and around it (1: on the centreline; 3 or 5: on the surface)."""

    along: int
    around: int

    @property
    def size(self) -> int:
        return 3 * self.along * self.around


FULL_RANK = Rank(40, 5)


def _functions(local: Array, rank: Rank) -> Array:
    s, xi, eta = np.moveaxis(local, -1, 0)
    across = np.stack([np.ones_like(xi), xi, eta, xi**2 - eta**2, 2 * xi * eta], axis=-1)[..., : rank.around]
    return (polynomials(s, rank.along)[..., None] * across[..., None, :]).reshape(*s.shape, -1)


@cache
def _interpolation(rank: Rank) -> tuple[Array, Array, Array]:
    """Local coordinates of the nodes, the functions kept, and the matrix from node values to their coefficients."""
    along, j = np.divmod(np.arange(rank.along * rank.around), rank.around)
    spoke = np.exp(2j * np.pi * j / rank.around) * (rank.around > 1)
    local = np.column_stack([(1 + chebyshev.chebpts1(rank.along)[along]) / 2, spoke.real, spoke.imag])
    kept = (3 * (along * FULL_RANK.around + j)[:, None] + np.arange(3)).ravel()
    return local, kept, np.kron(np.linalg.inv(_functions(local, rank)), np.eye(3))


@dataclass(frozen=True, eq=False)
class Cilium:
    """In an ambient flow U at its `nodes`, a cilium with phase speed φ' exerts the node forces
    F = unit_force·φ' − resistance·U and feels the generalised friction P = own·φ' − unit_force·U.
    """

    nodes: Array
    own: float
    unit_force: Array
    resistance: Array

    def at(self, base_um: Array) -> "Cilium":
        return replace(self, nodes=self.nodes + np.append(base_um, 0))


@dataclass(frozen=True, eq=False)
class Response:
    """A tube and its matrix [w P]ᵀ A⁻¹ [w P] at full rank. It depends on no lattice."""

    tube: Tube
    matrix: Array

    def reduced(self, rank: Rank) -> Cilium:
        local, kept, inverse = _interpolation(rank)
        resistance = inverse.T @ self.matrix[1:, 1:][np.ix_(kept, kept)] @ inverse
        return Cilium(self.tube.points(local), float(self.matrix[0, 0]), self.matrix[0, 1:][kept] @ inverse, resistance)


def solve_response(tube: Tube, wall: bool, order: int = DEFAULT_ORDER) -> Response:
    """The boundary-element solve on one tube; `wall` takes the exact wall into its own matrix."""
    surface, (u, v, weights) = tube.surface, gauss_rule(6).T
    local = np.column_stack([1 - u - v, u, v]) @ tube.local[surface.faces]
    moments = surface.areas[:, None] * (weights @ _functions(local, FULL_RANK))
    loads = np.column_stack([surface.integrate(tube.velocities).ravel(), np.kron(moments, np.eye(3))])
    half = Factorised([surface], wall, order).half_solve(loads)
    return Response(tube, half.T @ half)
