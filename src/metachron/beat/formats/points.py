"""Tables with a row for each point: our tidy format and ImageJ's results. The points are positions or angles."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.calibration import Calibration
from metachron.beat.formats.common import VIEWS, Curves, Reading, choose_cilium, likely
from metachron.beat.formats.matrices import ANGLE_NAMES, from_angles
from metachron.beat.formats.units import arclength_names, clock_of, frame_names, um_per_unit
from metachron.beat.options import ReadOptions
from metachron.errors import InputError
from metachron.files.tabular import Sheet, Table, column_name
from metachron.files.units import PIXELS, UM_IN, split_unit

_SEARCHED_ROWS = 50
_WHOLE_QUANTILE = 0.75  # of the frames' lengths, which lies above those that have lost their tip
_CILIUM_NAMES = ("cilium", "cilium_id", "cilia", "flagellum", "track", "track_id", "individual", "cell", "object", "id")


def _named(names: Sequence[str], axis: str) -> list[str]:
    """The columns of one axis, with or without a unit. Those in pixels or without a unit come first."""
    wanted = {(axis, unit) for unit in ("", *PIXELS, *UM_IN)}
    found = [name for name in names if split_unit(name) in wanted]
    return sorted(found, key=lambda name: (split_unit(name)[1] in UM_IN, name != axis))


def axes_among(names: Sequence[str]) -> tuple[str, str] | None:
    """The names of the columns of x and y, such as x_um and y_um; if there is a choice, two with the same unit."""
    pairs = [(x, y) for x in _named(names, "x") for y in _named(names, "y")]
    return min(pairs, key=lambda pair: pair[0][1:] != pair[1][1:], default=None)


def axes_of(sheet: Sheet) -> tuple[str, str] | None:
    """Those of the first row that names both."""
    headers = ([column_name(cell) for cell in cells] for _, cells in sheet.rows[:_SEARCHED_ROWS])
    return next(filter(None, map(axes_among, headers)), None)


def _frames(table: Table) -> Array:
    """ImageJ gives both Slice and Frame, and time may run along either."""
    named = frame_names(table.names)
    if not named:
        raise InputError(
            f"{table.sheet.path}: no header row names the columns frame, x, y. Add or correct the header; in ImageJ, "
            "tick 'Stack position' under Set Measurements. For 3D points, set beat.source: centrelines."
        )
    return table.numbers(next((name for name in named if len(set(table.cells(name))) > 1), named[0]))


def _one_cilium(table: Table, options: ReadOptions) -> Table:
    name = table.first_of(*_CILIUM_NAMES)
    if name is None:
        if options.cilium is not None:
            raise InputError(f"{table.sheet.path}: beat.cilium is set, but no column is named cilium. Name it so.")
        return table
    labels = table.cells(name)
    if name == "id" and 3 * len(set(zip(_frames(table), labels, strict=True))) > len(labels):
        return table  # it numbers the points or the rows
    chosen = labels == choose_cilium(table.sheet.path, list(labels), options)
    return replace(table, rows=[row for row, keep in zip(table.rows, chosen, strict=True) if keep])


def _grouped(table: Table, view: str, values: Array) -> Curves:
    """The rows of each frame and view, in the order of `point` or `s` if there is one."""
    frames = _frames(table)
    views = table.words("view", VIEWS) if "view" in table.names else np.full(len(frames), view)
    order = np.arange(len(frames))
    if along := table.first_of("point", *arclength_names(table.names)):
        places = table.numbers(along)
        table.refuse_repeats(frames, views == "top", places, hint=" (several cilia need a column named cilium)")
        order = np.argsort(places, kind="stable")
    rows: dict[tuple[float, str], list[int]] = {}
    for row in order:
        rows.setdefault((frames[row], str(views[row])), []).append(int(row))
    return {key: values[chosen] for key, chosen in rows.items()}


def _unread(table: Table, *read: str | None) -> list[str]:
    along = table.first_of("point", *arclength_names(table.names))
    known = (*read, along, "view", *frame_names(table.names), table.first_of(*_CILIUM_NAMES))
    return [name for name in table.names if name and name not in known]


def _calibration(table: Table, view: str, read: list[str]) -> tuple[Calibration, list[str]]:
    """From the units of the columns that were `read`, or else from a column that gives x or s in a unit of length.

    The second result names that column.
    """
    seconds = clock_of(table, _frames(table))
    if size := um_per_unit(table.sheet.path, {name: table.unit_of(name) for name in read}):
        return Calibration(size, seconds), []
    for name in _named(table.names, "x") + arclength_names(table.names):
        if table.unit_of(name) not in UM_IN:
            continue
        in_um = table.numbers(name, gaps=True) * UM_IN[table.unit_of(name)]
        curves = _grouped(table, view, np.column_stack([in_um, table.numbers(read[0], gaps=True)]))
        lines = [line[np.isfinite(line).all(axis=1)] for (_, seen), line in curves.items() if seen == "side"]
        spans = np.array([np.ptp(line, axis=0) for line in lines if len(line)]).reshape(-1, 2)
        if not spans.any(axis=0).all():
            continue
        if name in arclength_names(table.names):
            return Calibration(None, seconds, float(np.quantile(spans[:, 0], _WHOLE_QUANTILE))), [name]
        return Calibration(float(spans[:, 0].sum() / spans[:, 1].sum()), seconds), [name]
    return Calibration(None, seconds), []


def read_points(table: Table, axes: tuple[str, str], view: str, options: ReadOptions) -> Reading:
    table = _one_cilium(table, options)
    read = list(axes)
    if depth := table.first_of("z" + axes[0][1:], *_named(table.names, "z")):
        depths = table.numbers(depth, gaps=True)
        if len(np.unique(depths[np.isfinite(depths)])) > 1:
            if bool(table.unit_of(depth)) != bool(table.unit_of(axes[0])):
                raise InputError(
                    f"{table.sheet.path}: {depth} differs from {axes[0]} in its unit. Give all axes in one."
                )
            read.append(depth)
    points = np.column_stack([table.numbers(axis, gaps=True) for axis in read])
    if score := table.first_of("likelihood", "score", "confidence"):
        points = likely(points, table.numbers(score, gaps=True), options)
    from_imagej = "slice" in table.names or (table.names[0] == "" and {"area", "mean"} <= set(table.names))
    taken = f"a point in each row, from the columns {', '.join(read)}"
    calibration, used = _calibration(table, view, read)
    return Reading(_grouped(table, view, points), taken, from_imagej, _unread(table, *read, *used, score), calibration)


def read_angle_rows(table: Table, name: str, view: str, options: ReadOptions) -> Reading:
    """`name` is the column of the angles, such as psi or psi_deg."""
    table = _one_cilium(table, options)
    along = table.first_of(*arclength_names(table.names))
    values = np.column_stack([table.numbers(name, gaps=True), table.numbers(along or name, gaps=True)])
    curves = _grouped(table, view, values)
    if len({len(line) for line in curves.values()}) > 1:
        raise InputError(
            f"{table.sheet.path}: frames differ in their number of angles. Fill the missing ones with NaN."
        )
    stacked = np.array(list(curves.values()))
    frames, unit = np.array([frame for frame, _ in curves]), name.partition("_")[2] or options.angle_unit
    arclengths, length_unit = (stacked[0, :, 1], table.unit_of(along)) if along else (None, "")
    reading = from_angles(
        table.sheet.path, stacked[..., 0], frames, arclengths, unit, view, length_unit, options.upright
    )
    calibration = replace(reading.calibration, seconds_per_frame=clock_of(table, _frames(table)))
    taken = f"the column {name} as {reading.taken}"
    return replace(reading, taken=taken, unread=_unread(table, name), calibration=calibration)


ANGLE_COLUMNS = [f"{name}{unit}" for name in ANGLE_NAMES for unit in ("", "_rad", "_deg")]
