"""From a user's closed mesh, which may be rough, to a smooth shape.

The gradient of the function that is 1 inside a body and 0 outside is the body's inward normal, spread over its surface.
So that function follows from the triangles by a Fourier transform (Kazhdan 2005). It is smoothed there, and its level
½ is meshed anew by marching cubes.
"""

from typing import Any

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array, integer_grid, rms, unit
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.body.shape import Shape, enclosed_volume, subdivided, vector_areas

MAX_FACES = 3_000_000
_SPECK = 0.02  # the share of the volume below which a separate piece is dirt
_LEAST_SMOOTHING, _MOST_SMOOTHING = 0.04, 0.15  # in radii of the sphere of the same volume
_ROUGH_RAD = 0.3  # the rms angle between neighbouring triangles from which a fine mesh counts as rough
_MAX_VOXELS = 3e7
_LOST = 3  # smoothing lengths, by which a part that has vanished lies from the new surface
TOO_THIN = "Metachron needs a body that is nowhere much thinner than a twentieth of its width"


def _pieces(mesh: Any) -> Array:
    """Each face's connected piece."""
    from trimesh.graph import connected_component_labels

    return connected_component_labels(mesh.face_adjacency, node_count=len(mesh.faces))


def closed_mesh(mesh: Any, account: Account) -> Any:
    """A copy that is one closed piece and faces outwards."""
    import trimesh

    where = account.path
    if not 4 <= len(mesh.faces) <= MAX_FACES or not np.isfinite(mesh.vertices).all():
        raise InputError(
            f"{where}: has {len(mesh.faces):,} triangles. A body needs 4 to {MAX_FACES:,}, with finite corners."
        )
    size = np.ptp(mesh.vertices, axis=0).max()
    rounded = np.round((mesh.vertices - mesh.vertices.min(axis=0)) / size, 7)
    _, first, merged = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    faces = merged.ravel()[mesh.faces]
    faces = faces[np.all(faces != np.roll(faces, 1, axis=1), axis=1)]
    mesh = trimesh.Trimesh(mesh.vertices[first], faces, process=False)
    pieces = _pieces(mesh)
    centred = mesh.triangles - mesh.vertices.mean(axis=0)
    reaches = np.bincount(pieces, np.linalg.norm(vector_areas(centred), axis=1)) ** 1.5  # about as their volumes
    if np.sort(reaches)[:-1].sum() > _SPECK * reaches.max():
        raise InputError(f"{where}: has {len(reaches)} separate surfaces. Keep only the outer one of a single body.")
    if len(reaches) > 1:
        account.warn(f"{len(reaches) - 1} small separate pieces were left out.")
        mesh = trimesh.Trimesh(mesh.vertices, faces[pieces == reaches.argmax()], process=False)
    if open_edges := int(np.sum(np.bincount(mesh.edges_unique_inverse) % 2)):
        raise InputError(
            f"{where}: the surface has holes, with {open_edges:,} edges that border only one triangle. Close them in "
            "a mesh editor. If the body reaches the edge of the image, pad the image before meshing it."
        )
    if np.bincount(mesh.edges_unique_inverse, np.sign(mesh.edges[:, 0] - mesh.edges[:, 1])).any():
        trimesh.repair.fix_winding(mesh)
        account.taken.append("its triangles all turned the same way")
    if enclosed_volume(mesh.triangles - mesh.vertices.mean(axis=0)) < 0:
        mesh.invert()
        account.taken.append("turned right side out")
    return mesh


def smoothing_for(mesh: Any) -> float:
    """A fine mesh whose neighbouring triangles differ much shows the pixels of its image, which are smoothed away."""
    radius = (3 * enclosed_volume(mesh.triangles) / (4 * np.pi)) ** (1 / 3)
    edge, is_rough = float(np.median(mesh.edges_unique_length)), rms(mesh.face_adjacency_angles) > _ROUGH_RAD
    wanted = 1.5 * edge if is_rough and len(mesh.faces) > 500 else 0
    return float(np.clip(wanted, _LEAST_SMOOTHING * radius, _MOST_SMOOTHING * radius))


def _on_grid(places: Array, values: Array, shape: Array) -> Array:
    """(3, ...): the vectors `values`, each shared among the eight nodes around its place."""
    lower, found = np.floor(places).astype(int), np.zeros((3, shape.prod()))
    for corner in integer_grid(*[range(2)] * 3):
        weights = np.prod(1 - np.abs(places - lower - corner), axis=1)
        nodes = np.ravel_multi_index((lower + corner).T, shape)
        found += [np.bincount(nodes, weights * part, shape.prod()) for part in values.T]
    return found.reshape(3, *shape)


