"""The limits on a body's settings."""

from typing import Annotated

from pydantic import Field

from metachron.base.values import Finite, Positive
from metachron.geometry.globe import MAX_CILIA, Latitudes

SemiAxes = Annotated[list[Positive], Field(min_length=3, max_length=3)]
Vector = Annotated[list[Finite], Field(min_length=3, max_length=3)]
Outline = Annotated[
    list[Annotated[list[Finite], Field(min_length=2, max_length=2)]], Field(min_length=3, max_length=10**5)
]
Points = Annotated[list[Vector], Field(min_length=1, max_length=MAX_CILIA)]
Bands = Latitudes | Annotated[list[Latitudes], Field(min_length=1, max_length=100)]
RowCount = Annotated[int, Field(ge=1, le=1000)]
Resolution = Annotated[float, Field(ge=0.5, le=3)]
