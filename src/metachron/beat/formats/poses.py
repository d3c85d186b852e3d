"""Tables with a row for each frame, from the pose trackers DeepLabCut and SLEAP. Their y axis points down."""

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.reading import Reading, by_frame, choose_cilium, likely
from metachron.beat.options import ReadOptions
from metachron.errors import InputError
from metachron.files.tabular import Row, Sheet, column_name, is_number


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
    parts = ["x", "y", "likelihood"] if "likelihood" in coords else ["x", "y"]
    if any(coords[start : start + len(parts)] != parts for start in starts):
        raise InputError(f"{sheet.path}: each point needs the columns {', '.join(parts)}, in order. Export it again.")
    points = _points(sheet, rows, [list(range(start, start + len(parts))) for start in starts], options)
    # Labelled frames are named by their images, such as img012.png, in the last column before the points.
    names = [(line, cells[coords.index("x") - 1]) for line, cells in rows]
    names = [(line, name if is_number(name) else name.rsplit("img", 1)[-1].split(".")[0]) for line, name in names]
    frames = np.array([sheet.number(line, name, "the frame") for line, name in names])
    return Reading(by_frame(sheet.path, frames, view, points), y_down=True)


def read_sleap(sheet: Sheet, view: str, options: ReadOptions) -> Reading:
    table = sheet.table(["frame_idx"])
    tracks = table.cells("track") if "track" in table.names else np.full(len(table.rows), "")
    chosen = tracks == choose_cilium(sheet.path, list(tracks), options)
    nodes = [name.removesuffix("_x") for name in table.names if name.endswith("_x")]
    parts = ["x", "y", "score"] if all(f"{node}_score" in table.names for node in nodes) else ["x", "y"]
    if missing := [node for node in nodes if f"{node}_y" not in table.names]:
        raise InputError(f"{sheet.path}: the node {missing[0]} has no column for y. Export it again.")
    columns = [[table.names.index(f"{node}_{part}") for part in parts] for node in nodes]
    points = _points(sheet, table.rows, columns, options)
    return Reading(by_frame(sheet.path, table.numbers("frame_idx")[chosen], view, points[chosen]), y_down=True)
