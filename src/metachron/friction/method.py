"""How the friction is computed."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from metachron.base.values import Positive, check_fields
from metachron.mesh.tube import TubeMesh

Wall = Literal["exact", "disk"]
Background = Literal["ring", "none"]
Phases = Annotated[int, Field(ge=8, multiple_of=4)]
Neighbours = Literal["auto"] | Annotated[list[list[int]], Field(min_length=1)]


@dataclass(frozen=True)
class Method:
    """The config's `mesh` block and the numerical keys of its `friction` block."""

    mesh: TubeMesh = field(default_factory=TubeMesh)
    wall: Wall = "exact"
    wall_refinement: Positive = 1.0
    background: Background = "ring"
    phases: Phases = 20
    quadrature: Annotated[int, Field(ge=3)] = 4
    tolerance: Positive = 1e-3

    def __post_init__(self) -> None:
        check_fields(self, "friction")
