"""Points in three dimensions, as the side and the top view that the digitiser takes."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.common import Reading
from metachron.beat.spacecurve import side_view, top_view
from metachron.errors import InputError

_VECTORS = {sign + axis: np.eye(3)[n] * (-1 if sign else 1) for n, axis in enumerate("xyz") for sign in ("", "-")}


def is_in_space(reading: Reading) -> bool:
    return any(line.shape[1] == 3 for line in reading.curves.values())


def _name(vector: Array) -> str:
    return next(name for name, other in _VECTORS.items() if np.array_equal(other, vector))


def _guess_axes(path: Path, lines: list[Array]) -> list[str]:
    """The height is where the cilium points on average, and the stroke runs where its tip swings most."""
    whole = [line[known] for line in lines if (known := np.isfinite(line).all(axis=1)).sum() > 2]
    if len(whole) < 3:
        raise InputError(f"{path}: holds next to no points. Check that the data were saved.")
    first, last = np.array([line[0] for line in whole]), np.array([line[-1] for line in whole])
    base, tip = (first, last) if first.var(axis=0).sum() <= last.var(axis=0).sum() else (last, first)
    leaning = np.mean(np.array([line.mean(axis=0) for line in whole]) - base, axis=0)
    up, second, _ = np.argsort(-np.abs(leaning))
    swings = np.where(np.arange(3) == up, -1, tip.std(axis=0))
    height, stroke = np.eye(3)[up] * np.sign(leaning[up] or 1), np.eye(3)[swings.argmax()]
    axes = [_name(np.cross(stroke, height)), _name(stroke), _name(height)]
    mirrored = f"[{_name(-_VECTORS[axes[0]])}, {axes[1]}, {axes[2]}]"
    remedy = (
        "Set beat.axes to the file's axes that are across the stroke, along it, and up from the wall. If they are "
        f"right-handed, that may be [{', '.join(axes)}]; if left-handed, as when only an image's y is "
        f"reversed, {mirrored}."
    )
    if leaning[up] < 1.5 * abs(leaning[second]):
        raise InputError(f"{path}: the cilium points along no axis's plus side, so the height is not known. {remedy}")
    warnings.warn(
        f"{path}: its axes were taken to be right-handed; otherwise the beat is mirrored. {remedy}", stacklevel=2
    )
    return axes


def as_two_views(path: Path, reading: Reading, axes: Sequence[str] | None) -> Reading:
    """`axes` names the file's axes, with their signs, that are our x, y and z."""
    if any(view != "side" for _, view in reading.curves):
        raise InputError(f"{path}: has both a third axis and views. Give points in space, or two flat views.")
    axes = axes or _guess_axes(path, list(reading.curves.values()))
    turn = np.array([_VECTORS[name] for name in axes])
    if not np.linalg.det(turn):
        raise InputError("beat.axes: should name each of x, y and z once. Write it as [y, -x, z] is written.")
    curves = {}
    for (frame, _), line in reading.curves.items():
        curves[frame, "side"], curves[frame, "top"] = side_view(line @ turn.T), top_view(line @ turn.T)
    hand = "right" if np.linalg.det(turn) > 0 else "left"
    taken = f"{reading.taken}; {axes[2]} as the height and {axes[1]} along the stroke, in {hand}-handed axes"
    return replace(reading, curves=curves, taken=taken, y_down=False)
