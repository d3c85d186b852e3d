"""The limits of the many-body model's settings, and the choice between its two solvers."""

from typing import Annotated, Literal

from pydantic import Field

from metachron.base.values import Positive
from metachron.beat.series import Beat
from metachron.carpet.mechanics import Mechanics
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import Layout
from metachron.mesh.tube import TubeMesh

MAX_CILIA = 512**2
TOLERANCE = 0.01

Tolerance = Annotated[float, Field(ge=1e-4, le=0.1)]
Smoothing = Literal["auto"] | Positive


def is_dilute(beat: Beat, mesh: TubeMesh, layout: Layout, mechanics: Mechanics, is_forced: bool) -> bool:
    """Whether the dilute solver serves, which has exact waves. Otherwise each cilium is a chain of beads.

    `is_forced` says that something needs the forces along each cilium, such as an outside flow.
    """
    from metachron.mesh.contact import can_touch  # which loads slowly

    if is_forced or mechanics.bends or not isinstance(layout, Lattice):
        return False
    layout.require_wall()
    return not can_touch(beat, mesh, layout)
