"""The line along the middle of a band or a ring of beating pixels. Points are (row, column)."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from metachron.base.arrays import Array, unit
from metachron.video.frames import binned

_MAX_NODES = 3000  # of the graph in which a band's ends are found
_MIN_HOLE_SHARE = 0.15  # of a ring's area. A smaller hole is a gap in the mask.
_SPREAD_TOLERANCE = 1.12  # a curve of lower degree is preferred if it fits within this factor of the best


@dataclass(frozen=True, eq=False)
class Line:
    """`points` about a pixel apart. A ring `is_closed`, and runs anticlockwise as seen."""

    points: Array
    is_closed: bool = False

    @classmethod
    def through(cls, points: Array, is_closed: bool = False) -> "Line":
        path = np.vstack([points, points[:1]]) if is_closed else points
        if is_closed and np.sum(path[:-1, 0] * path[1:, 1] - path[1:, 0] * path[:-1, 1]) < 0:
            path = path[::-1]
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))
        even = np.linspace(0, along[-1], max(4, round(along[-1]) + (not is_closed)), endpoint=not is_closed)
        return cls(np.column_stack([np.interp(even, along, values) for values in path.T]), is_closed)

    @property
    def step(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).mean())

    @property
    def length(self) -> float:
        return self.step * (len(self.points) - (not self.is_closed))

    @property
    def tangents(self) -> Array:
        if self.is_closed:
            return unit(np.roll(self.points, -1, axis=0) - np.roll(self.points, 1, axis=0))
        return unit(np.gradient(self.points, axis=0))

    @property
    def normals(self) -> Array:
        """To the left of the line, as seen."""
        return self.tangents @ np.array([[0, 1], [-1, 0]])

    @property
    def turning(self) -> float:
        """The angle by which it turns to the left from end to end."""
        angles = np.unwrap(np.arctan2(-self.tangents[:, 0], self.tangents[:, 1]))
        return 2 * np.pi if self.is_closed else float(angles[-1] - angles[0])

    def locate(self, pixels: Array) -> tuple[Array, Array]:
        """Each pixel's nearest point, and how far to the left of that it lies."""
        nearest = KDTree(self.points).query(pixels)[1]
        return nearest, np.sum((pixels - self.points[nearest]) * self.normals[nearest], axis=1)


def _round_the_hole(region: Array) -> Line | None:
    holes, count = ndimage.label(ndimage.binary_fill_holes(region) & ~region)
    sizes = np.bincount(holes.ravel())[1:]
    if not count or sizes.max() < _MIN_HOLE_SHARE * region.sum():
        return None
    centre = np.argwhere(holes == 1 + sizes.argmax()).mean(axis=0)
    offsets = np.argwhere(region) - centre

    def harmonics(angles: Array) -> Array:
        multiples = np.outer(angles, np.arange(5))
        return np.hstack([np.cos(multiples), np.sin(multiples[:, 1:])])

    radii, angles = np.linalg.norm(offsets, axis=1), np.linspace(0, 2 * np.pi, 360, endpoint=False)
    series = np.linalg.lstsq(harmonics(np.arctan2(*offsets.T)), radii)[0]
    return Line.through(
        centre + (harmonics(angles) @ series)[:, None] * np.column_stack([np.sin(angles), np.cos(angles)]), True
    )


def _from_end_to_end(region: Array) -> Array:
    """Each pixel's place between the two pixels that are furthest apart within the region."""
    side = max(1, round((region.sum() / _MAX_NODES) ** 0.5))
    nodes = KDTree(side * np.argwhere(binned(np.pad(region, (0, side)), side) > 0) + (side - 1) / 2)
    graph = nodes.sparse_distance_matrix(nodes, 3.2 * side).tocsr()
    distances = [dijkstra(graph, indices=len(nodes.data) // 2)]
    for _ in range(2):
        distances.append(dijkstra(graph, indices=np.nan_to_num(distances[-1], posinf=0).argmax()))
    is_reached = np.isfinite(distances[1])
    along = (distances[1][is_reached] - distances[2][is_reached]) / 2
    return along[KDTree(nodes.data[is_reached]).query(np.argwhere(region))[1]]


def _principal_curve(pixels: Array, along: Array) -> Line:
    """The simplest polynomial curve that runs through the middle of the pixels (Hastie & Stuetzle 1989)."""
    for _ in range(4):
        width, share = len(pixels) / np.ptp(along), (along - along.min()) / np.ptp(along)
        curves = []
        for degree in range(1, 2 + min(6, int(np.ptp(along) / width / 2))):
            fits = [np.polynomial.Polynomial.fit(share, values, degree) for values in pixels.T]
            line = Line.through(np.column_stack([fit(np.linspace(0, 1, 200)) for fit in fits]))
            curves.append((line, np.mean(line.locate(pixels)[1] ** 2)))
        line = next(line for line, spread in curves if spread < _SPREAD_TOLERANCE * min(spread for _, spread in curves))
        nearest = line.locate(pixels)[0]
        along = nearest * line.step + np.sum((pixels - line.points[nearest]) * line.tangents[nearest], axis=1)
    return line


def centreline(region: Array) -> Line:
    ring = _round_the_hole(region)
    if ring is not None:
        return ring
    region = ndimage.binary_fill_holes(region)
    line = _principal_curve(np.argwhere(region).astype(float), _from_end_to_end(region))
    starts_on_the_left = line.points[0, 1] <= line.points[-1, 1]
    return line if starts_on_the_left else Line(line.points[::-1])
