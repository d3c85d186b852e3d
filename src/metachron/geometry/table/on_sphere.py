"""The places on a sphere that a table gives, as latitudes and longitudes or as points in space."""

import numpy as np

from metachron.base.arrays import Array, unit
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.globe import direction_at
from metachron.geometry.table.columns import Column
from metachron.geometry.table.rows import Rows

_ROUNDNESS = 0.1  # the most by which the distances of points from the centre may differ from their median
_FLAT = 0.1  # the thickness of a ring, over its width
_IF_MANY = " (if many do not, check that z has the scale of x and y, and subtract the body's centre)"
_CLEAR_AXIS = (
    0.15  # by which the variance of unit vectors along an axis differs from that across it, in a band or a cap
)
_MAX_TILT_DEG = 15  # of a ring's axis against +z, unless the user names the front


def _refuse(rows: Rows, is_wrong: Array, reason: str) -> None:
    if is_wrong.any():
        raise InputError(
            f"{rows.sheet.path}, line {rows.lines[is_wrong.argmax()]}: {reason}. Check that row, or remove it."
        )


def from_angles(rows: Rows, latitude: Column, longitude: Column, given_unit: str, account: Account) -> Array:
    """Unit vectors. The `given_unit` is rad, deg or auto."""
    latitudes, longitudes = rows.numbers(latitude), rows.numbers(longitude)
    stated = {one for column in (latitude, longitude) for one in column.stated_units}
    could_be_radians = np.abs(latitudes).max() < np.pi / 2 + 0.01 and np.abs(longitudes).max() < 2 * np.pi + 0.01
    looks_like_radians = could_be_radians and len(rows) > 1 and np.any(np.append(latitudes, longitudes) % 1)
    if given_unit == "auto" and stated != {"rad"} and ("rad" in stated or looks_like_radians):
        raise InputError(
            f"{account.path}: the angles in {latitude.name!r} and {longitude.name!r} could be degrees or radians. Set "
            "tissue.angle_unit to deg or rad."
        )
    in_radians = given_unit == "rad" or (given_unit == "auto" and stated == {"rad"})
    if in_radians:
        latitudes, longitudes = np.degrees(latitudes), np.degrees(longitudes)
    rounding = 0.6 * in_radians
    _refuse(
        rows, np.abs(latitudes) > 90 + rounding, "the latitude should lie from -90° at the rear to 90° at the front"
    )
    _refuse(rows, np.abs(longitudes) > 360 + rounding, "the longitude should lie from -360° to 360°")
    account.taken.append(
        f"bases at {latitude.name!r} and {longitude.name!r} in {'radians' if in_radians else 'degrees'}, with the "
        "front at the latitude 90°"
    )
    return direction_at(np.radians(latitudes.clip(-90, 90)), np.radians(longitudes))


def _fitted_centre(points: Array) -> Array:
    """Of the sphere, or in two dimensions the circle, that fits the points best."""
    offsets = points - points.mean(axis=0)
    fit = np.linalg.lstsq(np.column_stack([2 * offsets, np.ones(len(points))]), np.sum(offsets**2, axis=1))[0]
    return points.mean(axis=0) + fit[:-1]


def _is_off(points: Array) -> Array:
    """Which of them do not lie on one sphere about the origin."""
    distances = np.linalg.norm(points, axis=1)
    return ~(np.abs(distances - np.median(distances)) < _ROUNDNESS * np.median(distances))


def _ring(points: Array) -> tuple[Array, Array] | None:
    """The centre and the axis, if the points go all the way round a circle."""
    middle = points.mean(axis=0)
    _, widths, axes = np.linalg.svd(points - middle, full_matrices=False)
    if len(points) < 6 or not widths[2] <= _FLAT * widths[1]:
        return None
    in_plane = (points - middle) @ axes[:2].T
    centre = _fitted_centre(in_plane)
    angles = np.sort(np.arctan2(*(in_plane - centre).T))
    is_closed = np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi / 2
    return (middle + centre @ axes[:2], axes[2]) if is_closed and not _is_off(in_plane - centre).any() else None


