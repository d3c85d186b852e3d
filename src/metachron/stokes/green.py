"""Green's functions in plain NumPy: the twin of the compiled ones in `kernels`."""

import numpy as np

from metachron.base.arrays import Array


def _outer(a: Array, b: Array) -> Array:
    return a[..., :, None] * b[..., None, :]


def _stokeslet(r: Array) -> Array:
    distance = np.linalg.norm(r, axis=-1)[..., None, None]
    return np.eye(3) / distance + _outer(r, r) / distance**3


def green(x: Array, y: Array, wall: bool) -> Array:
    """The flow (..., 3, 3) at x from a unit force at y: a Stokeslet, with Blake's (1971) images if z = 0 is a wall."""
    flow = _stokeslet(x - y)
    if wall:
        mirror, up = np.array([1, 1, -1]), np.array([0, 0, 1])
        r = x - y * mirror
        distance, z, height = np.linalg.norm(r, axis=-1)[..., None, None], x[..., 2, None, None], y[..., 2, None, None]
        doublets = _outer(up, r) - _outer(r, up) - z * (np.eye(3) - 3 * _outer(r, r) / distance**2)
        flow = flow - _stokeslet(r) + 2 * height * doublets * mirror / distance**3
    return flow / (8 * np.pi)
