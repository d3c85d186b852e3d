"""Tables with a row for each point: our tidy format and ImageJ's results. The points are positions or angles."""

from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.matrices import ANGLE_NAMES, from_angles
from metachron.beat.formats.reading import FRAME_NAMES, VIEWS, Curves, Reading, choose_cilium, likely
from metachron.beat.options import ReadOptions
from metachron.errors import InputError
from metachron.files.tabular import Table

AXES = [("x", "y"), ("x_px", "y_px"), ("x_um", "y_um"), ("x_pixels", "y_pixels")]
_CILIUM_NAMES = ("cilium", "cilium_id", "cilia", "flagellum", "track", "track_id", "individual", "cell", "object", "id")


def _frames(table: Table) -> Array:
    """ImageJ gives both Slice and Frame, and time may run along either."""
    named = [name for name in FRAME_NAMES if name in table.names]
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
    return Table(table.sheet, table.names, [row for row, keep in zip(table.rows, chosen, strict=True) if keep])


def _grouped(table: Table, view: str, values: Array) -> Curves:
    """The rows of each frame and view, in the order of `point` or `s` if there is one."""
    frames = _frames(table)
    views = table.words("view", VIEWS) if "view" in table.names else np.full(len(frames), view)
    order = np.arange(len(frames))
    if along := table.first_of("point", "s", "s_um"):
        places = table.numbers(along)
        table.refuse_repeats(frames, views == "top", places, hint=" (several cilia need a column named cilium)")
        order = np.argsort(places, kind="stable")
    rows: dict[tuple[float, str], list[int]] = {}
    for row in order:
        rows.setdefault((frames[row], str(views[row])), []).append(int(row))
    return {key: values[chosen] for key, chosen in rows.items()}


def _unread(table: Table, *read: str | None) -> list[str]:
    along = table.first_of("point", "s", "s_um")
    known = (*read, along, "view", *FRAME_NAMES, table.first_of(*_CILIUM_NAMES))
    return [name for name in table.names if name and name not in known]


def read_points(table: Table, axes: tuple[str, str], view: str, options: ReadOptions) -> Reading:
    table = _one_cilium(table, options)
    read = list(axes)
    if depth := table.first_of("z", "z_um", "z_px", "z_pixels"):
        depths = table.numbers(depth, gaps=True)
        if len(np.unique(depths[np.isfinite(depths)])) > 1:
            if depth[1:] != axes[0][1:]:
                raise InputError(
                    f"{table.sheet.path}: {depth} differs from {axes[0]} in its unit. Give all axes in one."
                )
            read.append(depth)
    points = np.column_stack([table.numbers(axis, gaps=True) for axis in read])
    if score := table.first_of("likelihood", "score", "confidence"):
        points = likely(points, table.numbers(score, gaps=True), options)
    from_imagej = "slice" in table.names or (table.names[0] == "" and {"area", "mean"} <= set(table.names))
    taken = f"a point in each row, from the columns {', '.join(read)}"
    return Reading(_grouped(table, view, points), taken, from_imagej, _unread(table, *read, score))


def read_angle_rows(table: Table, name: str, view: str, options: ReadOptions) -> Reading:
    """`name` is the column of the angles, such as psi or psi_deg."""
    table = _one_cilium(table, options)
    along = table.first_of("s", "s_um")
    values = np.column_stack([table.numbers(name, gaps=True), table.numbers(along or name, gaps=True)])
    curves = _grouped(table, view, values)
    if len({len(line) for line in curves.values()}) > 1:
        raise InputError(
            f"{table.sheet.path}: frames differ in their number of angles. Fill the missing ones with NaN."
        )
    stacked = np.array(list(curves.values()))
    frames, unit = np.array([frame for frame, _ in curves]), name.partition("_")[2] or options.angle_unit
    reading = from_angles(table.sheet.path, stacked[..., 0], frames, stacked[0, :, 1] if along else None, unit, view)
    return replace(reading, taken=f"the column {name} as {reading.taken}", unread=_unread(table, name))


ANGLE_COLUMNS = [f"{name}{unit}" for name in ANGLE_NAMES for unit in ("", "_rad", "_deg")]
