"""The arrangements that are solved: one cilium or a pair, among resting neighbours, on a wall."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.friction.method import Method
from metachron.geometry.bravais import Bravais
from metachron.mesh.disk import disk_mesh
from metachron.stokes.cilium import Cilium
from metachron.stokes.many import pair_friction, screen
from metachron.stokes.walls import Disk, Group

RESTING_PHASES = 4  # 0, π/2, π, 3π/2
PROBE_PHASES = (0.4 * np.pi, 1.4 * np.pi)  # for spot checks: one in each stroke


def ring(lattice: Bravais, sites: Array) -> Array:
    """Integer coordinates of every nearest neighbour of the sites, other than the sites."""
    around = (sites[:, None] + np.vstack([lattice.nearest, -lattice.nearest])).reshape(-1, lattice.dimension)
    return np.unique(around[~np.all(around[:, None] == sites, axis=-1).any(axis=1)], axis=0)


@dataclass(frozen=True)
class Scene:
    """Bases in µm of the moving and the resting cilia, and the meshed wall if there is one."""

    moving: Array
    resting: Array
    disk: Disk | None

    @classmethod
    def of(cls, lattice: Bravais, method: Method, *offsets: Array) -> "Scene":
        """A cilium at the origin, and one at the integer offset if that is given."""
        sites = np.array([np.zeros(lattice.dimension, dtype=int), *offsets])
        moving = sites @ lattice.vectors
        resting = ring(lattice, sites) @ lattice.vectors if method.background == "ring" else np.empty((0, 2))
        if method.wall == "exact":
            return cls(moving, resting, None)
        return cls(moving, resting, Disk(disk_mesh(moving, resting, method.wall_refinement), method.quadrature))

    def _site(self, index: int, shapes: Sequence[Cilium]) -> Group:
        return Group([cilium.at(self.moving[index]) for cilium in shapes], self.disk)

    def _backgrounds(self, poses: Sequence[Cilium]) -> list[Group | None]:
        if not len(self.resting):
            return [None]
        return [Group([pose.at(base) for base in self.resting], self.disk) for pose in poses]

    def solve_own(self, shapes: Sequence[Cilium], poses: Sequence[Cilium]) -> tuple[Array, Array]:
        """Γii[background, phase] and flux[background, axis, phase], with the resting cilia in each of `poses`."""
        site = self._site(0, shapes)
        solved = [screen([site], resting)[0] for resting in self._backgrounds(poses)]
        return np.array([one.own for one in solved]), np.array([one.own_flux for one in solved])

    def solve_pair(self, shapes: Sequence[Cilium], poses: Sequence[Cilium] = ()) -> tuple[Array, Array]:
        """See `pair_friction`."""
        return pair_friction(self._site(0, shapes), self._site(1, shapes), self._backgrounds(poses))


def shown_offset(lattice: Bravais) -> Array:
    """The nearest neighbour that figures and checks single out: the most downstream one, the paper's ψ = π/3."""
    steps = np.round(lattice.nearest @ lattice.vectors, 6)
    return lattice.nearest[np.lexsort(steps.T)[-1]]
