"""Traced frames from any file: the choice of the reader, and the points and frames that cannot be used."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import checked
from metachron.beat.formats import bare, matrices, named, points, poses, wide
from metachron.beat.formats.common import MAX_FRAMES, VIEWS, Reading, choose_cilium
from metachron.beat.formats.padding import without_padding
from metachron.beat.formats.space import as_two_views, is_in_space
from metachron.beat.formats.turning import without_turn
from metachron.beat.formats.units import arclength_names, frame_names, unit_in
from metachron.beat.options import AngleUnit, Axes, Likelihood, MatrixKind, ReadOptions, Rows
from metachron.beat.polyline import without_repeats
from metachron.beat.traces import Traces
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.containers import ARRAY_FILES, read_recordings
from metachron.files.tabular import Sheet, column_name
from metachron.files.text import read_bytes

MAX_POINTS = 20_000


def _read_sheet(sheet: Sheet, view: str, options: ReadOptions, name: str = "") -> Reading:
    """`name` is that of a workbook's sheet, if it tells what a matrix holds."""
    if options.columns is not None:
        given = [column_name(name) for name in options.columns]
        frame, axes = next(iter(frame_names(given)), "frame"), points.axes_among(given)
        if angle := next((name for name in points.ANGLE_COLUMNS if name in given and axes is None), None):
            return points.read_angle_rows(sheet.table([frame, angle], given), angle, view, options)
        axes = axes or ("x", "y")
        return points.read_points(sheet.table([frame, *axes], given), axes, view, options)
    if (header := sheet.header("coords", "x", "y")) is not None:
        return poses.read_deeplabcut(sheet, header, view, options)
    for tool, (track, _, x, y, *_) in poses.TRACK_COLUMNS.items():
        if sheet.header(track, x, y) is not None:
            return poses.read_tracks(sheet, tool, view)
    if sheet.header(*poses.NAPARI_COLUMNS) is not None:
        return poses.read_napari(sheet, view)
    header = sheet.header("x", "y")
    if header is not None and [column_name(cell) for cell in sheet.rows[header][1][:4]] == ["x", "y", "x", "y"]:
        return named.read_wpd_table(sheet, header, view)
    if axes := points.axes_of(sheet):
        return points.read_points(sheet.table(axes), axes, view, options)
    if sheet.header("frame_idx") is not None:
        return poses.read_sleap(sheet, view, options)
    for angle in points.ANGLE_COLUMNS:
        if (header := sheet.header(angle)) is not None and 1 < len(sheet.rows[header][1]) < bare.MIN_POINTS:
            return points.read_angle_rows(sheet.table([angle]), angle, view, options)
    if reading := wide.read_wide(sheet, view):
        return reading
    if arrays := bare.bare_matrix(sheet, name):
        return matrices.read_matrices(sheet.path, arrays, view, options)
    raise InputError(
        f"{sheet.path}: no header row names the columns frame, x and y. Add one, or name the columns in the "
        "config, such as beat.columns: [frame, x, y]. For 3D points, set beat.source: centrelines."
    )


def _named_matrices(sheets: dict[str, Sheet]) -> dict[str, Array]:
    return {name: values for axis, sheet in sheets.items() for name, values in bare.bare_matrix(sheet, axis).items()}


def _read_sheets(path: Path, view: str, options: ReadOptions) -> Reading:
    """The sheets of a workbook may be the two views, the matrices x, y and z, or different cilia."""
    sheets = Sheet.read_all(path)
    by_name = {name.strip().lower(): sheet for name, sheet in sheets.items()}
    axes = {name: sheet for name, sheet in by_name.items() if matrices.axis_named(name)}
    if {"x", "y"} <= set(map(matrices.axis_named, axes)):
        return matrices.read_matrices(path, _named_matrices(axes), view, options)
    if set(VIEWS) <= by_name.keys():
        side, top = (_read_sheet(by_name[name], name, options) for name in VIEWS)
        return replace(side, curves=side.curves | top.curves)
    if len(sheets) > 1:
        return _read_sheet(sheets[choose_cilium(path, list(sheets), options)], view, replace(options, cilium=None))
    name, sheet = next(iter(by_name.items()))
    return _read_sheet(sheet, view, options, name if re.search("curv|kappa|angle", name) else "")


def _recording(path: Path, options: ReadOptions) -> dict[str, Array]:
    recordings = read_recordings(path)
    chosen = choose_cilium(path, list(recordings), options) if len(recordings) > 1 else next(iter(recordings))
    arrays = recordings[chosen]
    for name in [*frame_names(arrays), *arclength_names(arrays)]:  # a cell array may have a vector for each recording
        if arrays[name].ndim == 2 and len(arrays[name]) == len(recordings) > 1:
            own = arrays[name][list(recordings).index(chosen)]
            arrays[name] = own[np.isfinite(own)]
    return arrays


