"""Matrices over frames and points: x, y and perhaps z, or the tangent angle ψ(s, t), as arrays or bare tables."""

import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array, wrap
from metachron.beat.calibration import Calibration
from metachron.beat.formats.bare import MIN_POINTS
from metachron.beat.formats.common import Reading, by_frame
from metachron.beat.formats.padding import PADDED, angles_without_padding
from metachron.beat.formats.turning import steady_turn
from metachron.beat.formats.units import arclength_names, frame_names, seconds_per_frame, um_per_unit, unit_in
from metachron.beat.options import AS_TRACED, ReadOptions
from metachron.beat.shapes import turns
from metachron.errors import InputError
from metachron.files.containers import RATE_NAMES
from metachron.files.tabular import column_name
from metachron.files.units import SECONDS_IN, UM_IN, split_unit

ANGLE_NAMES = ("psi", "theta", "angle", "angles", "tangent_angle")
_POINT_NAMES = ("xy", "xyz", "position", "positions")
_DRAWN_LENGTH = 100.0


def _ask_rows(path: Path, shape: tuple[int, ...]) -> InputError:
    return InputError(
        f"{path}: the rows of this {shape[0]} × {shape[1]} matrix could be frames or points along the cilium. "
        "Set beat.rows to frames or points."
    )


def _circles_down_the_rows(radians: Array) -> bool:
    """Whether the shape stays much the same from row to row, while it turns steadily all the way round."""
    turn = steady_turn(np.arange(len(radians)), np.nansum(np.exp(1j * radians), axis=1))
    within_a_row = np.fmax.reduce(radians, axis=1) - np.fmin.reduce(radians, axis=1)
    return turn is not None and abs(turn.rate) * len(radians) > 2 * np.pi and bool(np.nanmedian(within_a_row) < 7)


def _in_radians(path: Path, angles: Array, unit: str) -> Array:
    """A beat swings by more than 7°, and no cilium curls by 15 rad. Only a free axoneme turns so far."""
    known = angles[np.isfinite(angles)]
    if len(known) < MIN_POINTS:
        raise InputError(f"{path}: holds next to no angles. Check that the data were saved.")
    if unit == "auto" and (_circles_down_the_rows(angles) or _circles_down_the_rows(angles.T)):
        return angles
    if unit == "auto" and np.abs(known).max() > 7 and np.ptp(known) < 15:
        raise InputError(f"{path}: the angles could be in degrees or radians. Set beat.angle_unit to deg or rad.")
    degrees = unit == "deg" or (unit == "auto" and np.abs(known).max() > 7)
    return np.radians(angles) if degrees else angles


def _upright(frames: Array, directions: Array, is_wanted: bool) -> tuple[Array, str, int]:
    """The complex tangents (frames, points) as they stand on the wall, in words how they were turned for that, and the
    quarters of a turn."""
    words = ""
    if turn := steady_turn(frames, np.nansum(directions, axis=1)):
        directions, words = directions * turn.factors[:, None], f", {turn}"
    quarters = (2 - round(np.angle(np.nanmean(directions)) / (np.pi / 2))) % 4 - 1
    quarters *= is_wanted
    if quarters:
        words += f", turned by {90 * quarters}° so that the cilium stands upright, which beat.upright: false prevents"
    return directions * 1j**quarters, words, quarters


def from_angles(
    path: Path, angles: Array, frames: Array, along: Array | None, unit: str, view: str, length_unit: str, upright: bool
) -> Reading:
    """Curves from angles (frames, points) at the arclengths `along`, in `length_unit`, or evenly from base to tip.

    Files measure them from the wall, from its normal or from an edge of the image, so the beat is turned by the
    multiple of 90° that stands it most upright, if it is to be `upright`. A curve ends where its angles do.
    """
    angles, is_padded = angles_without_padding(angles)
    radians = _in_radians(path, angles, unit)
    directions = np.exp(1j * radians)
    bends = np.abs(np.angle(directions[:, 1:] * directions[:, :-1].conj()))
    if not np.isfinite(bends).any() or np.nanmean(bends) > 0.7:
        raise InputError(
            f"{path}: read as tangent angles, neighbouring values are too unlike for a smooth cilium. If they are "
            "angles, set beat.angle_unit and beat.rows. If they are points, name the columns frame, x and y."
        )
    directions, turned, quarters = _upright(frames, directions, upright)
    if upright and abs(lean := np.degrees(wrap(np.angle(np.nanmean(directions)) - np.pi / 2))) > 35:
        warnings.warn(
            f"{path}: the angles do not tell where the wall is. As it was put, the cilium leans by {abs(lean):.0f}° "
            "on average; if figures/beat_fit.png shows it wrongly, set beat.wall_angle_deg to 90 or -90. "
            f"{AS_TRACED}",
            stacklevel=2,
        )
    s = np.arange(angles.shape[1]) if along is None else along
    if not np.all(np.diff(s) > 0):
        raise InputError(
            f"{path}: the arclength s should grow from base to tip. Sort the points by it, and remove repeated ones."
        )
    for row in directions:  # bridge the gaps inside a curve
        known = np.isfinite(row)
        if known.any():
            row[:] = np.interp(s, s[known], row[known], right=np.nan)
    middles = np.exp(1j * np.angle(directions[:, 1:] + directions[:, :-1]))
    points = np.cumsum(np.pad(middles * np.diff(s), ((0, 0), (1, 0))), axis=1) * _DRAWN_LENGTH / np.ptp(s)
    taken = f"tangent angles in {'radians' if radians is angles else 'degrees'}{PADDED * is_padded}{turned}"
    size = float(np.ptp(s)) * UM_IN[length_unit] / _DRAWN_LENGTH if length_unit in UM_IN else None
    curves = by_frame(path, frames, view, np.stack([points.real, points.imag], axis=-1))
    return Reading(curves, taken, calibration=Calibration(size), quarters=quarters)


