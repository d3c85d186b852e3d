"""The options of reading, fitting and editing a beat."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from metachron.base.values import Finite

LIFT_UM, RADIUS_UM = 0.25, 0.125  # the base's height above the wall and the cilium's radius, unless the mesh differs
AS_TRACED = "For a flagellum that reaches behind its base, on a sphere or a body, set beat.upright: false."

Amplitude = Annotated[float, Field(ge=0.01, le=3)]
Sideways = Annotated[float, Field(ge=-3, le=3)]
Lean = Annotated[float, Field(ge=-90, le=90)]
EffectiveShare = Annotated[float, Field(ge=0.15, le=0.85)]
PointOrder = Literal["auto", "base_first", "tip_first"]
YAxis = Literal["auto", "up", "down"]
WallAngle = Literal["auto"] | Finite
Likelihood = Annotated[float, Field(ge=0, le=1)]
Rows = Literal["auto", "frames", "points"]
AngleUnit = Literal["auto", "rad", "deg"]
MatrixKind = Literal["auto", "angles"]
Axes = Annotated[list[Literal["x", "y", "z", "-x", "-y", "-z"]], Field(min_length=3, max_length=3)]


@dataclass(frozen=True)
class ReadOptions:
    """What a file of traces may leave open. These are the config keys of the same names under `beat`."""

    columns: Sequence[str] | None = None
    cilium: str | None = None
    min_likelihood: float = 0.5
    rows: Rows = "auto"
    angle_unit: AngleUnit = "auto"
    matrix: MatrixKind = "auto"
    upright: bool = True
