"""One frame: the inextensible space curve whose projections best match the traced views."""

import numpy as np
from scipy.optimize import least_squares

from metachron.base.arrays import Array, unit
from metachron.beat.polyline import arclength, gaps, resample, spline_tangents
from metachron.beat.series import NODES, integration_matrix, polynomials

_MODES = 10
_SAMPLES = 41
_BENDING = 2e-3  # a total turn of one radian costs as much as this misfit, in cilium lengths
_ALONG = polynomials(NODES, _MODES)
_INTEGRAL = integration_matrix(np.linspace(0, 1, _SAMPLES))


def side_view(points: Array) -> Array:
    return points[..., 1:]


def top_view(points: Array) -> Array:
    return points[..., [1, 0]] * [1, -1]


def view_scale(side: list[Array], top: list[Array]) -> float:
    """The factor on the top view that makes the shared axis agree, from its extremes and its value at the tip."""
    marks = [np.ravel([[y[:, 0].min(), y[:, 0].max(), y[-1, 0]] for y in view]) for view in (side, top)]
    return float(marks[0] @ marks[1] / max(marks[1] @ marks[1], 1e-300))


def _matched(side: Array, top: Array) -> Array:
    """A first guess. The views are walked in step so that the shared coordinate agrees, even where it turns back."""
    side, top = resample(side, _SAMPLES), resample(top, _SAMPLES)
    cost = np.full((_SAMPLES + 1,) * 2, np.inf)
    cost[0, 0] = 0
    for (i, j), miss in np.ndenumerate(np.abs(side[:, None, 0] - top[:, 0])):
        cost[i + 1, j + 1] = miss + min(cost[i, j], cost[i, j + 1], cost[i + 1, j])
    path = [(_SAMPLES, _SAMPLES)]
    while path[-1] != (1, 1):
        i, j = path[-1]
        path.append(min([(i - 1, j - 1), (i - 1, j), (i, j - 1)], key=cost.__getitem__))
    a, b = np.array(path[::-1]).T - 1
    return np.column_stack([-top[b, 1], side[a]])


def fit_frame(side: Array, top: Array | None) -> tuple[Array, float]:
    """Unit tangents at NODES, and the length. Without a top view the curve lies in the plane x = 0."""
    size = arclength(side)[-1]
    views = [(side_view, side / size)] + ([] if top is None else [(top_view, top / size)])
    views = [(project, line if len(line) <= _SAMPLES else resample(line, _SAMPLES)) for project, line in views]
    guess = np.pad(views[0][1], ((0, 0), (1, 0))) if top is None else _matched(views[0][1], views[1][1])
    first = np.linalg.pinv(_ALONG) @ spline_tangents(resample(guess, 9), NODES)
    free = slice(top is None, 3)

    def field(parameters: Array) -> Array:
        coefficients = np.zeros((_MODES, 3))
        coefficients[:, free] = parameters[1:].reshape(_MODES, -1)
        return _ALONG @ coefficients

    def misfit(parameters: Array) -> Array:
        raw = field(parameters)
        tangents = unit(raw)
        curve = parameters[0] * _INTEGRAL @ tangents
        bending = _BENDING * np.diff(tangents, axis=0) / np.sqrt(np.diff(NODES))[:, None]
        parts = [bending, 0.01 * (np.linalg.norm(raw, axis=1) - 1)]  # the second only fixes the free scale of T
        for project, line in views:
            seen = project(curve)
            parts += [gaps(line, seen) / np.sqrt(len(line)), (seen[-1] - line[-1]) / 3]
            parts.append(gaps(seen, line) / np.sqrt(4 * _SAMPLES))  # keeps the curve from straying between points
        return np.concatenate([part.ravel() for part in parts])

    start = np.concatenate([[arclength(resample(guess, 9))[-1]], first[:, free].ravel()])
    best = least_squares(misfit, start, method="lm", ftol=1e-5, x_scale=1.0, max_nfev=3000).x
    return unit(field(best)), float(best[0] * size)
