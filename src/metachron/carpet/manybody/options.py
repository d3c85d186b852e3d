"""The limits of the many-body model's settings."""

from typing import Annotated

from pydantic import Field

MAX_CILIA = 512**2
TOLERANCE = 0.01

Tolerance = Annotated[float, Field(ge=1e-4, le=0.1)]
