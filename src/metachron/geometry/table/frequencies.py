"""A table's frequencies in Hz, as multiples of ω0."""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.scales import FREQUENCY
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.tissue import FREQUENCY_RANGE

_REACH = 0.999 * FREQUENCY_RANGE  # which stays within the range after rounding


def in_omega0(hertz: Array, frequency_hz: float | None, account: Account) -> tuple[Array, float]:
    """The frequencies over that of ω0, and the latter. By default it is their mean, as far as they allow."""
    lowest, highest = float(hertz.min()), float(hertz.max())
    span = f"its frequencies run from {lowest:.3g} to {highest:.3g} Hz"
    if highest / lowest > _REACH**2 or not (FREQUENCY.is_possible(lowest) and FREQUENCY.is_possible(highest)):
        raise InputError(
            f"{account.path}: {span}, but they must be those of cilia, and within a factor of {FREQUENCY_RANGE**2} of "
            "each other. Check their unit, and remove cilia that do not beat."
        )
    if lowest < FREQUENCY.lowest or highest > FREQUENCY.highest:
        account.warn(
            f"{span}, but most cilia beat at {FREQUENCY.lowest:g} to {FREQUENCY.highest:g} Hz. Check their unit."
        )
    if frequency_hz is None:
        frequency_hz = float(np.clip(hertz.mean(), highest / _REACH, lowest * _REACH))
    relative = hertz / frequency_hz
    if relative.min() < 1 / FREQUENCY_RANGE or relative.max() > FREQUENCY_RANGE:
        raise InputError(
            f"{account.path}: {span}, but frequencies must lie within 0.1 to 10 times the beat's own, "
            f"{frequency_hz:g} Hz. Check their unit, or remove beat.frequency_hz (in Python, frequency_hz)."
        )
    return relative, frequency_hz
