"""The flow far from a force above the wall, G ≈ 3 z z' r̂r̂ / 2πr³, and its sum over a plane of cilia.

That sum converges only as 1/distance. So nearby terms are added one by one with a smooth taper w, and the rest is an
integral, which has the kink at q = 0 that no finite sum has.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import erfc, jv

from metachron.base.arrays import Array

_LAST_TERM = 100.0  # q·reach, beyond which the smooth remainder has no Fourier terms


def taper(fractions: Array) -> Array:
    """w at fractions of the reach. It is 1 up to a fifth and 0 at the whole, to 1e-8."""
    return erfc((fractions - 0.6) / 0.1) / 2


def horizontal_moments(points: Array) -> Array:
    """(points · 3, 2): takes forces to Σ z f along x and y, which is all that the far field knows of them."""
    return np.kron(points[:, 2:], np.eye(3, 2))


def far_field(offsets_um: Array) -> Array:
    """(offsets, 2, 2), between the horizontal moments of two bodies."""
    distance = np.linalg.norm(offsets_um, axis=1)[:, None, None]
    return 1.5 / np.pi * offsets_um[:, :, None] * offsets_um[:, None] / distance**5


def remainder(q: Array, reach_um: float, area_um2: float) -> Array:
    """(q, 2, 2): Σ (1 − w) G exp(i q·d) over a lattice with one point in each `area_um2`.

    It is 1.5/area · ∫ (1 − w)/r² · [J0(qr) I − J2(qr) (2 q̂q̂ − I)] dr. The part with w is integrated numerically, and
    the other is known: ∫ (J0 − 1)/r² dr = −q and ∫ J2/r² dr = q/3.
    """
    nodes, weights = np.polynomial.legendre.leggauss(200)
    r, weights = (nodes + 1) / 2, weights / 2
    x = np.linspace(0, _LAST_TERM, 1001)
    w = taper(r) * weights / r**2
    at_zero = 1 + np.sum((1 - taper(r))[r > 0.1] * (weights / r**2)[r > 0.1])
    round_part = CubicSpline(x, at_zero - x - (jv(0, np.outer(x, r)) - 1) @ w)
    oval_part = CubicSpline(x, x / 3 - jv(2, np.outer(x, r)) @ w)
    size = np.linalg.norm(q, axis=1)
    near = np.flatnonzero(size * reach_um < _LAST_TERM)
    direction, x = q[near] / np.maximum(size[near, None], 1e-300), size[near, None, None] * reach_um
    tensors = np.zeros((len(q), 2, 2))
    tensors[near] = round_part(x) * np.eye(2) - oval_part(x) * (
        2 * direction[:, :, None] * direction[:, None] - np.eye(2)
    )
    return 1.5 / (area_um2 * reach_um) * tensors
