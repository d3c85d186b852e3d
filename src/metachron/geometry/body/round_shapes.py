"""Ellipsoids, and surfaces of revolution about z. Each is the image of a finely divided icosahedron."""

from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree

from metachron.base.arrays import Array, unit
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.body.shape import Shape, centre_of_volume

_OUTLINE_POINTS = 2048
_SMOOTHING = 0.015  # of the length of an outline from pole to pole
_BULGE, _FAR = 0.02, 0.06  # in the largest radius: how far a spline may depart, and the curve before that is warned of
_OFF_CENTRE = 0.01  # of a body's size, from which on it is moved to the origin


@cache
def _unit_sphere() -> tuple[Array, Array]:
    import trimesh

    ball = trimesh.creation.icosphere(6)
    return np.array(ball.vertices), np.array(ball.faces)


@lru_cache(maxsize=8)
def ellipsoid(semi_axes_um: tuple[float, ...]) -> Shape:
    directions, faces = _unit_sphere()
    return Shape(directions * semi_axes_um, faces, unit(directions / semi_axes_um), True, 1e-4 * min(semi_axes_um))


def shift_to_centre(triangles: Array, account: Account) -> Array:
    """The place of the body's centre of volume, unless that is at the origin already."""
    centre = centre_of_volume(triangles)
    if np.linalg.norm(centre) < _OFF_CENTRE * np.ptp(triangles.reshape(-1, 3), axis=0).min():
        return np.zeros(3)
    account.taken.append(f"its centre at ({', '.join(f'{part:z.4g}' for part in centre.round(6))}) µm as the origin")
    return centre


def _closed(outline_um: Array, account: Account) -> Array:
    """The points (z, r) from the front pole to the rear one, and back along their mirror image."""
    z, r = outline_um.T
    if r.min() < -1e-3 * r.max() or not r.max() > 0 or not np.ptp(z) > 0:
        raise InputError(
            "body.outline_um: each row is a place z along the axis and the radius there, from one pole to the other. "
            "Give one side of the body only, with radii of 0 or more."
        )
    points = np.column_stack([z, r.clip(0)])[:: 1 if z[0] > z[-1] else -1]
    points[[0, -1], 1] *= points[[0, -1], 1] > 1e-3 * r.max()
    if points[[0, -1], 1].any():
        account.warn("the outline does not reach the axis, so it was closed across its ends.")
    points = np.vstack([[points[0, 0], 0], points, [points[-1, 0], 0]])
    points = points[np.append(True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-9 * r.max())]
    return np.vstack([points, points[-2::-1] * [1, -1]])


def _lengths(loop: Array) -> Array:
    """Along it, from 0 to 2π."""
    lengths = np.append(0, np.cumsum(np.linalg.norm(np.diff(loop, axis=0), axis=1)))
    return 2 * np.pi * lengths / lengths[-1]


def _by_arclength(loop: Array) -> CubicSpline:
    return CubicSpline(_lengths(loop), np.vstack([loop[:-1], loop[:1]]), bc_type="periodic")


def _evenly(loop: Array) -> Array:
    """Points at even steps along a curve through the loop's own. That is a cubic spline, unless this would bulge
    between them. Then it is a curve that stays between each point and the next in both z and r."""
    lengths, fine = _lengths(loop), np.linspace(0, 2 * np.pi, 8 * _OUTLINE_POINTS + 1)
    around = np.concatenate([lengths[-2:-1] - 2 * np.pi, lengths, lengths[1:2] + 2 * np.pi])
    curve, spline = PchipInterpolator(around, np.vstack([loop[-2], loop, loop[1]]))(fine), _by_arclength(loop)(fine)
    if KDTree(curve).query(spline)[0].max() < _BULGE * loop[:, 1].max():
        curve = spline
    return np.column_stack([np.interp(fine[:-1:8], _lengths(curve), part) for part in curve.T])


def _distance_from_polygon(points: Array, loop: Array) -> float:
    fine = np.linspace(0, 2 * np.pi, 32 * _OUTLINE_POINTS)
    polygon = np.column_stack([np.interp(fine, _lengths(loop), part) for part in loop.T])
    return float(max(KDTree(polygon).query(points)[0].max(), KDTree(points).query(loop)[0].max() - _step(points) / 2))


def _step(curve: Array) -> float:
    return float(np.linalg.norm(np.diff(curve, axis=0), axis=1).mean())


def _require_simple(curve: Array) -> None:
    """Of the points (z, r) from pole to pole, which are evenly spaced."""
    first, second = KDTree(curve).query_pairs(2 * _step(curve), output_type="ndarray").T
    if curve[5:-5, 1].min() <= 0 or np.any(second - first > 20):
        raise InputError(
            "body.outline_um: the smooth curve through its points crosses itself or the axis. Put the points in order "
            "from one pole to the other, and add some where it bends sharply."
        )


def revolution(outline_um: Array, account: Account) -> Shape:
    """The shape of an outline of points (z, r)."""
    loop, angles = _closed(outline_um, account), 2 * np.pi * np.arange(_OUTLINE_POINTS) / _OUTLINE_POINTS
    even, width = _evenly(loop), _SMOOTHING * _OUTLINE_POINTS / 2
    once = gaussian_filter1d(even, width, axis=0, mode="wrap")
    smooth = 2 * once - gaussian_filter1d(once, width, axis=0, mode="wrap")  # twicing, which does not shrink it
    curve = _by_arclength(np.vstack([smooth, smooth[:1]]))
    _require_simple(curve(angles[: _OUTLINE_POINTS // 2 + 1]))
    moved_um = _distance_from_polygon(smooth, loop)
    moved = f"lies up to {moved_um:.2g} µm from the straight lines between its {len(outline_um)} points"
    account.taken.append(f"a smooth outline that {moved}")
    if moved_um > _FAR * loop[:, 1].max():
        account.warn(f"the smooth outline {moved}. If that is not the shape that you mean, give more points.")

    directions, faces = _unit_sphere()
    polar, outward = np.arccos(directions[:, 2].clip(-1, 1)), unit(directions * [1, 1, 0] + [1e-30, 0, 0])
    (z, r), (dz, dr) = curve(polar).T, curve(polar, 1).T
    vertices = r[:, None] * outward + np.outer(z, [0, 0, 1])
    normals = unit(-dz[:, None] * outward + np.outer(dr, [0, 0, 1]))
    centre = shift_to_centre(vertices[faces], account) * [0, 0, 1]
    return Shape(vertices - centre, faces, normals, True, moved_um + 1e-4 * r.max(), origin_um=centre)
