"""A short-range repulsion between cilia, and from the wall.

Every two pieces of different centrelines, a distance r apart, repel each other in proportion to range − r. That is
summed over points at most half the range apart, so it does not depend on the beads. Forces are in ω0·µm²·mPa·s.
"""

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.filaments.clearance import traced_heights
from metachron.carpet.filaments.contact_kernel import on_coordinates, repel
from metachron.carpet.filaments.loads import Loads
from metachron.carpet.filaments.shape import Beads, Kinds
from metachron.stokes.beads.neighbours import Neighbours
from metachron.stokes.surface import Surface

# The most that two cilia at right angles can push each other, over the force at the tip that equals the mean drive.
FIRMNESS = 1.0
_PEAK = 4 * np.pi / 27  # of that force, in range³ times the strength


class Contact:
    """A `loads.ForceTerm`: a penalty force with linear springs."""

    def __init__(self, kinds: Kinds, surface: Surface, range_um: float, efficiency: float) -> None:
        filament = kinds.filaments[0]
        length = float(kinds.lengths_um.max())  # shorter cilia have as many points, and so are somewhat firmer
        self.range_um, self._surface, self._capacity = range_um, surface, 8
        self._shifts = surface.periodic_images(range_um).astype(np.float32)

        count = max(filament.beads, int(np.ceil(2 * length / range_um)))
        places = (np.arange(count) + 0.5) / count * filament.beads - 0.5
        self._below = np.clip(np.floor(places), 0, filament.beads - 2).astype(int)
        self._shares = places - self._below
        self._from_beads = np.zeros((count, filament.beads))
        self._from_beads[np.arange(count), self._below] = 1 - self._shares
        self._from_beads[np.arange(count), self._below + 1] = self._shares

        most = FIRMNESS * np.mean([one.mean_friction / one.beat.length_um for one in kinds.filaments]) / efficiency
        self._spring = most / (_PEAK * range_um**3) * (length / count) ** 2
        self._wall_spring = most / (range_um / 2) * (length / count) / range_um
        # The surface leaves the traced beat alone, however low that passes.
        self._floors = np.minimum(traced_heights(kinds, surface, self._from_beads), range_um / 2)

    def on_points(self, beads: Beads) -> tuple[Array, Array]:
        """The force (N, points, 3) on each point of each cilium, and the stiffness (N, points, 3, 3) behind it."""
        points = (self._from_beads @ beads.points).reshape(-1, 3)
        near = Neighbours(self._surface.centred(points), self._shifts, self.range_um, 0.0, self._capacity)
        self._capacity, points_per_cilium = near.capacity, len(self._below)
        forces = np.zeros((len(beads.points), points_per_cilium, 3), np.float32)
        stiffnesses = np.zeros((*forces.shape, 3), np.float32)
        repel(
            near.points, near.order, near.tiles, near.counts, self._shifts, points_per_cilium, self.range_um,
            self._spring, forces.reshape(-1, 3), stiffnesses.reshape(-1, 3, 3),
        )  # fmt: skip

        heights, normals = self._surface.distance_and_normal(points.reshape(-1, points_per_cilium, 3))
        depths = self._floors - heights
        cilium, point = np.nonzero(depths > 0)
        normal = normals[cilium, point]
        forces[cilium, point] += self._wall_spring * depths[cilium, point, None] * normal
        stiffnesses[cilium, point] += self._wall_spring * normal[:, :, None] * normal[:, None]
        return forces, stiffnesses

    def apply(self, loads: Loads) -> None:
        """At q, and to first order beyond, by each cilium's stiffness while all others stand still."""
        force, stiffness = np.zeros_like(loads.force), np.zeros_like(loads.friction)
        on_coordinates(loads.beads.motions, self._below, self._shares, *self.on_points(loads.beads), force, stiffness)
        loads.force += force - np.einsum("nab,nb->na", stiffness, loads.step.anchor - loads.q)
        loads.friction += loads.step.weight * stiffness
