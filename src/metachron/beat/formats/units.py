"""The names of times and arclengths in a file of traces, and the calibration that their units give."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.tabular import Table, column_name
from metachron.files.units import SECONDS_IN, UM_IN, split_unit

_COUNTERS = ("frame", "frame_idx", "frames", "slice")
_TIMES = ("time", "t", "times", "timestamp", "timestamps", "position_t")
_ARCLENGTHS = ("s", "arclength", "arc_length")


def unit_in(name: str) -> str:
    """That of a variable, a sheet or a file, however its name is written."""
    return split_unit(column_name(name))[1]


def _with_stems(names: Iterable[str], stems: tuple[str, ...]) -> list[str]:
    stem_of = {name: split_unit(column_name(name))[0] for name in names}
    return [name for stem in stems for name in stem_of if stem_of[name] == stem]


def frame_names(names: Iterable[str]) -> list[str]:
    """Those of the names that can tell frames apart: the numbers of frames first, and then the times."""
    return _with_stems(names, _COUNTERS + _TIMES)


def arclength_names(names: Iterable[str]) -> list[str]:
    return _with_stems(names, _ARCLENGTHS)


def um_per_unit(path: Path, units: Mapping[str, str]) -> float | None:
    """The size of the one unit that the coordinates share, from the `units` by their names."""
    sizes = {UM_IN.get(unit): name for name, unit in units.items()}
    if len(sizes) > 1:
        first, second, *_ = sizes.values()
        raise InputError(f"{path}: {second} differs from {first} in its unit. Give all axes in one.")
    return next(iter(sizes))


def seconds_per_frame(frames: Array, times: Array, unit: str) -> float | None:
    """The slope of the `times` against the `frames`, which may be those times themselves."""
    known = np.isfinite(times)
    if unit not in SECONDS_IN or len(np.unique(frames[known])) < 2:
        return None
    frames, times = frames[known] - frames[known].mean(), times[known] - times[known][0]
    slope = float(frames @ times / (frames @ frames))
    return slope * SECONDS_IN[unit] if slope > 0 else None


def clock_of(table: Table, frames: Array) -> float | None:
    """The seconds in a unit of the `frames`, if a column of the table has times in a known unit."""
    for name in frame_names(table.names):
        if table.unit_of(name) in SECONDS_IN:
            return seconds_per_frame(frames, table.numbers(name, gaps=True), table.unit_of(name))
    return None
