"""The interfaces between the models and the analyses, which never ask which model they have. Time is in 1/ω0.

A `Model` put on a layout gives a `Coupling`, which gives phase speeds, an `Integrator`, a `WaveSolver` and the `Cilia`.
docs/development.md shows how to add a model.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any, Protocol, runtime_checkable

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array
from metachron.carpet.drive import UNIFORM, Drive, DriveCorrection
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.state import Slots, State
from metachron.carpet.wave import Wave
from metachron.geometry.layout import Layout
from metachron.geometry.sites import LatticeSites

if TYPE_CHECKING:  # these load slowly
    from metachron.carpet.filaments.cilia import Cilia, Snapshot
    from metachron.carpet.filaments.loads import ForceTerm
    from metachron.stokes.surface import Surface

Steps = Annotated[int, Field(ge=16, le=4096, multiple_of=4)]

NO_FORCES = (
    "{} needs the forces along each cilium, but friction tables, Kuramoto models and the averaged model know a cilium "
    "by its phase alone. Use the many-body model (coupling.model: many-body)."
)


class Integrator(Protocol):
    """Carries `capacity` trajectories side by side. A cycle ends when the mean phase has gained 2π."""

    capacity: int
    steps: int

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        """Start trajectories in `slots` from as many `states`, each at its own time."""

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        """Give each phase of a trajectory white noise with ⟨ξ(t) ξ(t')⟩ = 2D δ(t − t'); D is in units of ω0."""

    def advance(self, cycles: int) -> None: ...

    @property
    def states(self) -> State:
        """One for each slot. Phases are continuous in time, less 2π for each cycle done."""

    @property
    def times(self) -> Array:
        """The time of each of the `states`, in T0."""


@runtime_checkable
class Watchable(Protocol):
    """An integrator whose steps find the forces on the fluid anyway."""

    def watch(self, observer: Callable[["Snapshot"], None]) -> None:
        """From now on, show each time step to the observer."""


class WaveSolver(Protocol):
    """The exact waves of the infinite lattice."""

    def wave(self, k: Array) -> Wave: ...

    def spectrum(self, wave: Any) -> Array:
        """ln(multiplier) per cycle for each mode q of the carpet's own cell; entry 0 is the neutral one."""

    def long_waves(self, wave: Any) -> tuple[Array, float]:
        """The tensor D of Re λ ≈ −q·D·q in µm²/T0, and the largest growth per cycle of any q ≠ 0."""

    def pumping(self, wave: Any) -> Array:
        """One cilium's mean flux along x and y in µm³·ω0, and its power in pN·µm·ms·ω0²."""


class Coupling(Protocol):
    """A model together with where its cilia stand."""

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        """φ'/ω0 of each cilium, unbent."""

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Integrator:
        """With `one_trajectory`, one that is fastest for one trajectory. It takes at least `steps` in a cycle."""

    @property
    def waves(self) -> WaveSolver: ...

    @property
    def cilia(self) -> "Cilia":
        """Their shapes and their flow. A model that knows only phases refuses, with the reason."""

    @property
    def sites(self) -> LatticeSites:
        """The lattice on whose points the cilia stand. A model that does not need one refuses."""

    def random_flux(self) -> Array:
        """One cilium's mean flux in µm³·ω0 at independent uniform phases."""


@runtime_checkable
class Model(Protocol):
    """What couples cilia, wherever they stand."""

    def on(self, layout: Layout, mechanics: Mechanics) -> Coupling:
        """Refuses a layout or mechanics that the model cannot describe."""


@dataclass(frozen=True)
class Forcing:
    """What a carpet may have that needs the forces along each cilium. It is false if the carpet has none of it."""

    flow: Flow | None = None
    drive: DriveCorrection | None = None
    forces: tuple["ForceTerm", ...] = ()
    surface: "Surface | None" = None

    def __bool__(self) -> bool:
        return bool(self.names())

    def names(self) -> list[str]:
        names = ("An outside flow", "A calibrated drive", "A force term", "A surface of your own")
        return [name for name, field in zip(names, fields(self), strict=True) if getattr(self, field.name)]


@runtime_checkable
class Forceable(Protocol):
    """A model that knows the forces along each cilium."""

    def forced(self, layout: Layout, mechanics: Mechanics, forcing: Forcing) -> Coupling:
        """As `Model.on`."""


@runtime_checkable
class Timed(Protocol):
    """A model, a beat or a layout that may know from its file how fast the cilia beat."""

    @property
    def frequency_hz(self) -> float | None:
        """That of ω0, or None if it is not known."""


def stated_frequency(*sources: object) -> float | None:
    """That of the first source that knows one."""
    return next((one.frequency_hz for one in sources if isinstance(one, Timed) and one.frequency_hz), None)


@runtime_checkable
class Refinable(Protocol):
    """A model whose results depend on a resolution in space, which a run checks."""

    def refined(self) -> Model:
        """The same model at twice that resolution."""
