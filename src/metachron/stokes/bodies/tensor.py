"""The mobility of equal beads outside a fixed no-slip sphere, or in open fluid, in plain NumPy: the twin of `kernel`.

Lengths are in radii of the sphere. A point force at X makes the flow G·F/8π at x (Oseen's solution). With p = |x|,
R = |X|, w = p² − 1, W = R² − 1, d = x − X and r = |d|, and with adjacent vectors for outer products,

    G = I/r + dd/r³ − I/S − dd/S³ + wW·C                 S² = r² + wW,  u = pR + S,  N = u² − 1
    C = (3/(SN) − 1/(2S³)) I + c (d + Wx)(d − wX) + 3 [(u + pR − Su²) xX − 2u Xx]/(pR·SN²)
    c = 3/(2S⁵) − 3 (N (pR + 2S) + 2S)/(pR·S³N²)

This is the usual image system, rearranged. No denominator vanishes when x lies opposite X, and no large terms cancel
when the sphere is much larger than the heights above it, so that single precision is enough.

Beads take the Rotne–Prager–Yamakawa tensor for the first two terms. The correction of the image for their size is that
of a flat wall (Swan and Brady 2007) in the local tangent plane; it matters only within a few bead radii of the sphere.
As over the wall, a bead that would cut the sphere is raised to touch it, and its force and flow are scaled by its
height.
"""

import numpy as np

from metachron.base.arrays import Array


def _outer(a: Array, b: Array) -> Array:
    return a[..., :, None] * b[..., None, :]


def _lengths(vectors: Array) -> Array:
    return np.linalg.norm(vectors, axis=-1, keepdims=True)


def _tensor(*terms: tuple[Array, Array]) -> Array:
    """Σ coefficient (..., 1) · tensor (..., 3, 3)."""
    return np.sum([coefficient[..., None] * tensor for coefficient, tensor in terms], axis=0)


def open_tensor(d: Array, bead: float) -> Array:
    """8π times the Rotne–Prager–Yamakawa tensor at the step d, for beads of the radius `bead`, which may overlap."""
    r = _lengths(d) + 1e-12
    overlaps = r < 2 * bead
    isotropic = np.where(overlaps, (4 / 3 - 3 / 8 * r / bead) / bead, 1 / r + 2 / 3 * bead**2 / r**3)
    radial = np.where(overlaps, 1 / (8 * r * bead**2), 1 / r**3 - 2 * bead**2 / r**5)
    return _tensor((isotropic, np.eye(3)), (radial, _outer(d, d)))


def image_tensor(x: Array, X: Array) -> Array:
    """What the sphere adds to G."""
    x, X = np.broadcast_arrays(x, X)
    p, R, d = _lengths(x), _lengths(X), x - X
    w, W, P = p**2 - 1, R**2 - 1, p * R
    S = np.sqrt(_lengths(d) ** 2 + w * W)
    u = P + S
    N = u**2 - 1
    c = 3 / (2 * S**5) - 3 * (N * (P + 2 * S) + 2 * S) / (P * S**3 * N**2)
    return _tensor(
        (w * W * (3 / (S * N) - 1 / (2 * S**3)) - 1 / S, np.eye(3)),
        (-1 / S**3, _outer(d, d)),
        (w * W * c, _outer(d + W * x, d - w * X)),
        (w * W * 3 * (u + P - S * u**2) / (P * S * N**2), _outer(x, X)),
        (w * W * -6 * u / (P * S * N**2), _outer(X, x)),
    )


def size_tensor(x: Array, X: Array, bead: float) -> Array:
    """The correction of the image for the size of the beads."""
    p, R, d = _lengths(x), _lengths(X), x - X
    normal, height = (x / p + X / R) / 2, p + R - 2
    flat = d - (p - R) * normal
    inverse = 1 / (_lengths(d) ** 2 + 4 * (p - 1) * (R - 1))  # of the squared distance to the image
    size, steep = bead**2 * inverse, height**2 * inverse
    scale = size * np.sqrt(inverse)
    along = scale * (2 * steep - 2 / 3 + size * (2 / 3 - 10 / 3 * steep))
    radial = scale * (2 - 10 * steep + size * (70 / 3 * steep - 10 / 3))
    mixed = height * inverse * (radial - 20 / 3 * scale * size)
    upright = scale * (size * (20 * steep - 8 / 3) - 4 * steep) - radial * steep
    return _tensor(
        (along, np.eye(3)),
        (radial * inverse, _outer(flat, flat)),
        (mixed, _outer(normal, flat) - _outer(flat, normal)),
        (upright, _outer(normal, normal)),
    )


def raised(points: Array, bead: float) -> tuple[Array, Array]:
    """The points at least a bead's radius above the unit sphere, and the factor on each one's force and flow."""
    distances = _lengths(points)
    return points * np.maximum(1, (1 + bead) / distances), np.clip((distances[..., 0] - 1) / bead, 0, 1)


def _as_matrix(blocks: Array) -> Array:
    return blocks.swapaxes(-2, -3).reshape(*blocks.shape[:-4], 3 * blocks.shape[-3], -1)


def open_matrix(points_um: Array, radius_um: float) -> Array:
    """The dense (..., 3n, 3n) mobility of beads at points (..., n, 3) in open fluid."""
    return _as_matrix(open_tensor(points_um[..., :, None, :] - points_um[..., None, :, :], radius_um)) / (8 * np.pi)


def sphere_matrix(points_um: Array, radius_um: float, sphere_um: float) -> Array:
    """The same outside a fixed sphere of the radius `sphere_um` at the origin."""
    bead = radius_um / sphere_um
    points, scale = raised(points_um / sphere_um, bead)
    x, X = points[..., :, None, :], points[..., None, :, :]
    blocks = open_tensor(x - X, bead) + image_tensor(x, X) + size_tensor(x, X, bead)
    return _as_matrix(blocks * _outer(scale, scale)[..., None, None]) / (8 * np.pi * sphere_um)
