"""A body as a shaded picture, which is coloured by the phases of its cilia."""

import numpy as np
from PIL import Image, ImageDraw
from scipy.spatial import KDTree

from metachron.base.arrays import Array, unit
from metachron.plot import style

BARE = np.full(3, 0.86)
_LIGHT = unit(np.array([-0.6, 0.4, 0.7]))
_NEAREST = 6  # so many cilia share in the colour of a point


def surface_colours(points: Array, bases: Array, phases: Array) -> Array:
    """(points, 3): that of the mean phase nearby, weighted with a Gaussian. It fades to grey beyond the cilia."""
    if len(bases) <= _NEAREST:
        return np.tile(BARE, (len(points), 1))
    tree = KDTree(bases)
    spacing = float(np.median(tree.query(bases, 2)[0][:, 1]))
    distances, near = tree.query(points, _NEAREST)
    weights = np.exp(-2 * (distances**2 - distances[:, :1] ** 2) / spacing**2)
    mean = np.angle(np.sum(weights * np.nan_to_num(np.exp(1j * phases[near])), axis=1))
    colours = style.phase_colours(np.where(np.isnan(phases[near[:, 0]]), np.nan, mean))[:, :3]
    bare = np.clip(3 * (distances[:, :1] / spacing - 0.9), 0, 1)
    return (1 - bare) * colours + bare * BARE


class Picture:
    """Of a mesh whose axes run to the right, upwards and towards the viewer. Far triangles are painted first."""

    def __init__(self, vertices: Array, faces: Array, normals: Array, pixels: int) -> None:
        self._vertices, self._faces, self._normals = vertices, faces, normals
        self._corner, size = vertices[:, :2].min(axis=0), np.ptp(vertices[:, :2], axis=0)
        self._scale = pixels / size.max()
        self.extent = np.column_stack([self._corner, self._corner + size]).ravel()
        facing = np.flatnonzero(normals[faces, 2].max(axis=1) > -0.05)
        facing = facing[np.argsort(vertices[faces[facing], 2].mean(axis=1))]
        canvas = Image.new("I", tuple(np.ceil(size * self._scale).astype(int).tolist()), -1)
        pen, corners = ImageDraw.Draw(canvas), (vertices[faces[facing], :2] - self._corner) * self._scale
        for face, triangle in zip(facing.tolist(), corners.reshape(-1, 6).tolist(), strict=True):
            pen.polygon(triangle, face)
        self._face_at = np.asarray(canvas)

    def shaded(self, colours: Array) -> Array:
        """(rows, columns, 4), from the colours of the vertices. The first row is the lowest."""
        light = 0.55 + 0.5 * (self._normals @ _LIGHT).clip(0)
        of_faces = (colours * light[:, None]).clip(0, 1)[self._faces].mean(axis=1)
        return np.dstack([of_faces[self._face_at], self._face_at >= 0])

    def hides(self, points: Array) -> Array:
        """Which of the points (..., 3) lie behind the surface."""
        pixels = np.floor((points[..., :2] - self._corner) * self._scale).astype(int)
        within = np.clip(pixels, 0, np.array(self._face_at.shape[::-1]) - 1)
        face = self._face_at[within[..., 1], within[..., 0]]
        is_behind = points[..., 2] < self._vertices[self._faces[face], 2].min(axis=-1)
        return np.all(pixels == within, axis=-1) & (face >= 0) & is_behind
