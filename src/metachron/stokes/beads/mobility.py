"""The interface of bead hydrodynamics: place the beads, and get an operator from their forces to their flows."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from metachron.base.arrays import Array


@dataclass(frozen=True, eq=False)
class Chains:
    """Each cilium is a chain of so many `beads` of one radius, and is `length_um` long. In its own frame the beads
    stay within the box whose lowest and highest corner are the rows of `swept_um`."""

    beads: int
    radius_um: float
    swept_um: Array
    length_um: float


class Operator(Protocol):
    """The mobility M of beads at fixed places, in water. Forces and flows are float32 (beads, 3)."""

    def flows(self, forces: Array) -> Array:
        """M f."""

    def approximate_flows(self, forces: Array) -> Array:
        """The same to about 1 %, and several times faster once `flows` has been called: for small corrections."""


class Mobility(Protocol):
    def at(self, points_um: Array, reuse_buffers_of: Operator | None = None) -> Operator:
        """With the beads at `points_um` (beads, 3), cilium by cilium.

        An earlier operator that is no longer needed may be given as `reuse_buffers_of`, and its memory is used again.
        """


@runtime_checkable
class WithOwnPowers(Protocol):
    """A mobility in which cilia of one kind differ a little even when each is isolated."""

    def own_powers(self, points_um: Array, forces: Array) -> Array:
        """f·M f for each cilium by itself on the held surface, from its beads' places and forces (N, beads, 3)."""


class FlowSampler(Protocol):
    def __call__(self, points_um: Array, bead_points_um: Array, forces: Array) -> Array:
        """The flow (points, 3) at points in the fluid, from `forces` on beads at `bead_points_um`, both (beads, 3).

        It is the mean over a sphere of the beads' radius, so it stays finite within a cilium.
        """