def _read_arrays(path: Path, view: str, options: ReadOptions) -> Reading:
    """Vectors of one length are the columns of a table, and so is a matrix whose columns the user names."""
    arrays = _recording(path, options)
    tables = [values for values in arrays.values() if values.ndim == 2]
    if options.columns is not None and len(tables) == 1:
        header, cells = [], tables[0] if tables[0].shape[1] == len(options.columns) else tables[0].T
    elif axes := points.axes_among([name for name, values in arrays.items() if values.ndim == 1]):
        columns = {name: values for name, values in arrays.items() if values.shape == arrays[axes[0]].shape}
        header, cells = [(0, list(columns))], np.column_stack(list(columns.values()))
    else:
        return matrices.read_matrices(path, arrays, view, options)
    rows = [(line, list(map(str, row))) for line, row in enumerate(cells.tolist(), 1)]
    return _read_sheet(Sheet(path, [*header, *rows]), view, options)


def _read_one_each(paths: dict[str, Path], options: ReadOptions) -> Reading:
    """A file for each axis, as SpermQ writes them."""
    arrays: dict[str, Array] = {}
    for axis, path in paths.items():
        if (named := matrices.axis_named(path.stem)) not in (None, axis):
            raise InputError(f"{path}: is named for {named}, but given for {axis}. Check beat.path, y_path and z_path.")
        found = _recording(path, options) if path.suffix.lower() in ARRAY_FILES else bare.bare_matrix(Sheet.read(path))
        tables = [name for name, values in found.items() if values.ndim == 2]
        if len(tables) != 1:
            raise InputError(f"{path}: should hold one matrix, of {axis} over frames and points. Check the path.")
        unit = unit_in(tables[0]) or (unit_in(path.stem) if named else "")
        arrays |= {name: values for name, values in found.items() if values.ndim == 1}
        arrays[f"{axis}_{unit}" if unit else axis] = found[tables[0]]
    reading = matrices.read_matrices(paths["x"], arrays, "side", options)
    others = ", ".join(f"{axis} from {path.name}" for axis, path in list(paths.items())[1:])
    return replace(reading, taken=f"{reading.taken}; {others}")


def _read(path: Path, view: str, options: ReadOptions) -> Reading:
    suffix = path.suffix.lower()
    if path.is_dir():
        return named.read_authors(path)
    if suffix in (".pkl", ".pickle", ".dat") and read_bytes(path).startswith((b"\x80\x03", b"\x80\x04", b"\x80\x05")):
        raise InputError(
            f"{path}: a pickle, which is not opened since it could run code. Load it yourself, and save its arrays, as "
            "in np.savez('beat.npz', time=history['time'], position=history['position'])."
        )
    if suffix == ".zip":
        return named.read_rois(path, view)
    if suffix in (".json", ".tar"):
        return named.read_wpd_project(path, view)
    return without_padding((_read_arrays if suffix in ARRAY_FILES else _read_sheets)(path, view, options))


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
    account = Account(path, [reading.taken, f"{len(frames):,} frames"], list(reading.unread))
    if "top" not in views:
        account.defaults.append("a planar beat, since there is no top view")
    traces = Traces(path, np.array(frames), views["side"], views.get("top"), reading.y_down, dropped, lost_ends)
    traces = replace(traces, account=account, calibration=reading.calibration, quarters=reading.quarters)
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
    y_path: str | Path | None = None,
    z_path: str | Path | None = None,
    matrix: MatrixKind = "auto",
    axes: Axes | None = None,
    upright: bool = True,
) -> Traces:
    """The traces in a file or folder, whose `account` says how they were read.

    The options are the config keys of the same names under `beat`.
    """
    path = Path(path)
    options = ReadOptions(
        columns, None if cilium is None else str(cilium), min_likelihood, rows, angle_unit, matrix, upright
    )
    if z_path is not None and y_path is None:
        raise InputError("beat.z_path: needs the matrix of y in beat.y_path. Set it.")
    if y_path is not None:
        paths = {axis: Path(one) for axis, one in zip("xyz", (path, y_path, z_path), strict=True) if one is not None}
        reading = without_padding(_read_one_each(paths, options))
    else:
        reading = _read(path, "side", options)
    if top_path is not None:
        above = _read(Path(top_path), "top", options)
        if (
            reading.curves.keys() & above.curves.keys()
            or above.y_down != reading.y_down
            or is_in_space(reading)
            or is_in_space(above)
        ):
            raise InputError(f"{top_path}: should hold the top view alone, in the format of {path}. Check the paths.")
        reading = replace(
            reading,
            curves=reading.curves | above.curves,
            taken=f"{reading.taken}; the top view from {Path(top_path).name}",
        )
    if not is_in_space(reading):
        return _usable(path, without_turn(reading))
    return replace(_usable(path, as_two_views(path, reading, axes)), is_upright=True)
