"""Arrays have one length for all frames, so shorter curves are often filled up with zeros."""

from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.common import Reading

PADDED = ", without the zeros that pad its curves"
_JUMP = 3  # usual steps along the curve


def _length_without_padding(line: Array) -> int:
    """Points at the origin that end a curve are padding if the curve jumps there, and does not run into them."""
    length = 1 + int(np.flatnonzero(np.any(line != 0, axis=1)).max(initial=-1))
    points = line[:length][np.all(np.abs(line[:length]) < 1e15, axis=1)]
    if length == len(line) or len(points) < 2:
        return length
    step = np.median(np.linalg.norm(np.diff(points, axis=0), axis=1))
    return length if np.linalg.norm(points[-1]) > _JUMP * step else len(line)


def without_padding(reading: Reading) -> Reading:
    """One point at the origin that ends every curve is taken for the base."""
    lengths = {key: _length_without_padding(line) for key, line in reading.curves.items()}
    padded = {len(reading.curves[key]) - length for key, length in lengths.items()}
    if padded <= {0} or all(
        len(line) > 1 and line[-2].any() and not line[-1].any() for line in reading.curves.values()
    ):
        return reading
    curves = {key: line[: lengths[key]] for key, line in reading.curves.items()}
    return replace(reading, curves=curves, taken=reading.taken + PADDED)


def angles_without_padding(angles: Array) -> tuple[Array, bool]:
    """Zeros that end the rows of angles (frames, points) are padding if most of those rows jump to them."""
    is_trailing = np.logical_and.accumulate(angles[:, ::-1] == 0, axis=1)[:, ::-1] & angles.any(axis=1, keepdims=True)
    rows, kept = is_trailing.any(axis=1), np.where(is_trailing, np.nan, angles)
    steps = np.abs(np.diff(kept, axis=1))
    if not rows.any() or not np.isfinite(steps).any():
        return angles, False
    last = angles[rows, np.argmax(is_trailing, axis=1)[rows] - 1]
    is_padded = bool(np.median(np.abs(last)) > _JUMP * np.nanmean(steps))
    return kept if is_padded else angles, is_padded
