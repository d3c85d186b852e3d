"""The times of a run's records, which remember how many cycles lie between them.

Times alone cannot tell: records that are 5 T0 apart may be five cycles apart, or one in a viscous fluid.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metachron.base.arrays import Array


class RecordTimes(np.ndarray):
    """An array of times in T0. It and its slices know the cycle of each; a calculation gives a plain array."""

    cycle_at: dict[float, int]

    def __new__(cls, times: ArrayLike, cycles: ArrayLike) -> "RecordTimes":
        array = np.asarray(times, dtype=float).view(cls)
        array.cycle_at = dict(zip(array.tolist(), np.asarray(cycles).tolist(), strict=True))
        return array

    def __array_finalize__(self, source: Any) -> None:
        self.cycle_at = getattr(source, "cycle_at", {})

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]


def cycles_of(times: ArrayLike, every: int | None) -> Array | None:
    """The cycle of each record, if they are `every` so many cycles apart or the times know it."""
    values = np.atleast_1d(np.asarray(times, dtype=float)).tolist()
    if every is not None:
        return every * np.arange(len(values))
    if isinstance(times, RecordTimes) and all(value in times.cycle_at for value in values):
        return np.array([times.cycle_at[value] for value in values])
    return None
