"""How the friction is computed."""

from dataclasses import dataclass, field

from metachron.mesh.tube import TubeMesh


@dataclass(frozen=True)
class Method:
    """The config's `mesh` block and the numerical keys of its `friction` block."""

    mesh: TubeMesh = field(default_factory=TubeMesh)
    wall: str = "exact"
    wall_refinement: float = 1.0
    background: str = "ring"
    phases: int = 20
    quadrature: int = 4
    tolerance: float = 1e-3
