"""The two wall models, each as the mobility between the nodes of cilia."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.mesh.triangles import TriangleMesh
from metachron.stokes.cilium import Cilium
from metachron.stokes.kernels import mobility
from metachron.stokes.layer import Factorised, potential
from metachron.stokes.quadrature import DEFAULT_ORDER


class Disk:
    """A meshed no-slip wall, factorised once. Eliminating its tractions leaves the Schur complement G − Cᵀ A⁻¹ C as the
    mobility.
    """

    def __init__(self, surface: TriangleMesh, order: int = DEFAULT_ORDER) -> None:
        self.surface, self._operator = surface, Factorised([surface], wall=False, order=order)

    def reflection(self, nodes: Array) -> Array:
        return self._operator.half_solve(potential(nodes, self.surface, wall=False).T)


@dataclass(frozen=True, eq=False)
class Group:
    """Cilia of one rank above a disk, or above the exact wall if `disk` is None."""

    cilia: Sequence[Cilium]
    disk: Disk | None = None

    @cached_property
    def nodes(self) -> Array:
        return np.vstack([cilium.nodes for cilium in self.cilia])

    @cached_property
    def blocks(self) -> list[slice]:
        size = len(self.cilia[0].unit_force)
        return [slice(n * size, (n + 1) * size) for n in range(len(self.cilia))]

    @cached_property
    def _reflection(self) -> Array:
        return np.zeros((0, self.nodes.size)) if self.disk is None else self.disk.reflection(self.nodes)

    def mobility(self, sources: "Group") -> Array:
        """The flow at these nodes per force at the nodes of `sources`, less what a cilium's own matrix holds."""
        matrix = mobility(self.nodes, sources.nodes, wall=self.disk is None)
        if sources is self:
            for block in self.blocks:
                matrix[block, block] = 0
        if self.disk is not None:
            matrix -= self._reflection.T @ sources._reflection
        return matrix

    @cached_property
    def reflections(self) -> Array:
        """The diagonal blocks of `mobility(self)`: each cilium's own flow, returned by the disk."""
        return np.array([-self._reflection[:, block].T @ self._reflection[:, block] for block in self.blocks])

    @property
    def flux_weights(self) -> Array:
        """(nodes · 3, 2): takes node forces to the flux Q = (πμ)⁻¹ ∫ f z dS along x and y."""
        return np.kron(self.nodes[:, 2:], np.eye(3, 2)) / np.pi
