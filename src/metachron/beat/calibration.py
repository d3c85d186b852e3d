"""What a file of shapes says of their size and their speed, and the length and the frequency that follow."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

from metachron.base.scales import FREQUENCY, LENGTH, Scale, rounded
from metachron.errors import ScaleWarning
from metachron.files.account import Account


@dataclass(frozen=True)
class Stated:
    """A cilium's length and frequency as its file gives them, plausible or not; None where it gives none."""

    length_um: float | None = None
    frequency_hz: float | None = None

    def length_to_use(self, path: Path, given_um: float | None) -> float:
        """The caller's length, or else the file's, or else the default."""
        if given_um is None:
            return _believed(path, LENGTH, self.length_um) or LENGTH.default
        LENGTH.warn_if_overridden("length_um", given_um, self.length_um, path)
        return given_um

    def frequency_to_use(self, path: Path) -> float | None:
        return _believed(path, FREQUENCY, self.frequency_hz)

    def added_to(self, account: Account, given_um: float | None) -> Account:
        """The account with what the file states, and with the default length if that stood in."""
        values = ((LENGTH, self.length_um), (FREQUENCY, self.frequency_hz))
        taken = [scale.words(value) for scale, value in values if value is not None]
        is_assumed = given_um is None and not (self.length_um and LENGTH.is_possible(self.length_um))
        defaults = [LENGTH.words(LENGTH.default)] if is_assumed else []
        return replace(account, taken=account.taken + taken, defaults=account.defaults + defaults)


def _believed(path: Path, scale: Scale, value: float | None) -> float | None:
    """The value, with a warning if it is implausible; None if it is impossible."""
    if value is None:
        return None
    if doubt := scale.doubt(value):
        warnings.warn(f"{path}: {doubt}", ScaleWarning, stacklevel=3)
    return value if scale.is_possible(value) else None


@dataclass(frozen=True)
class Calibration:
    """The µm in a unit of the side view's coordinates, and the seconds in a unit of the frame numbers.

    `arclength_um` is the length that an arclength in known units gives, for coordinates that have none.
    """

    um_per_unit: float | None = None
    seconds_per_frame: float | None = None
    arclength_um: float | None = None

    @property
    def states_anything(self) -> bool:
        return self != Calibration()

    def stated(self, length: float, period: float) -> Stated:
        """From the fitted `length` and `period`, which are in the units of the file."""
        length_um = length * self.um_per_unit if self.um_per_unit else self.arclength_um
        return Stated(
            rounded(length_um) if length_um else None,
            rounded(1 / (period * self.seconds_per_frame)) if self.seconds_per_frame else None,
        )
