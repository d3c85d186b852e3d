"""Tables of trackers: DeepLabCut, SLEAP, TrackMate, Manual Tracking and napari. Their y axis points down."""

import math
import re
import warnings

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.calibration import Calibration
from metachron.beat.formats.common import Reading, by_frame, choose_cilium, in_numbered_order, likely
from metachron.beat.formats.units import clock_of, frame_names, um_per_unit
from metachron.beat.options import ReadOptions
from metachron.errors import InputError
from metachron.files.account import listed
from metachron.files.lines import Row
from metachron.files.numbers import is_number
from metachron.files.tabular import Sheet, column_name

_MAX_TRACKS = 200
# The track, the frame and the axes. Manual Tracking is ImageJ's, and writes "Track n°".
TRACK_COLUMNS = {
    "TrackMate": ("track_id", "frame", "position_x", "position_y", "position_z"),
    "Manual Tracking": ("track_n", "slice_n", "x", "y"),
}
NAPARI_COLUMNS = ("index", "shape_type", "vertex_index", "axis_0", "axis_1")


def _points(sheet: Sheet, rows: list[Row], nodes: list[list[int]], options: ReadOptions) -> Array:
    """(frames, points, 2) from the columns of each node: x, y and perhaps a likelihood."""
    columns = np.ravel(nodes)
    if not rows or not nodes:
        raise InputError(f"{sheet.path}: no tracked points under the header. Export it again.")
    for line, cells in rows:
        if len(cells) <= columns.max():
            raise InputError(f"{sheet.path}, line {line}: fewer cells than the header has. Correct or delete the row.")
    cells_read = [[sheet.number(line, cells[n], "a coordinate", gaps=True) for n in columns] for line, cells in rows]
    values = np.reshape(cells_read, (len(rows), len(nodes), -1))
    return likely(values[..., :2], values[..., 2], options) if values.shape[-1] == 3 else values


def read_deeplabcut(sheet: Sheet, header: int, view: str, options: ReadOptions) -> Reading:
    """`header` is the row `coords`. A row `individuals` above it names the cilia."""
    coords, rows = [column_name(cell) for cell in sheet.rows[header][1]], sheet.body(header + 1)
    starts = [column for column, name in enumerate(coords) if name == "x"]
    for _, cells in sheet.rows[:header]:
        if column_name(cells[0]) == "individuals" and len(cells) >= len(coords):
            chosen = choose_cilium(sheet.path, [cells[column] for column in starts], options)
            starts = [column for column in starts if cells[column] == chosen]
    bodyparts = sheet.rows[header - 1][1] + [""] * len(coords)
    starts = [starts[place] for place in in_numbered_order([bodyparts[start] for start in starts])]
    parts = ["x", "y", "likelihood"] if "likelihood" in coords else ["x", "y"]
    if any(coords[start : start + len(parts)] != parts for start in starts):
        raise InputError(f"{sheet.path}: each point needs the columns {', '.join(parts)}, in order. Export it again.")
    points = _points(sheet, rows, [list(range(start, start + len(parts))) for start in starts], options)
    # Labelled frames are named by their images, such as img012.png, in the last column before the points.
    names = [(line, cells[coords.index("x") - 1]) for line, cells in rows]
    names = [(line, name if is_number(name) else name.rsplit("img", 1)[-1].split(".")[0]) for line, name in names]
    frames = np.array([sheet.number(line, name, "the frame") for line, name in names])
    return Reading(
        by_frame(sheet.path, frames, view, points),
        f"DeepLabCut's points {listed(bodyparts[start] for start in starts)}",
        y_down=True,
    )


def read_sleap(sheet: Sheet, view: str, options: ReadOptions) -> Reading:
    table = sheet.table(["frame_idx"])
    tracks = table.cells("track") if "track" in table.names else np.full(len(table.rows), "")
    nodes = [name.removesuffix("_x") for name in table.names if name.endswith("_x")]
    nodes = [nodes[place] for place in in_numbered_order(nodes)]
    parts = ["x", "y", "score"] if all(f"{node}_score" in table.names for node in nodes) else ["x", "y"]
    if missing := [node for node in nodes if f"{node}_y" not in table.names]:
        raise InputError(f"{sheet.path}: the node {missing[0]} has no column for y. Export it again.")
    columns = [[table.names.index(f"{node}_{part}") for part in parts] for node in nodes]
    points = _points(sheet, table.rows, columns, options)
    is_detected = np.isfinite(points).any(axis=(1, 2))  # the row of a frame without a detection names no track
    chosen = tracks == choose_cilium(sheet.path, list(tracks[is_detected] if is_detected.any() else tracks), options)
    return Reading(
        by_frame(sheet.path, table.numbers("frame_idx")[chosen], view, points[chosen]),
        f"SLEAP's nodes {listed(nodes)}",
        y_down=True,
    )


