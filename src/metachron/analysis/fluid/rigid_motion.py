"""The kinematics of a rigid body. A *twist* (6,) is a velocity and an angular velocity in the body's own axes, and a
*pose* is the 4 × 4 matrix that takes the body's axes to those of the laboratory."""

import numpy as np
import scipy  # which loads each of its parts on first use
from scipy.spatial.transform import Rotation

from metachron.analysis.fluid.means import Window
from metachron.base.arrays import Array

_SMALL_ANGLE = 1e-3  # rad, below which the factor in `se3_log` no longer changes


def velocity_at(twist: Array, points: Array) -> Array:
    """Of points (count, 3) that move with the body."""
    return twist[:3] + np.cross(twist[3:], points)


def poses(moves: Array) -> Array:
    """At the start and after each of the short `moves` (count, 6), which are twists times their durations."""
    shifts, turns = moves[:, :3], moves[:, 3:]
    products = np.tile(np.eye(4), (len(moves) + 1, 1, 1))
    products[1:, :3, :3] = Rotation.from_rotvec(turns).as_matrix()
    products[1:, :3, 3] = shifts + np.cross(turns, shifts) / 2
    span = 1
    while span < len(products):  # a prefix product, whose span doubles in each pass
        products[span:] = products[:-span] @ products[span:]
        span *= 2
    return products


def se3_log(motions: Array) -> Array:
    """The moves (count, 6) at constant twist that give the rigid `motions` (count, 4, 4)."""
    shifts, turns = motions[:, :3, 3], Rotation.from_matrix(motions[:, :3, :3]).as_rotvec()
    angles = np.linalg.norm(turns, axis=1, keepdims=True).clip(_SMALL_ANGLE)
    second_order = (1 - angles / 2 / np.tan(angles / 2)) / angles**2
    across = np.cross(turns, shifts)
    return np.hstack([shifts - across / 2 + second_order * np.cross(turns, across), turns])


def _moving_mean(values: Array, count: int) -> Array:
    sums = np.concatenate([np.zeros_like(values[:1]), values.cumsum(axis=0)])
    return (sums[count:] - sums[:-count]) / count


def _on_every_cell(window: Window, beat_values: Array) -> Array:
    """From a value for each whole beat within the window, which is put at the middle of that beat."""
    before = window.cells_in_a_beat // 2
    return np.pad(beat_values, ((before, window.cells_in_a_beat - 1 - before), (0, 0)), "edge")


def twist_over_a_beat(window: Window, velocities: Array) -> Array:
    """A series whose mean is the constant twist that has the same effect as the body's `velocities` (cells, 6).

    Rigid motions do not commute: a body that rocks while it surges also moves sideways, although its mean velocity does
    not show it. So the product of the moves over each beat is taken, as seen from the body's mean pose in that beat.
    """
    count, path = window.cells_in_a_beat, poses(2 * np.pi * window.step * velocities)
    middles = _moving_mean((path[1:] + path[:-1]) / 2, count)
    left, _, right = np.linalg.svd(middles[:, :3, :3])
    middles[:, :3, :3] = left @ right  # the nearest rotations
    in_a_beat = np.linalg.solve(middles, path[count:] @ np.linalg.solve(path[:-count], middles))
    twists = se3_log(in_a_beat) / (2 * np.pi * window.beat)
    return velocities + _on_every_cell(window, twists - _moving_mean(velocities, count))


def extremes_in_a_beat(window: Window, speeds: Array) -> Array:
    """(cells, 2): the least and the highest of the `speeds` within the beat around each cell."""
    count, filters = window.cells_in_a_beat, (scipy.ndimage.minimum_filter1d, scipy.ndimage.maximum_filter1d)
    whole_beats = slice(count // 2, count // 2 + len(speeds) - count + 1)
    return _on_every_cell(window, np.column_stack([extreme(speeds, count)[whole_beats] for extreme in filters]))
