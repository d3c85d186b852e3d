"""Traced frames from any file: the choice of the reader, and the points and frames that cannot be used."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import checked
from metachron.beat.formats import matrices, named, points, poses
from metachron.beat.formats.reading import MAX_FRAMES, VIEWS, Reading, choose_cilium
from metachron.beat.options import AngleUnit, Likelihood, ReadOptions, Rows
from metachron.beat.polyline import without_repeats
from metachron.errors import InputError
from metachron.files.containers import ARRAY_FILES, read_variables
from metachron.files.tabular import Sheet, column_name

MAX_POINTS = 20_000


@dataclass(frozen=True, eq=False)
class Traces:
    """Image coordinates (points, 2) of each frame, from the side and, unless the beat is planar, from the top.

    The views share their horizontal axis. `y_down` is set if the format says so. By frame number, `dropped` counts
    the points that were missing or unlikely, `lost_ends` marks whether the first or last point was among them, and
    `left_out` says why a frame is not here.
    """

    path: Path
    frames: Array
    side: list[Array]
    top: list[Array] | None
    y_down: bool = False
    dropped: dict[float, int] = field(default_factory=dict)
    lost_ends: dict[tuple[float, str], tuple[bool, bool]] = field(default_factory=dict)
    left_out: dict[float, str] = field(default_factory=dict)

    def without(self, faulty: Array, reason: str) -> "Traces":
        """Leave out the frames marked `faulty`, unless that leaves too few to trust."""
        kept = np.flatnonzero(~faulty)
        left_out = self.left_out | dict.fromkeys(self.frames[faulty].tolist(), reason)
        if faulty.any() and (len(kept) < 3 or len(left_out) > len(kept)):
            raise InputError(
                f"{self.path}: {len(left_out)} of {len(left_out) + len(kept)} frames cannot be used; frame "
                f"{self.frames[faulty][0]:g} has {reason}. Correct the track, or lower beat.min_likelihood."
            )
        side, top = [self.side[n] for n in kept], self.top and [self.top[n] for n in kept]
        return replace(self, frames=self.frames[kept], side=side, top=top, left_out=left_out)


def _read_sheet(sheet: Sheet, view: str, options: ReadOptions) -> Reading:
    if options.columns is not None:
        given = [column_name(name) for name in options.columns]
        if angle := next((name for name in points.ANGLE_COLUMNS if name in given and "x" not in given), None):
            return points.read_angle_rows(sheet.table(["frame", angle], given), angle, view, options)
        return points.read_points(sheet.table(["frame", "x", "y"], given), ("x", "y"), view, options)
    if (header := sheet.header("coords", "x", "y")) is not None:
        return poses.read_deeplabcut(sheet, header, view, options)
    header = sheet.header("x", "y")
    if header is not None and [column_name(cell) for cell in sheet.rows[header][1][:4]] == ["x", "y", "x", "y"]:
        return named.read_wpd_table(sheet, header, view)
    for axes in points.AXES:
        if sheet.header(*axes) is not None:
            return points.read_points(sheet.table(axes), axes, view, options)
    if sheet.header("frame_idx") is not None:
        return poses.read_sleap(sheet, view, options)
    for angle in points.ANGLE_COLUMNS:
        if (header := sheet.header(angle)) is not None and 1 < len(sheet.rows[header][1]) < matrices.MIN_POINTS:
            return points.read_angle_rows(sheet.table([angle]), angle, view, options)
    if arrays := matrices.bare_matrix(sheet):
        return matrices.read_matrices(sheet.path, arrays, view, options)
    raise InputError(
        f"{sheet.path}: no header row names the columns frame, x and y. Add one, or name the columns in the "
        "config, such as beat.columns: [frame, x, y]. For 3D points, set beat.source: centrelines."
    )


def _read_sheets(path: Path, view: str, options: ReadOptions) -> Reading:
    """The sheets of a workbook may be the two views, the matrices x and y, or different cilia."""
    sheets = Sheet.read_all(path)
    by_name = {name.strip().lower(): sheet for name, sheet in sheets.items()}
    if {"x", "y"} <= by_name.keys():
        arrays = matrices.bare_matrix(by_name["x"], "x") | matrices.bare_matrix(by_name["y"], "y")
        return matrices.read_matrices(path, arrays, view, options)
    if set(VIEWS) <= by_name.keys():
        side, top = (_read_sheet(by_name[name], name, options) for name in VIEWS)
        return Reading(side.curves | top.curves, side.y_down)
    if len(sheets) > 1:
        return _read_sheet(sheets[choose_cilium(path, list(sheets), options)], view, replace(options, cilium=None))
    return _read_sheet(next(iter(sheets.values())), view, options)


def _read_arrays(path: Path, view: str, options: ReadOptions) -> Reading:
    """Vectors of one length are the columns of a table, and so is a matrix whose columns the user names."""
    arrays = read_variables(path)
    tables = [values for values in arrays.values() if values.ndim == 2]
    if options.columns is not None and len(tables) == 1:
        header, cells = [], tables[0] if tables[0].shape[1] == len(options.columns) else tables[0].T
    elif "x" in arrays and arrays["x"].ndim == 1:
        columns = {name: values for name, values in arrays.items() if values.shape == arrays["x"].shape}
        header, cells = [(0, list(columns))], np.column_stack(list(columns.values()))
    else:
        return matrices.read_matrices(path, arrays, view, options)
    rows = [(line, list(map(str, row))) for line, row in enumerate(cells.tolist(), 1)]
    return _read_sheet(Sheet(path, [*header, *rows]), view, options)


def _read(path: Path, view: str, options: ReadOptions) -> Reading:
    suffix = path.suffix.lower()
    if path.is_dir():
        return named.read_authors(path)
    if suffix == ".zip":
        return named.read_rois(path, view)
    if suffix in (".json", ".tar"):
        return named.read_wpd_project(path, view)
    return (_read_arrays if suffix in ARRAY_FILES else _read_sheets)(path, view, options)


def _usable(path: Path, reading: Reading) -> Traces:
    frames = sorted({frame for frame, _ in reading.curves})
    if not 3 <= len(frames) <= MAX_FRAMES:
        raise InputError(f"{path}: {len(frames)} frames found. Give 3 to {MAX_FRAMES:,} frames of one or more periods.")
    views: dict[str, list[Array]] = {view: [] for view in {"side"} | {view for _, view in reading.curves}}
    dropped, lost_ends = dict.fromkeys(frames, 0), {}
    for view, lines in views.items():
        for frame in frames:
            line = reading.curves.get((frame, view), np.empty((0, 2)))
            if len(line) > MAX_POINTS:
                raise InputError(f"{path}: frame {frame:g} has over {MAX_POINTS:,} points. Thin them out.")
            known = np.all(np.abs(line) < 1e15, axis=1)
            if not known.all():
                dropped[frame] += int(np.sum(~known))
                lost_ends[frame, view] = (not known[0], not known[-1])
            lines.append(without_repeats(line[known]) if known.any() else line[known])
    dropped = {frame: count for frame, count in dropped.items() if count}
    traces = Traces(path, np.array(frames), views["side"], views.get("top"), reading.y_down, dropped, lost_ends)
    traces = traces.without(np.array([len(line) < 3 for line in traces.side]), "under three points in the side view")
    return traces.without(np.array([len(line) < 2 for line in traces.top or traces.side]), "no top view")


@checked
def read_traces(
    path: str | Path,
    *,
    top_path: str | Path | None = None,
    columns: Sequence[str] | None = None,
    cilium: str | int | None = None,
    min_likelihood: Likelihood = 0.5,
    rows: Rows = "auto",
    angle_unit: AngleUnit = "auto",
) -> Traces:
    """The traces in a file or folder. The options are the config keys of the same names under `beat`."""
    path = Path(path)
    options = ReadOptions(columns, None if cilium is None else str(cilium), min_likelihood, rows, angle_unit)
    reading = _read(path, "side", options)
    if top_path is not None:
        above = _read(Path(top_path), "top", options)
        if reading.curves.keys() & above.curves.keys() or above.y_down != reading.y_down:
            raise InputError(f"{top_path}: should hold the top view alone, in the format of {path}. Check the paths.")
        reading = replace(reading, curves=reading.curves | above.curves)
    return _usable(path, reading)