def _angle_rows_are_frames(path: Path, angles: Array) -> bool:
    """Time goes round a cycle and arclength does not, unless the cilium carries whole waves."""
    if (circles := _circles_down_the_rows(angles)) != _circles_down_the_rows(angles.T):
        return circles
    directions = np.nan_to_num(np.exp(1j * angles))
    down, across = (turns(np.hstack([matrix.real, matrix.imag])) for matrix in (directions, directions.T))
    if (down > 0.8 > across) or (down > 3 and across < 2.5):
        return True
    if across > 3 and down < 2.5:
        return False
    raise _ask_rows(path, angles.shape)


def _point_rows_are_frames(path: Path, points: Array) -> bool:
    """A cilium has one length in all frames, whereas its points travel paths of very different lengths."""

    def spread(axis: int) -> float:
        lengths = np.nansum(np.linalg.norm(np.diff(points, axis=axis), axis=-1), axis=axis)
        low, high = np.quantile(lengths, [0.25, 0.75])
        return float((high - low) / max(high, 1e-300))

    along_rows, along_columns = spread(1), spread(0)
    if (
        min(along_rows, along_columns) > 0.25
        or max(along_rows, along_columns) < 2 * min(along_rows, along_columns) + 0.1
    ):
        raise _ask_rows(path, points.shape)
    return along_rows < along_columns


def _stated_rows(
    shape: tuple[int, ...], frames: Array | None, along: Array | None, options: ReadOptions
) -> bool | None:
    """Whether rows are frames, if the user or the length of a vector of times or arclengths says so."""
    if options.rows != "auto":
        return options.rows == "frames"
    if shape[0] != shape[1] and frames is not None:
        return len(frames) == shape[0]
    return len(along) == shape[1] if shape[0] != shape[1] and along is not None else None


def _vectors(arrays: dict[str, Array], names: list[str], lengths: tuple[int, ...]) -> dict[str, Array]:
    return {name: arrays[name] for name in names if arrays[name].shape in zip(lengths)}


def _clock(times: dict[str, Array], frames: Array) -> float | None:
    """The seconds in a unit of the `frames`, if one of the vectors of `times` names its unit."""
    for name, values in times.items():
        if unit_in(name) in SECONDS_IN and len(values) == len(frames):
            return seconds_per_frame(frames, values, unit_in(name))
    return None


def axis_named(name: str) -> str | None:
    """x, y or z for names such as X, xs, coordX, x_um or cell3_coordX_smooth."""
    words = re.sub(r"(coords?|pos|data|matrix)?([xyz])(coords?|pos|s|data|matrix)?", r"\2", name.lower())
    axes = set(column_name(words).split("_")) & set("xyz")
    return axes.pop() if len(axes) == 1 else None


def _coordinates(path: Path, matrices: dict[str, Array]) -> list[str]:
    """The names of the matrices of x, y and perhaps z; none if there is no such pair."""
    names = []
    for axis in "xyz":
        found = [axis] if axis in matrices else [name for name in matrices if axis_named(name) == axis]
        if len(found) > 1:
            raise InputError(f"{path}: {axis} could be any of {', '.join(found)[:200]}. Keep one.")
        if not found:
            break
        names += found
    if len({matrices[name].shape for name in names}) > 1:
        shapes = ", ".join(f"{name} {matrices[name].shape}" for name in names)
        raise InputError(f"{path}: the matrices {shapes} differ in shape. Save them for the same frames and points.")
    return names if len(names) > 1 else []


def _require_angles(path: Path, name: str, options: ReadOptions) -> None:
    """A lone matrix could hold anything. Its `name` is the variable's, or else the file's."""
    if options.matrix == "angles" or re.search(r"angle|tangent|(^|[^a-z])(psi|theta)", name.lower()):
        return
    if re.search(r"curv|kappa|torsion", name.lower()):
        raise InputError(
            f"{path}: {name!r} seems to be a curvature, which does not tell how the base turns. Export x and y, or the "
            "tangent angle. If these are tangent angles after all, set beat.matrix: angles."
        )
    if axis := axis_named(name):
        raise InputError(
            f"{path}: {name!r} seems to be the coordinate {axis} alone. Give x as beat.path and y as beat.y_path, and "
            "any z as beat.z_path. If these are tangent angles after all, set beat.matrix: angles."
        )
    if options.angle_unit == "auto":
        warnings.warn(
            f"{path}: nothing says what its one matrix holds, and it was TAKEN FOR TANGENT ANGLES. Confirm that with "
            "beat.matrix: angles. If it is x, give y as beat.y_path.",
            stacklevel=2,
        )


