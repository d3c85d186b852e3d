"""The limits of a video's settings."""

from typing import Annotated

from pydantic import Field

FrameRate = Annotated[float, Field(ge=1, le=1e6)]
PixelSize = Annotated[float, Field(ge=1e-3, le=100)]
Channel = Annotated[int, Field(ge=1)] | str
Band = Annotated[list[Annotated[float, Field(gt=0, le=1e6)]], Field(min_length=2, max_length=2)]
