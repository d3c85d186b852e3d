"""A cilium's length and frequency: their defaults, the values that real cilia have, and when two values differ."""

import warnings
from dataclasses import dataclass

from metachron.errors import ScaleWarning

_SAME = 0.01  # a value within this fraction of a file's is that value, rounded
_DIGITS = 4  # of a measured value: more than a trace resolves, and too few for a machine's rounding to show
_IMPOSSIBLE = 100  # the factor beyond the usual range at which a value can only be a slip of the unit


def differ(given: float, stated: float) -> bool:
    return abs(given / stated - 1) > _SAME


def rounded(measured: float) -> float:
    return float(f"{measured:.{_DIGITS}g}")


@dataclass(frozen=True)
class Scale:
    """A quantity with its config `key`. Nearly all cilia and flagella lie between `lowest` and `highest`."""

    name: str
    key: str
    unit: str
    default: float
    lowest: float
    highest: float

    def words(self, value: float) -> str:
        return f"a {self.name} of {value:.4g} {self.unit}"

    def is_possible(self, value: float) -> bool:
        return self.lowest / _IMPOSSIBLE <= value <= self.highest * _IMPOSSIBLE

    def doubt(self, stated: float) -> str | None:
        """What to say of a value that a file states, if it is implausible."""
        if self.lowest <= stated <= self.highest:
            return None
        verdict = "" if self.is_possible(stated) else ", so it was not used"
        return (
            f"it gives {self.words(stated)}, but that of most cilia is {self.lowest:g} to {self.highest:g} "
            f"{self.unit}{verdict}. Check the units that the file names, or set {self.key}."
        )

    def warn_if_overridden(self, argument: str, given: float, stated: float | None, source: object) -> None:
        if stated is not None and differ(given, stated):
            warnings.warn(
                f"{argument}: {given:g} {self.unit} is used, although {source} gives {self.words(stated)}. To use "
                "that, leave the argument out.",
                ScaleWarning,
                stacklevel=3,
            )


LENGTH = Scale("length", "beat.length_um", "µm", default=10.0, lowest=1, highest=100)
FREQUENCY = Scale("frequency", "beat.frequency_hz", "Hz", default=32.0, lowest=0.5, highest=200)
