"""The region or the line that a user chose, in pixels as ImageJ shows them: x to the right, and y downwards."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.damage import Damage, damage_refused
from metachron.files.text import starting_folder
from metachron.video.centrelines import Line
from metachron.video.reading import Video

_BESIDE_A_LINE_UM = 10  # how far from a line the cilia may reach, on either side
_MIN_EXTENT, _MIN_AREA = 8, 64  # in pixels, as of the smallest video


@dataclass(frozen=True, eq=False)
class Selection:
    """The `pixels` in which the beat is looked for, and the `line` along which the wave is measured."""

    pixels: Array
    line: Line | None = None


def _read_roi(path: Path, key: str, video: Video) -> tuple[Array, bool]:
    """The corners (x, y) of an ImageJ selection, and whether it is an area."""
    from roifile import ROI_TYPE, roiread

    if not path.is_file():
        raise InputError(f"{path}: no such file. Check {key}.{starting_folder(path)}")
    remedy = "Save it with File > Save As > Selection."
    with damage_refused(path, lambda why: f"the file is no ImageJ selection ({why}). {remedy}"):
        found: Any = roiread(path)
        rois = found if isinstance(found, list) else [found]
        if not rois:
            raise Damage("it is empty")
        points = np.asarray(rois[0].coordinates(), dtype=float).reshape(-1, 2)
    roi, lines = rois[0], (ROI_TYPE.LINE, ROI_TYPE.POLYLINE, ROI_TYPE.FREELINE)
    if len(rois) > 1 or roi.composite or roi.roitype in (ROI_TYPE.POINT, ROI_TYPE.ANGLE, ROI_TYPE.NOROI):
        raise InputError(f"{path}: should hold one line or one area, for {key}. Save that selection by itself.")
    if roi.roitype == ROI_TYPE.OVAL:
        angles = np.linspace(0, 2 * np.pi, 180, endpoint=False)
        corners = np.array([[roi.left, roi.top], [roi.right, roi.bottom]])
        points = corners.mean(axis=0) + np.diff(corners, axis=0) / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    if video.is_reshaped:
        video.account.warn(
            f"it was turned or stretched as its header says. {path.name} must have been drawn on that picture."
        )
    return points, roi.roitype not in lines


def _points(given: Any, key: str, video: Video) -> tuple[Array, bool]:
    if isinstance(given, str | Path):
        points, is_area = _read_roi(Path(given), key, video)
    else:
        points = np.asarray(given, dtype=float)
        is_area = key == "video.region" or (len(points) > 3 and np.array_equal(points[0], points[-1]))
    height, width = video.shape
    if (
        len(points) < 2
        or np.ptp(points, axis=0).max() < _MIN_EXTENT
        or np.any(points.max(axis=0) < 0)
        or np.any(points.min(axis=0) > [width, height])
    ):
        raise InputError(
            f"{key}: should span 8 pixels or more within the picture of {width} × {height}. Give (x, y) in pixels."
        )
    return points, is_area


def _inside(corners: Array, shape: tuple[int, int]) -> Array:
    """Two corners are those of a rectangle."""
    if len(corners) == 2:
        corners = corners[[[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]]
    picture = Image.new("1", shape[::-1])
    ImageDraw.Draw(picture).polygon(corners.ravel().tolist(), fill=1)
    return np.array(picture)


def _line(points: Array, is_closed: bool, video: Video) -> Line:
    """The part within the picture, with its corners rounded off."""
    line = Line.through(points[:, ::-1], is_closed)
    is_inside = np.all((line.points > -1) & (line.points < np.array(video.shape) + 1), axis=1)
    if is_inside.sum() < _MIN_EXTENT or np.count_nonzero(np.diff(is_inside)) > 2 - is_closed * 2:
        raise InputError("video.line: leaves the picture. Draw it within, in pixels.")
    mode = "wrap" if is_closed else "nearest"
    return Line.through(ndimage.gaussian_filter1d(line.points[is_inside], 2, axis=0, mode=mode), is_closed)


def select(video: Video, region: Any, line: Any) -> Selection:
    pixels, chosen = np.ones(video.shape, dtype=bool), None
    if region is not None:
        points, is_area = _points(region, "video.region", video)
        if not is_area:
            raise InputError(f"{region}: is a line, not an area. Give it as video.line.")
        pixels &= _inside(points, video.shape)
    if line is not None:
        chosen = _line(*_points(line, "video.line", video), video)
        off_line = np.ones(video.shape, dtype=bool)
        off_line[tuple(np.rint(chosen.points).astype(int).clip(0, np.array(video.shape) - 1).T)] = False
        pixels &= ndimage.distance_transform_edt(off_line) * video.um_per_pixel <= _BESIDE_A_LINE_UM
    if pixels.sum() < _MIN_AREA:
        raise InputError("video.region: leaves under 64 pixels to measure. Make it larger, or check video.line.")
    return Selection(pixels, chosen)
