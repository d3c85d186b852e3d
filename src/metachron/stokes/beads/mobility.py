"""The interface of bead hydrodynamics: place the beads, and get an operator from their forces to their flows."""

from typing import Protocol

from metachron.base.arrays import Array
from metachron.stokes.beads.islands import Islands, find_islands
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.region import Region
from metachron.stokes.beads.split import cheapest_split


class Operator(Protocol):
    """The mobility M of beads at fixed places, in water. Forces and flows are float32 (beads, 3)."""

    def flows(self, forces: Array) -> Array:
        """M f."""

    def rough_flows(self, forces: Array) -> Array:
        """The same to about 1 %, and several times faster once `flows` has been called: for small corrections."""


class Mobility(Protocol):
    def at(self, points_um: Array, spent: Operator | None = None) -> Operator:
        """With the beads at `points_um` (beads, 3), cilium by cilium.

        An earlier operator that is no longer needed may be given as `spent`, and its memory is used again.
        """


def above_wall(region: Region, tolerance: float) -> Mobility:
    """The cheapest mobility above the flat wall that gives phase speeds to the `tolerance`."""
    islands = find_islands(region, tolerance)
    return Patch(region, cheapest_split(region, tolerance)) if islands is None else Islands(region, islands, tolerance)
