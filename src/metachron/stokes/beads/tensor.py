"""The mobility of equal beads above the wall, in plain NumPy: the twin of `pairs`. Lengths are in bead radii.

It is Blake's flow averaged over the surfaces of both beads (Rotne, Prager and Yamakawa; with the wall, Swan and Brady
2007). An average of a positive definite kernel is positive definite, however the beads overlap. A bead that would cut
the wall is raised to touch it, and its force and flow are scaled by its height (Balboa Usabiaga et al. 2016).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import poch

from metachron.base.arrays import Array

_CHAIN_RADIUS = 0.7  # that of the tube which drags like a chain of touching beads, in bead radii
_DEGREES = {1: 3, 3: 2, 5: 1, 7: 0, 9: 0}  # of the polynomial that continues each power of 1/r within a cut-off


def raised(points: Array) -> tuple[Array, Array]:
    """The points at least a radius above the wall, and the factor on each one's force and flow."""
    heights = points[..., 2]
    return np.concatenate([points[..., :2], np.maximum(heights, 1)[..., None]], axis=-1), np.clip(heights, 0, 1)


def taylor_coefficients(power: int) -> tuple[float, ...]:
    """c_k in (1 − e)^(−power/2) ≈ Σ c_k e^k."""
    return tuple(float(poch(power / 2, k)) / math.factorial(k) for k in range(_DEGREES[power] + 1))


def _powers(square: Array, cut_off: float) -> list[Array]:
    """1/r, 1/r³, ..., 1/r⁹ at r² = `square`. Within the cut-off each is continued by a polynomial in r²."""
    powers = [square ** (-power / 2) for power in _DEGREES]
    if not cut_off:
        return powers
    inside = 1 - square / cut_off**2
    smooth = [polyval(inside, taylor_coefficients(power)) / cut_off**power for power in _DEGREES]
    return [np.where(inside > 0, near, far) for near, far in zip(smooth, powers, strict=True)]


def smooth_open_coefficients(square: Array, cut_off: float) -> tuple[Array, Array]:
    """The factors on I and on dd in the smooth share of the tensor in open fluid, at a squared distance."""
    v1, v3, v5, _, _ = _powers(square + 1e-12, cut_off)
    return v1 + 2 / 3 * v3, v3 - 2 * v5


class Coefficients(NamedTuple):
    """For the in-plane step d from the force f to the flow u, the tensor is

    u_plane = along·f_plane + (radial·d·f_plane + up·f_z) d,    u_z = down·d·f_plane + normal·f_z.
    """

    along: Array
    radial: Array
    up: Array
    down: Array
    normal: Array


def coefficients(flat: Array, z_flow: Array, z_force: Array, cut_off: float = 0) -> Coefficients:
    """At the squared in-plane distance `flat`. With a `cut_off` they are those of the smooth share of the tensor,
    which is all of it beyond the cut-off and has no peak within."""
    rise = z_flow - z_force
    square = flat + rise**2 + 1e-12
    v1, v3, v5, _, _ = _powers(square, cut_off)
    along, radial = v1 + 2 / 3 * v3, v3 - 2 * v5
    if not cut_off:
        overlaps = square < 4
        along = np.where(overlaps, 4 / 3 - 3 / 8 * np.sqrt(square), along)
        radial = np.where(overlaps, v1 / 8, radial)

    height, product = z_flow + z_force, z_flow * z_force  # the height is that above the force's image
    w1, w3, w5, w7, w9 = _powers(flat + height**2, cut_off)
    image_along = -w1 - (2 * product + 2 / 3) * w3 + (2 * height**2 + 2 / 3) * w5 - 10 / 3 * height**2 * w7
    image_radial = -w3 + (6 * product + 2) * w5 - (10 * height**2 + 10 / 3) * w7 + 70 / 3 * height**2 * w9
    mixed = height * (image_radial - 20 / 3 * w7)
    image_normal = (
        -image_radial * height**2
        - 2 * (z_flow**2 + z_force**2) * w3
        - (4 * height**2 + 8 / 3) * w5
        + 20 * height**2 * w7
    )
    return Coefficients(
        along=along + image_along,
        radial=radial + image_radial,
        up=radial * rise - mixed - 2 * z_flow * w3,
        down=radial * rise + mixed + 2 * z_force * w3,
        normal=along + image_along + radial * rise**2 + image_normal,
    )


def bead_tensor(x: Array, y: Array, cut_off: float = 0) -> Array:
    """8π times the flow (..., 3, 3) at the bead x from a unit force on the bead y. Both are clear of the wall."""
    step = (x - y)[..., :2]
    along, radial, up, down, normal = coefficients(np.sum(step**2, axis=-1), x[..., 2], y[..., 2], cut_off)
    tensor = np.empty((*along.shape, 3, 3))
    outer = step[..., :, None] * step[..., None, :]
    tensor[..., :2, :2] = along[..., None, None] * np.eye(2) + radial[..., None, None] * outer
    tensor[..., :2, 2] = up[..., None] * step
    tensor[..., 2, :2] = down[..., None] * step
    tensor[..., 2, 2] = normal
    return tensor


def bead_matrix(points_um: Array, radius_um: float) -> Array:
    """The dense (..., 3n, 3n) mobility of beads at points (..., n, 3)."""
    points, scale = raised(points_um / radius_um)
    blocks = bead_tensor(points[..., :, None, :], points[..., None, :, :])
    blocks = blocks * (scale[..., :, None] * scale[..., None, :])[..., None, None] / (8 * np.pi * radius_um)
    return blocks.swapaxes(-2, -3).reshape(*points.shape[:-2], 3 * points.shape[-2], -1)


def slip_matrix(tangents: Array) -> Array:
    """The block-diagonal I + tt, (..., 3n, 3n)."""
    count = tangents.shape[-2]
    blocks = np.eye(3) + tangents[..., :, None] * tangents[..., None, :]
    return np.einsum("...iab,ij->...iajb", blocks, np.eye(count)).reshape(*tangents.shape[:-2], 3 * count, 3 * count)


def nominal_slip(bead_um: float, beads: int, length_um: float, radius_um: float) -> float:
    """The factor on `slip_matrix` that makes a chain of beads as mobile as a thinner cilium of the radius `radius_um`.

    It is what slender-body theory gives for the fluid between the two radii.
    """
    return math.log(_CHAIN_RADIUS * bead_um / radius_um) * beads / (4 * math.pi * length_um)
