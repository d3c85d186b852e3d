"""Tables with a row for each frame and a column for each coordinate of each point, such as x_1 … x_9, y_1 … y_9."""

import re
from collections import Counter

import numpy as np

from metachron.beat.calibration import Calibration
from metachron.beat.formats.common import Reading, by_frame
from metachron.beat.formats.matrices import axis_named
from metachron.beat.formats.units import clock_of, frame_names, um_per_unit
from metachron.errors import InputError
from metachron.files.account import listed
from metachron.files.numbers import is_number
from metachron.files.tabular import Sheet, column_name

_MIN_POINTS = 3
_SEARCHED_ROWS = 50


def _numbered(names: list[str]) -> dict[str, dict[int, str]]:
    """The series of names that differ only in one number. Each is a name by its number, under the text around that."""
    series: dict[str, dict[int, str]] = {}
    for name in names:
        if found := re.fullmatch(r"(\D*)(\d+)(\D*)", name):
            series.setdefault(f"{found[1]}_{found[3]}".strip("_"), {})[int(found[2])] = name
    return {stem: members for stem, members in series.items() if stem and len(members) >= _MIN_POINTS}


def read_wide(sheet: Sheet, view: str) -> Reading | None:
    """None unless a header has several series of columns. Those are no one matrix, whatever else they are."""
    for _, cells in sheet.rows[:_SEARCHED_ROWS]:
        if len(series := _numbered([column_name(cell) for cell in cells if not is_number(cell)])) > 1:
            break
    else:
        return None
    counts = Counter(map(axis_named, series))
    stems = [stem for axis in "xyz" for stem in series if axis_named(stem) == axis]
    if (counts["x"], counts["y"]) != (1, 1) or counts["z"] > 1 or len({frozenset(series[one]) for one in stems}) > 1:
        raise InputError(
            f"{sheet.path}: its columns form the series {listed(series)}, and it is open which are the cilium's "
            "points. Keep one x and one y for each point, named x_1, x_2, … and y_1, y_2, …, or the angles alone."
        )
    names = [[series[stem][number] for stem in stems] for number in sorted(series[stems[0]])]
    table = sheet.table(names[0])
    points = np.array([[table.numbers(name, gaps=True) for name in point] for point in names]).transpose(2, 0, 1)
    if len(stems) == 3 and len(np.unique(points[..., 2][np.isfinite(points[..., 2])])) < 2:
        points = points[..., :2]
    times = frame_names(table.names)
    frames = table.numbers(times[0]) if times else np.arange(len(points))
    taken = f"a frame in each row, with the points from {', '.join(names[0])} to {', '.join(names[-1])}"
    unread = [name for name in table.names if name and name not in times and name not in np.ravel(names)]
    size = um_per_unit(sheet.path, {name: table.unit_of(name) for name in names[0][: points.shape[-1]]})
    calibration = Calibration(size, clock_of(table, frames))
    return Reading(by_frame(sheet.path, frames, view, points), taken, unread=unread, calibration=calibration)
