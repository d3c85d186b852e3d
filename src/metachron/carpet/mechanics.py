"""What a cilium is made of: friction within it, its stiffness, and contact with others."""

import math
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field

from metachron.base.scales import FREQUENCY
from metachron.base.values import Positive, check_fields
from metachron.errors import InputError

Efficiency = Annotated[float, Field(ge=0.01, le=1)]
Stiffness = Annotated[float, Field(gt=0, le=1e12)]
Viscosity = Annotated[float, Field(ge=0.1, le=1000)]
Relaxation = Annotated[float, Field(ge=0.02, le=5)]
Modes = Annotated[int, Field(ge=1, le=4)]

# A cilium whose bends have a larger norm is curled, and a few modes about its traced beat no longer describe it.
CURLED_RAD = 2.0
OUT_OF_RANGE = (
    f"cilia bent by over {CURLED_RAD:g} rad or through the surface, and the model does not hold there. Raise "
    "mechanics.stiffness_pn_um2 or coupling.steps, lower the load on them, or set mechanics.contact_um."
)
BendLimit = Annotated[float, Field(ge=0.5, le=CURLED_RAD)]

USUAL_STIFFNESS_PN_UM2 = 840.0  # that which is usually taken for a flagellum
# The efficiencies at which flagella of that stiffness lock as measured: two Volvox cells to each other, and
# Chlamydomonas to a stream. Both are calibrations, which the target `experiments` repeats.
VOLVOX_EFFICIENCY, CHLAMYDOMONAS_EFFICIENCY = 0.86, 0.4
_ALIKE = 0.05  # a check that changed both values by a smaller share would only repeat the run


class _Unset(float):
    """A frequency that the caller has not chosen, and that a carpet may therefore replace."""


_DEFAULT_HZ = _Unset(FREQUENCY.default)


@dataclass(frozen=True, kw_only=True)
class Mechanics:
    """The defaults are the paper's cilium: rigid, in water, and with no friction but the fluid's.

    `efficiency` η is the share of an isolated cilium's power that goes into water; the rest is lost within it. Its
    drive is set so that in water it follows the traced beat at `frequency_hz`, whatever the `viscosity_mpa_s` of the
    run. With a bending stiffness it has so many `modes` in each of two planes. Friction within the cilium lets a bend
    relax no faster than in the time `bend_relaxation`, in 1/ω0, whose default is an assumption. So is
    `bend_limit_rad`, the bend beyond which a cilium's own drive does not bend it. Cilia repel each other within
    `contact_um`.

    If `frequency_hz` is not given, a `Carpet` takes that of its layout's table, or else that of its beat, or else 32.
    """

    efficiency: Efficiency = 1.0
    stiffness_pn_um2: Stiffness | None = None
    contact_um: Positive | None = None
    viscosity_mpa_s: Viscosity = 1.0
    frequency_hz: Positive = _DEFAULT_HZ
    modes: Modes = 2
    bend_relaxation: Relaxation = 0.16
    bend_limit_rad: BendLimit = 1.5
    # The very object in frequency_hz while that is unset, and otherwise None. `replace` hands on both fields, so the
    # frequency stays unset through it, but not when it is given anew, even with the same value.
    _unset_hz: float | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        is_unset = isinstance(self.frequency_hz, _Unset) or self.frequency_hz is self._unset_hz
        check_fields(self, "mechanics")
        object.__setattr__(self, "frequency_hz", float(self.frequency_hz))
        object.__setattr__(self, "_unset_hz", self.frequency_hz if is_unset else None)
        if self.bends and self.efficiency == 1:
            raise InputError(
                "mechanics.stiffness_pn_um2: at an efficiency of 1 nothing holds the phase back while a bend stands in "
                "for it, so the phase runs away. Set mechanics.efficiency below 1."
            )
        if self.contact_um is not None and not self.bends:
            raise InputError(
                "mechanics.contact_um: rigid cilia cannot give way to each other. Set mechanics.stiffness_pn_um2 too."
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling makes two floats of one."""
        vars(self).update(state, _unset_hz=state["frequency_hz"] if state.get("_unset_hz") else None)

    @property
    def sets_frequency(self) -> bool:
        """Whether the caller gave `frequency_hz`."""
        return self._unset_hz is None

    def unless_set(self, frequency_hz: float) -> "Mechanics":
        """At this frequency, unless the caller gave one. It still counts as not given."""
        return self if self.sets_frequency else replace(self, frequency_hz=_Unset(frequency_hz))

    @property
    def bends(self) -> bool:
        return self.stiffness_pn_um2 is not None

    @property
    def mode_count(self) -> int:
        """Of both planes together, and 0 for a rigid cilium."""
        return 2 * self.modes if self.bends else 0

    @property
    def small_bend_rad(self) -> float:
        """Up to this bend the drive is that of the traced beat. From here to `bend_limit_rad` it fades."""
        return self.bend_limit_rad / 2

    @property
    def is_papers(self) -> bool:
        return self.efficiency == 1 and self.viscosity_mpa_s == 1

    @property
    def omega0(self) -> float:
        """In rad/ms."""
        return 2e-3 * math.pi * self.frequency_hz

    @property
    def inner_friction(self) -> float:
        """That of the phase, over the isolated cilium's friction in water."""
        return (1 - self.efficiency) / self.efficiency

    @property
    def lone_period(self) -> float:
        """ημ + 1 − η, in T0, of a rigid cilium."""
        return self.efficiency * self.viscosity_mpa_s + 1 - self.efficiency

    @property
    def fluid_share(self) -> float:
        """The fluid's share in a rigid cilium's friction, by which weak coupling shrinks."""
        return self.efficiency * self.viscosity_mpa_s / self.lone_period

    def with_other_bending(self, efficiency: float) -> "Mechanics":
        """Cilia that bend, at this efficiency. If these are nearly such cilia, the paper's rigid ones."""
        calibrated = replace(self, efficiency=efficiency, stiffness_pn_um2=USUAL_STIFFNESS_PN_UM2)
        own, other = ((one.efficiency, one.stiffness_pn_um2 or 0) for one in (self, calibrated))
        if not all(math.isclose(*pair, rel_tol=_ALIKE) for pair in zip(own, other, strict=True)):
            return calibrated
        return replace(self, efficiency=1.0, stiffness_pn_um2=None, contact_um=None)

    def require_rigid(self, model: str) -> None:
        if self.bends:
            raise InputError(
                f"mechanics.stiffness_pn_um2: {model} know a cilium by its phase alone, so it cannot bend. Use the "
                "many-body model, or remove the key."
            )