def _inside(pieces: Array, volume: float, width: float, shape: Array) -> Array:
    """(4, ...): the smoothed function on the grid, and its gradient. All lengths are in its spacing."""
    normals = fft.rfftn(_on_grid(pieces.mean(axis=1), vector_areas(pieces), shape), axes=(1, 2, 3))
    rates = np.meshgrid(
        fft.fftfreq(shape[0]), fft.fftfreq(shape[1]), fft.rfftfreq(shape[2]), indexing="ij", sparse=True
    )
    squares = sum((2 * np.pi * rate) ** 2 for rate in rates)
    gaussian = np.exp(-(width**2) * squares / 2)
    spectrum = (
        2j * np.pi * sum(rate * part for rate, part in zip(rates, normals, strict=True)) / np.maximum(squares, 1e-12)
    )
    spectrum[0, 0, 0] = volume
    sharing = (np.sinc(rates[0]) * np.sinc(rates[1]) * np.sinc(rates[2])) ** 2
    spectrum *= gaussian * (2 - gaussian) / sharing  # twicing, which halves the shrinking
    return np.array(
        [fft.irfftn(factor * spectrum, shape) for factor in (1, *(2j * np.pi * rate for rate in rates))], np.float32
    )


def _on_level(fields: Array, places: Array) -> tuple[Array, Array]:
    """The places after a step of Newton's method towards the level ½, and the outward normals there."""
    level, *slopes = (ndimage.map_coordinates(field, places.T, float) for field in fields)
    gradients = np.column_stack(slopes)
    steps = (0.5 - level)[:, None] * gradients / np.sum(gradients**2, axis=1, keepdims=True)
    return places + steps.clip(-0.2, 0.2), -unit(gradients)


def remeshed(mesh: Any, smoothing_um: float | None, account: Account) -> Shape:
    """From a `closed_mesh` in µm."""
    import trimesh
    from skimage.measure import marching_cubes

    too_thin = f"{account.path}: the body, or a part of it, is too thin to survive smoothing. {TOO_THIN}."
    volume, area = enclosed_volume(mesh.triangles), float(mesh.area)
    if volume < 1e-3 * area**1.5:
        raise InputError(too_thin)
    smoothing_um = smoothing_um or smoothing_for(mesh)
    voxel_um = min(smoothing_um / 1.5, (area / 15_000) ** 0.5)
    corner = mesh.bounds[0] - 5 * smoothing_um - voxel_um
    sides = np.ceil((mesh.extents + 10 * smoothing_um) / voxel_um) + 3
    if sides.prod() > _MAX_VOXELS:
        raise InputError(f"body.smoothing_um: {smoothing_um:.2g} µm is too fine for a body of this size. Raise it.")
    shape = np.array([fft.next_fast_len(int(side)) for side in sides])
    pieces = subdivided((mesh.triangles - corner) / voxel_um, lambda some: np.ptp(some, axis=1).max(axis=1) > 0.9)
    fields = _inside(pieces, volume / voxel_um**3, smoothing_um / voxel_um, shape)
    if fields[0].max() <= 0.5:
        raise InputError(too_thin)
    places, faces, *_ = marching_cubes(fields[0], 0.5, allow_degenerate=False)
    places, normals = _on_level(fields, places)
    vertices = corner + voxel_um * places
    faces = faces if enclosed_volume(vertices[faces]) > 0 else faces[:, ::-1]

    old = corner + voxel_um * pieces[:: 1 + len(pieces) // 40_000].mean(axis=1)
    moved_um = np.abs(Shape(vertices, faces, normals).nearest(old)[0])
    is_one_piece = not _pieces(trimesh.Trimesh(vertices, faces, process=False)).any()
    if not is_one_piece or np.quantile(moved_um, 0.998) > _LOST * smoothing_um:
        raise InputError(f"{too_thin} Remove thin processes and narrow clefts, or lower body.smoothing_um.")
    found = Shape(vertices, faces, normals, tolerance_um=float(moved_um.max()))
    account.taken.append(
        f"its {len(mesh.faces):,} triangles smoothed over {smoothing_um:.2g} µm and meshed anew, which moved the "
        f"surface by {rms(moved_um):.2g} µm rms and {moved_um.max():.2g} µm at most, and changed the volume by "
        f"{found.volume_um3 / volume - 1:+z.1%}"
    )
    return found
