"""A table's frequencies: which column has them, and their values as multiples of ω0."""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.scales import FREQUENCY
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.tabular import column_name
from metachron.geometry.kinds import FREQUENCY_RANGE
from metachron.geometry.table.columns import Column
from metachron.geometry.table.header import Header
from metachron.geometry.table.rows import Rows

_FREQUENCY_NAMES = ("frequency", "freq", "f", "cbf", "beat_frequency", "beat_freq", "ciliary_beat_frequency")
_REACH = 0.999 * FREQUENCY_RANGE  # which stays within the range after rounding


def _omega0_hz(hertz: Array, frequency_hz: float | None, account: Account) -> float:
    """The frequency of ω0. By default it is the mean of these, as far as they allow."""
    lowest, highest = float(hertz.min()), float(hertz.max())
    span = f"its frequencies run from {lowest:.3g} to {highest:.3g} Hz"
    if highest / lowest > _REACH**2 or not (FREQUENCY.is_possible(lowest) and FREQUENCY.is_possible(highest)):
        raise InputError(
            f"{account.path}: {span}, but they must be those of cilia, and within a factor of {FREQUENCY_RANGE**2} of "
            "each other. Check their unit, and give cilia that do not beat the frequency 0."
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
    return frequency_hz


def frequency_column(header: Header, account: Account) -> Column | None:
    alike = header.looking_like("frequency")
    chosen = header.with_role("frequency_hz") or [one for one in alike if column_name(one.title) == "frequency_hz"]
    if not chosen and len(alike) == 1 and alike[0].unit == "hz" and alike[0].key in _FREQUENCY_NAMES:
        chosen = alike
    if len(chosen) > 1 or (alike and not chosen):
        name = (chosen or alike)[0].name
        raise InputError(
            f"{account.path}: {listed(column.name for column in chosen or alike)} could be the frequency. If one "
            f"is that, in Hz, set tissue.columns: {{{name!r}: frequency_hz}}. If none is, set {{{name!r}: ignore}} for "
            "each."
        )
    if chosen and chosen[0].unit != "hz":
        raise InputError(f"{account.path}: {chosen[0].name!r} is not in Hz. Convert its values to Hz, in a new column.")
    if others := [column.name for column in alike if column not in chosen]:
        account.warn(f"the frequency is {chosen[0].name!r}, so {listed(others)} was not read.")
    return chosen[0] if chosen else None


def read_frequencies(
    rows: Rows, column: Column | None, frequency_hz: float | None, is_immotile: Array, account: Account
) -> tuple[Array, float | None]:
    """In ω0, and the frequency of ω0 if it is known. A row that `is_immotile` gets 0, and may leave its own blank."""
    if column is None:
        account.defaults.append("one frequency for all" + (f", {frequency_hz:g} Hz" if frequency_hz else ""))
        return 1.0 - is_immotile, frequency_hz
    every = np.zeros(len(rows))
    every[~is_immotile] = rows.where(~is_immotile).numbers(column)
    if every.min() < 0:
        raise InputError(
            f"{account.path}, line {rows.lines[every.argmin()]}: {column.name} should be positive, or 0 for an "
            "immotile cilium. Enter its frequency, or remove the row."
        )
    if not len(hertz := every[every > 0]):
        raise InputError(f"{account.path}: no row has a frequency above 0 in {column.name!r}. Check that column.")
    if zeros := np.sum(~is_immotile & (every == 0)):
        account.taken.append(f"{zeros:,} rows of 0 Hz as immotile")
    digits = 3 if np.ptp(hertz) > 0.02 * hertz.max() else 5  # or a small detuning would not show
    account.taken.append(f"frequencies of {hertz.min():.{digits}g} to {hertz.max():.{digits}g} Hz from {column.name!r}")
    omega0_hz = _omega0_hz(hertz, frequency_hz, account)
    return every / omega0_hz, omega0_hz