def _along_the_cilium(points: Array) -> list[int]:
    """The order of tracks (frames, tracks, axes): from the one that moves least, each time to the nearest left."""
    apart = np.nanmean(np.linalg.norm(points[:200, :, None] - points[:200, None], axis=-1), axis=0)
    order = [int(np.argmin(np.nanvar(points, axis=0).sum(axis=-1)))]
    while left := [track for track in range(len(apart)) if track not in order]:
        order.append(min(left, key=lambda track: np.nan_to_num(apart[order[-1], track], nan=np.inf)))
    return order


def read_tracks(sheet: Sheet, tool: str, view: str) -> Reading:
    """Each track is one point of the cilium."""
    track_name, frame_name, *axes = TRACK_COLUMNS[tool]
    table = sheet.table([track_name, frame_name, *axes[:2]])
    axes = [name for name in axes if name in table.names]
    tracks, values = table.numbers(track_name, gaps=True), np.column_stack([table.numbers(axis) for axis in axes])
    is_tracked = np.isfinite(tracks)
    names, track = np.unique(tracks[is_tracked], return_inverse=True)
    frames, frame = np.unique(table.numbers(frame_name)[is_tracked], return_inverse=True)
    if not 3 <= len(names) <= _MAX_TRACKS or len(set(zip(track, frame, strict=True))) < len(track):
        raise InputError(
            f"{sheet.path}: has {len(names)} tracks, but each should be one of 3 to {_MAX_TRACKS} points on "
            "one cilium, "
            "with one spot in a frame. Correct the tracks."
        )
    if np.ptp(values[:, -1]) == 0 and len(axes) == 3:
        values, axes = values[:, :2], axes[:2]
    points = np.full((len(frames), len(names), len(axes)), np.nan)
    points[frame, track] = values[is_tracked]
    with warnings.catch_warnings(action="ignore"):  # of tracks that never meet
        order = _along_the_cilium(points)
    taken = f"{tool}'s tracks {', '.join(f'{name:g}' for name in names[order])} as points from the base to the tip"
    unread = [name for name in table.names if name not in (*axes, track_name, frame_name, *frame_names(table.names))]
    seconds = clock_of(table, table.numbers(frame_name))
    if seconds is not None and math.isclose(seconds, 1):  # what ImageJ gives a stack whose frame rate it does not know
        seconds = None
    calibration = Calibration(um_per_unit(sheet.path, {axis: table.unit_of(axis) for axis in axes}), seconds)
    return Reading(by_frame(sheet.path, frames, view, points[:, order]), taken, True, unread, calibration)


def read_napari(sheet: Sheet, view: str) -> Reading:
    """A layer of shapes, each a path along the cilium. The last two axes are y and x, and one before them is time."""
    table = sheet.table(NAPARI_COLUMNS)
    table.words("shape_type", ["path", "polyline"])
    *outer, y, x = sorted(name for name in table.names if re.fullmatch(r"axis_\d", name))
    shapes, vertices = table.numbers("index"), table.numbers("vertex_index")
    varying = [name for name in outer if np.ptp(table.numbers(name)) > 0]
    frames = table.numbers(varying[0]) if varying else shapes
    if len(varying) > 1 or len(set(zip(shapes, frames, strict=True))) > len(set(shapes)):
        raise InputError(
            f"{sheet.path}: its paths do not each lie in one picture of one series. For points in space, save a table "
            "with the columns frame, x, y and z."
        )
    table.refuse_repeats(frames, vertices, hint=" (keep one path in each frame)")
    points, order = np.column_stack([table.numbers(x), table.numbers(y)]), np.argsort(vertices, kind="stable")
    curves = {(float(frame), view): points[order][frames[order] == frame] for frame in np.unique(frames)}
    timing = f"with {varying[0]} as the frame" if varying else "as frames in the order in which they were drawn"
    return Reading(curves, f"napari's paths, {timing}", y_down=True)
