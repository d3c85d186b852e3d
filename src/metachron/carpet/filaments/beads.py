"""The mobility of equal beads above the wall, in plain NumPy: the twin of `kernel`. Lengths are in bead radii.

It is Blake's flow averaged over the surfaces of both beads (Rotne, Prager and Yamakawa; with the wall, Swan and Brady
2007). An average of a positive definite kernel is positive definite, however the beads overlap. A bead that would cut
the wall is raised to touch it, and its force and flow are scaled by its height (Balboa Usabiaga et al. 2016).
"""

import numpy as np

from metachron.base.arrays import Array


def raised(points: Array) -> tuple[Array, Array]:
    """The points at least a radius above the wall, and the factor on each one's force and flow."""
    heights = points[..., 2]
    return np.concatenate([points[..., :2], np.maximum(heights, 1)[..., None]], axis=-1), np.clip(heights, 0, 1)


def bead_tensor(x: Array, y: Array) -> Array:
    """8π times the flow (..., 3, 3) at the bead x from a unit force on the bead y. Both are clear of the wall."""
    step = x - y
    r = np.sqrt(np.sum(step**2, axis=-1) + 1e-12)
    apart = r > 2
    along = np.where(apart, 1 / r + 2 / (3 * r**3), 4 / 3 - 3 * r / 8)
    radial = np.where(apart, 1 / r**3 - 2 / r**5, 1 / (8 * r))
    tensor = along[..., None, None] * np.eye(3) + radial[..., None, None] * step[..., :, None] * step[..., None, :]

    flat, zx, zy = step[..., :2], x[..., 2], y[..., 2]
    height, product = zx + zy, zx * zy
    w = 1 / np.sqrt(np.sum(flat**2, axis=-1) + height**2)
    u = (height * w) ** 2
    along = -w - w**3 * (2 * product + 2 / 3 - 2 * u) + 2 / 3 * (1 - 5 * u) * w**5
    radial = -(w**3) + w**5 * (6 * product + 2 - 10 * u) - 10 / 3 * (1 - 7 * u) * w**7
    mixed = height * (radial - 20 / 3 * w**7)
    tensor[..., :2, :2] += (
        along[..., None, None] * np.eye(2) + radial[..., None, None] * flat[..., :, None] * flat[..., None, :]
    )
    tensor[..., :2, 2] -= (mixed + 2 * zx * w**3)[..., None] * flat
    tensor[..., 2, :2] += (mixed + 2 * zy * w**3)[..., None] * flat
    tensor[..., 2, 2] += (
        along - radial * height**2 - w**3 * (2 * zx**2 + 2 * zy**2 + 4 * u) - 4 / 3 * (2 - 15 * u) * w**5
    )
    return tensor


def bead_matrix(points_um: Array, radius_um: float) -> Array:
    """The dense (..., 3n, 3n) mobility of beads at points (..., n, 3)."""
    points, scale = raised(points_um / radius_um)
    blocks = bead_tensor(points[..., :, None, :], points[..., None, :, :])
    blocks = blocks * (scale[..., :, None] * scale[..., None, :])[..., None, None] / (8 * np.pi * radius_um)
    return blocks.swapaxes(-2, -3).reshape(*points.shape[:-2], 3 * points.shape[-2], -1)


def near_share(squares: Array) -> Array:
    """The part of the mobility that is summed pair by pair, at squared distances in units of the cut-off."""
    left = np.maximum(1 - squares, 0)
    return left**4 * (1 + 4 * squares)
