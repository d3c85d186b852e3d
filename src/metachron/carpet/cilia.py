"""What an analysis may ask of a model beyond the phases: the cilia's shapes, and the flow that they make."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from metachron.base.arrays import Array
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.state import State
from metachron.geometry.tissue import Tissue

if TYPE_CHECKING:
    from metachron.beat.series import Beat


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The cilia at one `time` in T0, with their `phase_speeds` in ω0 and the `flow` (points, 3) in µm·ω0.

    `in_contact` is None if cilia do not repel each other. `centrelines` takes the number of points along each cilium.
    """

    time: float
    phase_speeds: Array
    flow: Array
    in_contact: Array | None
    centrelines: Callable[[int], Array]


class Cilia(Protocol):
    @property
    def tissue(self) -> Tissue: ...

    @property
    def mechanics(self) -> Mechanics: ...

    @property
    def beat(self) -> "Beat": ...

    @property
    def radius_um(self) -> float: ...

    @property
    def smoothing_um(self) -> float:
        """The length below which the model does not resolve the flow."""

    def speeds(self, phases: Array) -> Array:
        """φ'/ω0 of each cilium, unbent, at this resolution."""

    def centrelines(self, state: State, points: int) -> Array:
        """(N, points, 3) in µm, from base to tip."""

    def states_after(self, state: State, count: int, gap: float) -> Iterator[State]:
        """So many states that lie the `gap` in T0 apart. The first is one cycle after the given state."""

    def visit_cycle(self, state: State, points_um: Array, visit: Callable[[Snapshot], None]) -> float:
        """Call `visit` at each time step of one cycle, with the flow at the points (n, 3). Returns the period in T0.

        The cycle begins one cycle after the given state, and its last step passes its end.
        """
