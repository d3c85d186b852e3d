"""The limits of the many-body model's settings."""

from typing import Annotated, Literal

from pydantic import Field

from metachron.base.values import Positive

MAX_CILIA = 512**2
TOLERANCE = 0.01

Tolerance = Annotated[float, Field(ge=1e-4, le=0.1)]
Smoothing = Literal["auto"] | Positive
