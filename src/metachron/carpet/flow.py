"""A flow that is applied from outside."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array
from metachron.base.values import Finite, check_fields
from metachron.errors import InputError

Strength = Annotated[Finite, Field(ge=-1e6, le=1e6)]
Elevation = Annotated[Finite, Field(ge=-90, le=90)]
ForcingFrequency = Annotated[Finite, Field(ge=0, le=1e6)]

FASTEST = 10  # an oscillation, in beat frequencies, that the time steps are made to follow


@dataclass(frozen=True, kw_only=True)
class Flow:
    """A shear of the rate `shear_per_s` over a wall, or a uniform stream of `speed_um_per_s` where there is none.

    It runs towards `direction_deg`, anticlockwise from +x as for a tissue's strokes. A stream may also rise by
    `elevation_deg` towards +z, so −90 runs from a sphere's front to its rear. The flow varies as cos(2πft) at the
    frequency f = `frequency_hz`, with t = 0 at the start of a run. A frequency of 0 is a steady flow.
    """

    shear_per_s: Strength | None = None
    speed_um_per_s: Strength | None = None
    direction_deg: Finite = 90.0
    frequency_hz: ForcingFrequency = 0.0
    elevation_deg: Elevation = 0.0

    def __post_init__(self) -> None:
        check_fields(self, "flow")
        if (self.shear_per_s is None) == (self.speed_um_per_s is None):
            raise InputError("flow: give either shear_per_s, over a wall, or speed_um_per_s, where there is no wall.")
        if self.shear_per_s is not None and self.elevation_deg:
            raise InputError("flow.elevation_deg: a shear runs along the wall, and cannot rise from it. Remove it.")

    @property
    def key(self) -> str:
        """The name of the argument that gives its strength."""
        return "speed_um_per_s" if self.shear_per_s is None else "shear_per_s"

    @property
    def amplitude(self) -> float:
        return getattr(self, self.key)

    @property
    def direction(self) -> Array:
        turn, rise = np.radians([self.direction_deg, self.elevation_deg])
        return np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])

    def require_possible(self, allowed_key: str | None, surface: str, beat_hz: float) -> None:
        """Near a `surface` that allows the flow whose strength has the `allowed_key`."""
        if allowed_key is None:
            raise InputError(f"flow.{self.key}: {surface} takes no outside flow. Remove it, or set outside_flow_key.")
        if self.key != allowed_key:
            raise InputError(
                f"flow.{self.key}: a wall takes a shear, and a sphere or open fluid a uniform stream. With "
                f"{surface}, give flow.{allowed_key} in its place."
            )
        if self.frequency_hz > FASTEST * beat_hz:
            raise InputError(
                f"flow.frequency_hz: it is over {FASTEST} times the beat frequency of {beat_hz:g} Hz. Lower it."
            )

    def scaled(self, factor: float) -> "Flow":
        changes: dict[str, Any] = {self.key: factor * self.amplitude}
        return replace(self, **changes)

    def strength(self, time: float, beat_hz: float) -> Array:
        """The shear rate or the velocity as a vector, in units of ω0, at a `time` in T0."""
        oscillation = np.cos(2 * np.pi * time * self.frequency_hz / beat_hz)
        return self.amplitude / (2 * np.pi * beat_hz) * oscillation * self.direction

    def displacement_um(self, times_s: Array) -> Array:
        """How far a stream has carried the fluid at these times, (times, 3)."""
        return np.outer(self.amplitude * times_s * np.sinc(2 * self.frequency_hz * times_s), self.direction)
