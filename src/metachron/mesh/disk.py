"""The paper's wall: a closed disk whose top is the plane z = 0, refined towards the bases of the cilia."""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array
from metachron.mesh.triangles import TriangleMesh

RADIUS_UM = 60.0
THICKNESS_UM = 1.5
_MARGIN_UM = 24.0  # between the outermost base and the rim
_FINEST_UM = (0.4, 1.2)  # edge length under a moving and under a resting cilium
_GROWTH = 0.3  # of the edge length, per µm from a base

Size = Callable[[Array], Array]


@cache
def gmsh_problem() -> str | None:
    """Why gmsh cannot be used here, if it cannot."""
    try:
        import pygmsh  # noqa: F401
    except (ImportError, OSError) as error:
        return str(error)
    return None


def warn_without_gmsh() -> None:
    if problem := gmsh_problem():
        warnings.warn(
            f"gmsh cannot be loaded ({problem}), so the wall gets a simple graded triangulation.", stacklevel=2
        )


def _with_gmsh(rim: Array, size: Size) -> Array:
    import gmsh
    import pygmsh

    # pygmsh's own context manager installs a signal handler, which fails off the main thread.
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        geometry = pygmsh.geo.Geometry()
        for side in geometry.add_polygon(rim).curves:
            geometry.set_transfinite_curve(side, 2, "Progression", 1.0)
        geometry.set_mesh_size_callback(lambda _dim, _tag, x, y, _z, *_: float(size(np.array([[x, y]]))[0]))
        return geometry.generate_mesh(dim=2).points[:, :2]
    finally:
        gmsh.finalize()


def _with_quadtree(rim: Array, size: Size) -> Array:
    """Centres of squares that are quartered until they are small enough."""
    side = 2 * np.abs(rim).max()
    cells, kept = np.zeros((1, 2)), []
    while len(cells):
        small = side < 1.3 * size(cells)
        kept.append(cells[small])
        cells = (cells[~small, None] + side / 4 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])).reshape(-1, 2)
        side /= 2
    return np.vstack(kept)


def _face(rim: Array, size: Size) -> tuple[Array, Array]:
    """Points, the rim's first, and anticlockwise triangles that fill the rim."""
    inner = (_with_quadtree if gmsh_problem() else _with_gmsh)(rim, size)
    clear = np.linalg.norm(rim[0]) - 0.4 * np.linalg.norm(rim[1] - rim[0])
    points = np.vstack([rim, inner[np.linalg.norm(inner, axis=1) < clear]])
    return points, scipy.spatial.Delaunay(points).simplices


def disk_mesh(moving: Array, resting: Array, refinement: float = 1.0) -> TriangleMesh:
    """The disk under cilia with bases (count, 2), centred on the moving ones; `refinement` divides all edge lengths.

    It has the paper's size, or is scaled up if the cilia need more room.
    """
    centre = moving.mean(axis=0)
    bases = np.vstack([moving, resting]) - centre
    finest = np.repeat(_FINEST_UM, [len(moving), len(resting)])
    radius = max(RADIUS_UM, np.linalg.norm(bases, axis=1).max() + _MARGIN_UM)
    count = max(26, round(36 * refinement))  # wider panels would dwarf the thickness, and defeat the quadrature
    angles = 2 * np.pi * np.arange(count) / count
    rim, coarsest = radius * np.column_stack([np.cos(angles), np.sin(angles)]), radius * angles[1]

    def size(points: Array) -> Array:
        wanted = finest + _GROWTH * np.linalg.norm(points[:, None] - bases, axis=-1)
        return np.minimum(wanted.min(axis=1) / refinement, coarsest)

    top, upper = _face(rim, size)
    bottom, lower = _face(rim, lambda points: np.full(len(points), coarsest))
    a, b, below = np.arange(count), (np.arange(count) + 1) % count, len(top)
    faces = [
        upper,
        lower[:, ::-1] + below,
        np.column_stack([b, a, a + below]),
        np.column_stack([b, a + below, b + below]),
    ]
    heights = np.repeat([0, -THICKNESS_UM * radius / RADIUS_UM], [len(top), len(bottom)])
    disk = TriangleMesh(np.column_stack([np.vstack([top, bottom]) + centre, heights]), np.vstack(faces))
    disk.require_watertight()
    return disk
