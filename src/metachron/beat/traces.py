"""Readers of traced frames: tidy CSV, WebPlotDigitizer, ImageJ ROI sets and the authors' folder layout."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import checked
from metachron.beat.polyline import without_repeats
from metachron.errors import InputError
from metachron.files.tabular import Sheet, column_name
from metachron.files.text import MAX_FILE_BYTES, read_bytes

MAX_FRAMES = 2000
MAX_POINTS = 20_000
VIEWS = ("side", "top")

Curves = dict[tuple[float, str], Array]  # (frame, view) to points


@dataclass(frozen=True, eq=False)
class Traces:
    """Image coordinates (points, 2) of each frame, from the side and, unless the beat is planar, from the top.

    The effective stroke runs along the horizontal axis of both views. `y_down` is set if the format says so.
    """

    path: Path
    frames: Array
    side: list[Array]
    top: list[Array] | None
    y_down: bool = False


def _tidy(sheet: Sheet, columns: Sequence[str] | None, view: str) -> Curves:
    if columns is None and sheet.header("x", "y") is None:
        raise InputError(
            f"{sheet.path}: no header row names the columns frame, x and y. Add one, or name the columns in the "
            "config, such as beat.columns: [frame, x, y]. For 3D points, set beat.source: centrelines."
        )
    table = sheet.table(["frame", "x", "y"], columns)
    if "z" in table.names:
        raise InputError(f"{sheet.path}: has a z column, but traces are flat. Use beat.source: centrelines for 3D.")
    frames, points = table.numbers("frame"), np.column_stack([table.numbers("x"), table.numbers("y")])
    views = table.words("view", VIEWS) if "view" in table.names else np.full(len(frames), view)
    order = np.arange(len(frames))
    if "point" in table.names:
        table.refuse_repeats(frames, views == "top", table.numbers("point"))
        order = np.argsort(table.numbers("point"), kind="stable")
    rows: dict[tuple[float, str], list[int]] = {}
    for row in order:
        rows.setdefault((frames[row], str(views[row])), []).append(int(row))
    return {key: points[chosen] for key, chosen in rows.items()}


def _add_named(curves: Curves, path: Path, name: str, frame: float | None, view: str, points: Array) -> None:
    """File a curve under the view and, unless given, the frame number that its name holds."""
    if frame is None:
        numbers = re.findall(r"\d+(?:\.\d+)?", name)
        if len(numbers) != 1:
            raise InputError(f"{path}: no single frame number in the name {name!r}. Name curves like 'side 12'.")
        frame = float(numbers[0])
    key = (frame, next((word for word in VIEWS if word in name.lower()), view))
    if key in curves:
        raise InputError(f"{path}: two curves for frame {frame:g}, {key[1]} view. Put 'side' or 'top' in their names.")
    curves[key] = points


def _webplotdigitizer(sheet: Sheet, header: int, view: str) -> Curves:
    """Datasets side by side: a row of names, a row of X, Y pairs, then columns of unequal length."""
    curves: Curves = {}
    names, rows = sheet.rows[header - 1][1], sheet.body(header + 1)
    for column in range(0, 2 * sum(column_name(cell) == "x" for cell in sheet.rows[header][1]), 2):
        name = names[column] if header and column < len(names) else ""
        pairs = [
            (line, [*cells[column : column + 2], ""][:2]) for line, cells in rows if any(cells[column : column + 2])
        ]
        points = [[sheet.number(line, cell, f"a coordinate of {name!r}") for cell in pair] for line, pair in pairs]
        _add_named(curves, sheet.path, name, None, view, np.reshape(points, (-1, 2)))
    return curves


def _imagej(path: Path, view: str) -> Curves:
    """Line selections. The frame is the ROI's place in the stack, or else the number in its name."""
    from roifile import ROI_TYPE, ImagejRoi

    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [m for m in archive.infolist() if m.filename.endswith(".roi") and "__MACOSX" not in m.filename]
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise ValueError(f"it unpacks to over {MAX_FILE_BYTES // 10**6} MB")
            rois = [(Path(member.filename).stem, ImagejRoi.frombytes(archive.read(member))) for member in members]
        shapes = [np.asarray(roi.coordinates(), dtype=float) for _, roi in rois]
    except Exception as error:  # zipfile and roifile fail in many ways on damaged input
        raise InputError(f"{path}: not a readable ImageJ ROI set ({error}). Save it from the ROI Manager.") from None
    curves: Curves = {}
    for (stem, roi), points in zip(rois, shapes, strict=True):
        name = roi.name or stem
        if roi.roitype not in (ROI_TYPE.POLYLINE, ROI_TYPE.FREELINE, ROI_TYPE.POINT) or not np.isfinite(points).all():
            raise InputError(f"{path}: the ROI {name!r} is not a line. Use segmented or freehand lines.")
        _add_named(curves, path, name, roi.t_position or roi.position or roi.z_position or None, view, points)
    return curves