def _centre(rows: Rows, points: Array, account: Account) -> Array:
    """The origin, unless the points show that the body lies elsewhere, as it does in a picture."""
    extent = np.linalg.norm(np.ptp(points, axis=0))
    if ring := _ring(points):
        centre, axis = ring
        if np.linalg.norm(np.cross(centre, axis)) < _ROUNDNESS * extent / 2:
            return np.zeros(3)
        account.warn(
            "its ring does not go round the origin, so it was taken for the body's equator. If it is not, subtract the "
            "body's centre from all points."
        )
        return centre
    if len(points) > 3 and np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[2] > _FLAT * extent / 3**0.5:
        centre = _fitted_centre(points)
        is_centred = np.linalg.norm(centre) < 0.5 * np.median(np.linalg.norm(points, axis=1))
        if is_centred and not _is_off(points).any():
            return np.zeros(3)
        if _is_off(points - centre).mean() > 0.2:
            raise InputError(
                f"{account.path}: the points lie on no sphere, and only a sphere is modelled. To put them on one all "
                "the same, give their latitude_deg and longitude_deg. If z counts slices, first multiply it by their "
                "spacing."
            )
        return centre
    if len(points) > 3 and np.ptp(np.linalg.norm(points, axis=1)) > extent / 2:
        raise InputError(f"{account.path}: the points do not surround the origin, so subtract the body's centre.")
    return np.zeros(3)


def _axis_of_symmetry(points: Array) -> Array | None:
    """Of a band, of several rings or of a cap. Two of the principal variances are then alike, and the third is not."""
    if len(points) < 12:
        return None
    variances, axes = np.linalg.eigh(np.cov(unit(points).T, bias=True))
    small_gap, large_gap = sorted(gaps := np.diff(variances))
    is_clear = large_gap > _CLEAR_AXIS * min(1, variances.sum() / 0.75) and small_gap < large_gap / 2
    return axes[:, 2 * gaps.argmax()] if is_clear else None


def _facing_front(points: Array, front: list[float] | None, account: Account) -> Array:
    """The points, turned the shortest way so that the `front` lies along +z."""
    from scipy.spatial.transform import Rotation

    if front is None:
        if (ring := _ring(points)) and abs(ring[1][2]) < np.cos(np.radians(_MAX_TILT_DEG)):
            forwards, backwards = (", ".join(f"{sign * part:z.2f}" for part in ring[1]) for sign in (1, -1))
            raise InputError(
                f"{account.path}: its ring does not go round the z axis. Set sphere.front to the direction of the "
                f"body's front in the table's axes, such as [{forwards}] or [{backwards}]."
            )
        if (axis := _axis_of_symmetry(points)) is not None and abs(axis[2]) < np.cos(np.radians(_MAX_TILT_DEG)):
            account.warn(
                f"its cilia lie around the axis [{', '.join(f'{part:z.2f}' for part in axis)}], but the front was "
                "taken to be along +z. If it lies along that axis or against it, set sphere.front."
            )
        account.defaults.append("a front along +z, which sphere.front can change")
        return points
    if not any(front):
        raise InputError("sphere.front: [0, 0, 0] is no direction. Give one such as [0, 1, 0].")
    account.taken.append(f"the front along {front}")
    return points @ Rotation.align_vectors([0, 0, 1], unit(np.array(front)))[0].as_matrix().T


def from_points(
    rows: Rows, axes: list[Column], radius_um: float, front: list[float] | None, y_axis: str, account: Account
) -> Array:
    """Vectors from the centre. If y points down, the table's axes are left-handed, and it is mirrored."""
    if len({column.unit for column in axes}) > 1:
        raise InputError(f"{account.path}: x, y and z differ in their unit. Give all in one.")
    points = np.column_stack([rows.numbers(column) for column in axes])
    if not np.abs(points).max() < 1e12:
        raise InputError(f"{account.path}: its positions are too large to be those of a body. Check them.")
    if len(points) > 3 and not np.ptp(points[:, 2]) and not _ring(points) and _is_off(points).any():
        raise InputError(f"{account.path}: all points have one z, and form no ring. For a flat tissue use tissue.path.")
    centre, names = _centre(rows, points, account), ", ".join(repr(column.name) for column in axes)
    points = points - centre
    _refuse(rows, _is_off(points), f"it lies on no sphere with the others{_IF_MANY}")
    typical = float(np.median(np.linalg.norm(points, axis=1)))
    if axes[0].unit == "um" and abs(typical / radius_um - 1) > _ROUNDNESS:
        account.warn(f"the points lie {typical:.3g} µm from the centre, but were put on a sphere of {radius_um:g} µm.")
    if centre.any() and y_axis == "auto":
        account.warn(
            "x, y and z were taken to be right-handed. In a stack of pictures with y down and z up they are not, "
            "which mirrors the body: then set tissue.y_axis: down."
        )
    origin = (
        f"the fitted centre ({', '.join(f'{part:z.4g}' for part in centre.round(9))})" if centre.any() else "the origin"
    )
    account.taken.append(f"bases in the directions of {names} from {origin}" + ", with y down" * (y_axis == "down"))
    return _facing_front(points, front, account) * [1, -1 if y_axis == "down" else 1, 1]
