"""Geometry of polylines, given as (points, dimension) arrays."""

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array, unit


def arclength(points: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def without_repeats(points: Array) -> Array:
    """The polyline without points that sit on their predecessor, as after a double click."""
    steps = np.diff(arclength(points))
    return points[np.concatenate([[True], steps > 1e-9 * steps.sum()])]


def resample(points: Array, count: int) -> Array:
    """`count` points evenly spaced along the polyline."""
    s = arclength(points)
    return np.column_stack([np.interp(np.linspace(0, s[-1], count), s, column) for column in points.T])


def spline_tangents(points: Array, fractions: Array) -> Array:
    """Unit tangents of the spline through the points, at fractions of their length."""
    s = arclength(points)
    return unit(scipy.interpolate.make_interp_spline(s / s[-1], points, k=min(3, len(points) - 1))(fractions, nu=1))


def nearest(points: Array, line: Array) -> tuple[Array, Array, Array]:
    """For each of `points`: the nearest segment of `line`, the fraction along it, and the vector from there."""
    steps, starts = np.diff(line, axis=0), line[:-1]
    squares = np.maximum(np.sum(steps**2, axis=1), 1e-300)
    reach = points @ steps.T - np.sum(starts * steps, axis=1)
    along = np.clip(reach / squares, 0, 1)
    distances = (
        np.sum(starts**2, axis=1) - 2 * points @ starts.T + along * (along * squares - 2 * reach)
    )  # less |point|²
    segment = distances.argmin(axis=1)
    along = along[np.arange(len(points)), segment]
    return segment, along, points - starts[segment] - along[:, None] * steps[segment]


def gaps(points: Array, line: Array) -> Array:
    """The vector to each of `points` from the nearest point of `line`."""
    return nearest(points, line)[2]