def _authors(folder: Path) -> Curves:
    """x0-F.dat and y0-F.dat hold the side view of frame F, x20-F.dat and z0-F.dat the top view."""
    curves: Curves = {}
    frames = {m[1] for path in folder.iterdir() if (m := re.fullmatch(r"(?:x0|y0|x20|z0)-(\d+)\.dat", path.name))}
    for frame in sorted(frames):
        for view, stems in zip(VIEWS, (("x0", "y0"), ("x20", "z0")), strict=True):
            sheets = [Sheet.read(folder / f"{stem}-{frame}.dat") for stem in stems]
            x, y = ([s.number(line, c, "a coordinate") for line, cells in s.body(0) for c in cells] for s in sheets)
            if len(x) != len(y):
                raise InputError(f"{sheets[0].path} has {len(x)} values, {sheets[1].path.name} {len(y)}. Match them.")
            curves[float(frame), view] = np.column_stack([x, y])
    return curves


def _curves(path: Path, columns: Sequence[str] | None, view: str) -> Curves:
    if path.is_dir():
        return _authors(path)
    if path.suffix.lower() == ".zip":
        return _imagej(path, view)
    sheet = Sheet.read(path)
    header = sheet.header("x", "y")
    if header is not None and [column_name(cell) for cell in sheet.rows[header][1][:4]] == ["x", "y", "x", "y"]:
        return _webplotdigitizer(sheet, header, view)
    return _tidy(sheet, columns, view)


@checked
def read_traces(
    path: str | Path, *, top_path: str | Path | None = None, columns: Sequence[str] | None = None
) -> Traces:
    """The traces in a file or folder. `top_path` holds the top view if it is apart; `columns` names a bare table's."""
    path = Path(path)
    curves = _curves(path, columns, "side")
    if top_path is not None:
        above = _curves(Path(top_path), columns, "top")
        if curves.keys() & above.keys() or Path(top_path).suffix.lower() != path.suffix.lower():
            raise InputError(f"{top_path}: should hold the top view alone, in the format of {path}. Check the paths.")
        curves |= above
    frames = sorted({frame for frame, _ in curves})
    if not 3 <= len(frames) <= MAX_FRAMES:
        raise InputError(f"{path}: {len(frames)} frames found. Give 3 to {MAX_FRAMES} frames of one or more periods.")
    views: dict[str, list[Array]] = {view: [] for view in {"side"} | {view for _, view in curves}}
    for view, lines in sorted(views.items()):
        for frame in frames:
            points = curves.get((frame, view), np.empty((0, 2)))
            lines.append(without_repeats(points) if len(points) else points)
            if not (3 if view == "side" else 2) <= len(lines[-1]) <= MAX_POINTS:
                raise InputError(
                    f"{path}: frame {frame:g} has {len(lines[-1])} distinct points in the {view} view. "
                    f"Trace 3 to {MAX_POINTS}, or delete the frame."
                )
    return Traces(path, np.array(frames), views["side"], views.get("top"), path.suffix.lower() == ".zip")
