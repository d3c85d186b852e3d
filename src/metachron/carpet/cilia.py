"""What an analysis may ask of a model beyond the phases: the cilia's shapes, and the flow that they make."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from metachron.base.arrays import Array
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.state import State
from metachron.geometry.layout import Placement

if TYPE_CHECKING:
    from metachron.beat.series import Beat
    from metachron.carpet.model import WatchedIntegrator
    from metachron.stokes.surface import Surface

# From a time in T0 to the factor (N,) on the outside flow at each cilium, which then replaces its cos(2πft).
Oscillation = Callable[[float], Array]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The cilia in one `state`, and what they do to the fluid. Units are µm, ω0 and the fluid's viscosity μ.

    The cilia exert the `forces` at the `points`, both (beads, 3), and give the `power` to the fluid. `extra_drag`
    (N, coordinates) is the drag on each coordinate less that on an isolated cilium at unit speed, in units of its Γii.
    `body_load` holds the force and the torque with which they push a body, and `body_velocity` its velocity and
    angular velocity in its own axes. `outside_flow` is u∞ at the points, if there is one. A cilium is `out_of_range`
    if it is curled or has passed through the surface, where the model does not hold.
    """

    state: State
    phase_speeds: Array
    points: Array
    forces: Array
    power: float
    extra_drag: Array
    body_load: Array
    body_velocity: Array
    outside_flow: Array | None
    out_of_range: Array


class Cilia(Protocol):
    @property
    def placement(self) -> Placement: ...

    @property
    def surface(self) -> "Surface": ...

    @property
    def mechanics(self) -> Mechanics: ...

    @property
    def flow(self) -> Flow | None: ...

    @property
    def beat(self) -> "Beat": ...

    @property
    def radius_um(self) -> float: ...

    @property
    def smoothing_um(self) -> float:
        """The length below which the model does not resolve the flow."""

    @property
    def tolerance(self) -> float: ...

    @property
    def steps(self) -> int:
        """The fewest time steps in a cycle."""

    def speeds(self, phases: Array) -> Array:
        """φ'/ω0 of each cilium, unbent, at this resolution."""

    def centrelines(self, state: State, points: int) -> Array:
        """(N, points, 3) in µm, from base to tip."""

    def in_contact(self, state: State) -> Array | None:
        """Which cilia are being repelled. None if cilia do not repel each other."""

    def outside_flow(self, points_um: Array, time: float) -> Array | None:
        """u∞ at the points (n, 3), at a `time` in T0."""

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> "WatchedIntegrator": ...

    def states_after(self, state: State, count: int, gap: float) -> Iterator[State]:
        """So many states that lie the `gap` in T0 apart. The first is one cycle after the given state."""

    def free_course(self, state: State, times: Iterable[float], steps: int | None = None) -> Iterator[Snapshot]:
        """The cilia as they beat on from the state, at rising `times` in T0 after it."""

    def imposed_course(
        self, states: Iterable[State], phase_speeds: Array, oscillation: Oscillation | None = None
    ) -> Iterator[Snapshot]:
        """The cilia as they are moved through the states, in rising time and at these speeds."""

    def drag_in(self, now: Snapshot) -> Snapshot:
        """The same cilia held still in the same outside flow. The rest of their forces is due to their motion."""

    def flow_sampler(self, tolerance: float) -> Callable[[Array, Snapshot], Array]:
        """A function that gives the flow at points (n, 3) in µm·ω0, relative to the surface."""
