"""The values that the options of a fit may take."""

from typing import Literal

from metachron.base.values import Finite

PointOrder = Literal["auto", "base_first", "tip_first"]
YAxis = Literal["auto", "up", "down"]
WallAngle = Literal["auto"] | Finite