def _values(path: Path, arrays: dict[str, Array], options: ReadOptions) -> tuple[Array, list[str]]:
    """Points (a, b, axes) or angles (a, b), and the names of the arrays that they come from."""
    matrices = {name: values for name, values in arrays.items() if values.ndim > 1}
    if names := _coordinates(path, matrices):
        values = np.stack([matrices[name] for name in names], axis=-1)
    else:
        named = [name for name in ANGLE_NAMES if name in matrices]
        named += [name for name in matrices if split_unit(name)[0] in _POINT_NAMES]
        named += [name for name in matrices if re.search("tangent_?angle", name)]
        names = named[:1] or list(matrices)
        values = matrices[names[0]] if len(names) == 1 else np.empty(0)
        sizes = [size for size in (2, 3) if values.shape.count(size) == 1]
        if values.ndim == 3 and sizes:
            values = np.moveaxis(values, values.shape.index(sizes[0]), -1)
    if values.ndim == 3 and values.shape[-1] in (2, 3):
        is_flat = values.shape[-1] == 3 and len(np.unique(values[..., 2][np.isfinite(values[..., 2])])) < 2
        return values[..., :2] if is_flat else values, names
    if values.ndim != 2 or min(values.shape) < MIN_POINTS:
        found = ", ".join(f"{name or 'an array'} {array.shape}" for name, array in arrays.items()) or "no arrays"
        raise InputError(
            f"{path}: holds {found[:200]}. Save matrices x and y, or psi, over frames and points; or vectors frame, x "
            "and y; or name the columns of a table in beat.columns."
        )
    _require_angles(path, names[0] or path.stem, options)
    return values, names


def read_matrices(path: Path, arrays: dict[str, Array], view: str, options: ReadOptions) -> Reading:
    """x, y and perhaps z, as matrices or as one array; or angles. Vectors may give the times and the arclengths."""
    arrays = {name: np.where(np.abs(values) < 1e15, values, np.nan) for name, values in arrays.items()}
    values, names = _values(path, arrays, options)
    times = _vectors(arrays, frame_names(arrays), values.shape[:2])
    arclengths = _vectors(arrays, arclength_names(arrays), values.shape[:2])
    frames, along = next(iter(times.values()), None), next(iter(arclengths.values()), None)
    length_unit = unit_in(next(iter(arclengths), ""))
    upright = _stated_rows(values.shape, frames, along, options)
    if upright is None and values.ndim == 3:
        upright = _point_rows_are_frames(path, values)
    elif upright is None:
        upright = _angle_rows_are_frames(path, _in_radians(path, values, options.angle_unit))
    values = values if upright else values.swapaxes(0, 1)
    frames = np.arange(len(values)) if frames is None else frames
    if (
        len(frames) != len(values)
        or not np.isfinite(frames).all()
        or (along is not None and len(along) != values.shape[1])
    ):
        raise InputError(f"{path}: the times or arclengths do not fit the matrix. Check them, and beat.rows.")
    while len(frames) > 1 and frames[-1] == 0 and not values[-1].any():  # allotted, and never filled
        frames, values, times = frames[:-1], values[:-1], {name: one[:-1] for name, one in times.items()}
    if values.ndim == 3:
        size = um_per_unit(path, {name: unit_in(name) for name in names[: values.shape[-1]]})
        length_um = float(np.ptp(along)) * UM_IN[length_unit] if along is not None and length_unit in UM_IN else None
        curves, axes = by_frame(path, frames, view, values), ", ".join("xyz"[: values.shape[-1]])
        reading = Reading(curves, axes, calibration=Calibration(size, arclength_um=length_um))
    else:
        reading = from_angles(path, values, frames, along, options.angle_unit, view, length_unit, options.upright)
    source = ", ".join(map(repr, names)) if any(names) else "the matrix"
    taken = f"{source} as {reading.taken}, with a frame in each {'row' if upright else 'column'}"
    rates = [name for name in RATE_NAMES if name in arrays and arrays[name].ndim == 0 and arrays[name] > 0][:1]
    rates = rates if np.all(frames % 1 == 0) and not _clock(times, frames) else []  # if nothing else gives the times
    taken += "".join(f", {name!r} as {arrays[name]:g} frames a second" for name in rates)
    clock = 1 / float(arrays[rates[0]]) if rates else _clock(times, frames)
    calibration = replace(reading.calibration, seconds_per_frame=clock)
    unread = [name for name in arrays if name not in (*names, *times, *arclengths, *rates)]
    return replace(reading, taken=taken, unread=unread, calibration=calibration)
