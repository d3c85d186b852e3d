"""One frame: the inextensible space curve whose projections best match the traced views."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array, unit
from metachron.beat.polyline import arclength, nearest, resample, spline_tangents
from metachron.beat.series import NODES, integration_matrix, polynomials

_MODES = 10
_SAMPLES = 41
_BENDING = 2e-3  # a total turn of one radian costs as much as this misfit, in cilium lengths
_ALONG = polynomials(NODES, _MODES)
_TO_SERIES = np.linalg.pinv(_ALONG)
_STIFFNESS = _BENDING / np.sqrt(np.diff(NODES))[:, None]
_MAX_STEPS, _SETTLED = 40, 1e-4
_INTEGRAL = integration_matrix(np.linspace(0, 1, _SAMPLES))


def side_view(points: Array) -> Array:
    return points[..., 1:]


def top_view(points: Array) -> Array:
    return points[..., [1, 0]] * [1, -1]


def view_scale(side: list[Array], top: list[Array]) -> float:
    """The factor on the top view that makes the shared axis agree, from its extremes and its value at the tip."""
    marks = [np.array([[y[:, 0].min(), y[:, 0].max(), y[-1, 0]] for y in view]) for view in (side, top)]
    # Frames in which one view has lost its tip disagree with the rest, and are left out.
    ratios = np.sum(marks[0] * marks[1], axis=1) / np.maximum(np.sum(marks[1] ** 2, axis=1), 1e-300)
    misses = np.linalg.norm(marks[0] - np.median(ratios) * marks[1], axis=1)
    marks = [view[misses <= 5 * np.median(misses)].ravel() for view in marks]
    return float(marks[0] @ marks[1] / max(marks[1] @ marks[1], 1e-300))


def _matched(side: Array, top: Array) -> Array:
    """A first guess. The views are walked in step so that the shared coordinate agrees, even where it turns back."""
    side, top = resample(side, _SAMPLES), resample(top, _SAMPLES)
    cost = np.full((_SAMPLES + 1,) * 2, np.inf)
    cost[0, 0] = 0
    for i, misses in enumerate(np.abs(side[:, None, 0] - top[:, 0])):
        # The cheapest way into each cell of a row: down or diagonally into some cell, then along the row.
        total = np.cumsum(misses)
        cost[i + 1, 1:] = total + np.minimum.accumulate(np.minimum(cost[i, :-1], cost[i, 1:]) + misses - total)
    path = [(_SAMPLES, _SAMPLES)]
    while path[-1] != (1, 1):
        i, j = path[-1]
        path.append(min([(i - 1, j - 1), (i - 1, j), (i, j - 1)], key=cost.__getitem__))
    a, b = np.array(path[::-1]).T - 1
    return np.column_stack([-top[b, 1], side[a]])


def _across(line: Array, segment: Array, along: Array) -> Array:
    """(points, 2, 2): the part of a small move that changes a gap. Beside a segment, that is the part across it."""
    steps = np.diff(line, axis=0)[segment]
    squares = np.maximum(np.sum(steps**2, axis=1), 1e-300)
    beside = (along > 0) & (along < 1)
    return np.eye(2) - (beside / squares)[:, None, None] * steps[:, :, None] * steps[:, None]


@dataclass(frozen=True)
class _Frame:
    """The least-squares problem. Its parameters are the length and the series of T, on the last `axes` axes."""

    views: list[tuple[Callable[[Array], Array], Array]]
    axes: int

    def field(self, parameters: Array) -> Array:
        field = np.zeros((len(NODES), 3))
        field[:, -self.axes :] = _ALONG @ parameters[1:].reshape(_MODES, self.axes)
        return field

    def linearise(self, parameters: Array) -> tuple[Array, Array]:
        """The misfits, and their derivatives by the parameters."""
        field = self.field(parameters)
        sizes = np.linalg.norm(field, axis=1)
        tangents = field / sizes[:, None]
        curve = parameters[0] * _INTEGRAL @ tangents
        # Derivatives are (node or sample, parameter, axis).
        turning = (np.eye(3) - tangents[:, None] * tangents[:, :, None])[:, -self.axes :] / sizes[:, None, None]
        d_tangents = np.zeros((len(NODES), len(parameters), 3))
        d_tangents[:, 1:] = (_ALONG[:, :, None, None] * turning[:, None]).reshape(len(NODES), -1, 3)
        d_curve = (parameters[0] * _INTEGRAL @ d_tangents.reshape(len(NODES), -1)).reshape(_SAMPLES, -1, 3)
        d_curve[:, 0] = curve / parameters[0]
        d_sizes = np.zeros((len(NODES), len(parameters), 1))
        d_sizes[:, 1:, 0] = (_ALONG[:, :, None] * tangents[:, None, -self.axes :]).reshape(len(NODES), -1)
        parts = [
            (_STIFFNESS * np.diff(tangents, axis=0), _STIFFNESS[:, None] * np.diff(d_tangents, axis=0)),
            (0.01 * (sizes - 1), 0.01 * d_sizes),  # only fixes the free scale of T
        ]
        for project, line in self.views:
            seen, d_seen = project(curve), project(d_curve)
            segment, along, gaps = nearest(line, seen)
            d_foot = d_seen[segment] + along[:, None, None] * (d_seen[segment + 1] - d_seen[segment])
            weight = len(line) ** -0.5
            parts.append((weight * gaps, -weight * d_foot @ _across(seen, segment, along)))
            parts.append(((seen[-1] - line[-1]) / 3, d_seen[-1:] / 3))
            segment, along, gaps = nearest(seen, line)  # keeps the curve from straying between points
            weight = (4 * _SAMPLES) ** -0.5
            parts.append((weight * gaps, weight * d_seen @ _across(line, segment, along)))
        misfits = np.concatenate([values.ravel() for values, _ in parts])
        return misfits, np.concatenate([slopes.swapaxes(1, 2).reshape(-1, len(parameters)) for _, slopes in parts])

    def solve(self, parameters: Array) -> Array:
        """Levenberg and Marquardt's method. SciPy's spends longer on its own set-up than these few steps take."""
        (misfits, slopes), damping = self.linearise(parameters), 1e-5
        for _ in range(_MAX_STEPS):
            normal = slopes.T @ slopes + damping * np.eye(len(parameters))
            trial = parameters - np.linalg.solve(normal, slopes.T @ misfits)
            new_misfits, new_slopes = self.linearise(trial)
            gain = 1 - (new_misfits @ new_misfits) / (misfits @ misfits)
            if gain > 0:
                parameters, misfits, slopes, damping = trial, new_misfits, new_slopes, damping / 5
            else:
                damping *= 20
            if abs(gain) < _SETTLED:
                break
        return parameters


def fit_frame(side: Array, top: Array | None) -> tuple[Array, float]:
    """Unit tangents at NODES, and the length. Without a top view the curve lies in the plane x = 0."""
    size = arclength(side)[-1]
    views = [(side_view, side / size)] + ([] if top is None else [(top_view, top / size)])
    views = [(project, line if len(line) <= _SAMPLES else resample(line, _SAMPLES)) for project, line in views]
    guess = np.pad(views[0][1], ((0, 0), (1, 0))) if top is None else _matched(views[0][1], views[1][1])
    guess = resample(guess, 9)
    frame = _Frame(list(views), axes=2 if top is None else 3)
    series = _TO_SERIES @ spline_tangents(guess, NODES)[:, -frame.axes :]
    best = frame.solve(np.append(arclength(guess)[-1], series))
    return unit(frame.field(best)), float(best[0] * size)
