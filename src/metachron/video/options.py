"""The limits of a video's settings."""

from typing import Annotated, Literal

from pydantic import Field

FrameRate = Annotated[float, Field(ge=1, le=1e6)]
PixelSize = Annotated[float, Field(ge=1e-3, le=100)]
Channel = Annotated[int, Field(ge=1)] | str
Band = Annotated[list[Annotated[float, Field(gt=0, le=1e6)]], Field(min_length=2, max_length=2)]
Series = Annotated[int, Field(ge=1)]
Axes = Literal["auto", "tyx", "txy", "yxt", "xyt"]
Hyphen = Literal["auto", "minus", "separator"]
_Pixel = Annotated[float, Field(ge=-1e6, le=1e6)]
Points = Annotated[
    list[Annotated[list[_Pixel], Field(min_length=2, max_length=2)]], Field(min_length=2, max_length=10_000)
]
View = Literal["auto", "top", "side"]
Drift = Literal["auto", "sample", "debris"]
Readout = Annotated[float, Field(ge=0, le=1000)]
Share = Annotated[float, Field(ge=0, le=1)]
FilmView = Literal["top", "side"]
