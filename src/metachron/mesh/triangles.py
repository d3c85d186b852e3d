"""Closed triangulated surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from metachron.base.arrays import Array
from metachron.files.stored import atomic


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """`vertices` (V, 3) in µm and `faces` (T, 3), anticlockwise seen from the fluid."""

    vertices: Array
    faces: Array

    @property
    def corners(self) -> Array:
        return self.vertices[self.faces]

    @property
    def vector_areas(self) -> Array:
        """Each face's outward normal times its area."""
        a, b, c = self.corners.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @property
    def areas(self) -> Array:
        return np.linalg.norm(self.vector_areas, axis=1)

    def integrate(self, field: Array) -> Array:
        """∫ field dS over each face, for a vector field given at the vertices."""
        return self.areas[:, None] * field[self.faces].mean(axis=1)

    def moved(self, shift: Any) -> Self:
        """The surface shifted by (dx, dy) or (dx, dy, dz)."""
        return replace(self, vertices=self.vertices + np.pad(shift, (0, 3 - len(shift))))

    def require_watertight(self) -> None:
        import trimesh

        if not trimesh.Trimesh(self.vertices, self.faces, process=False).is_volume:
            raise RuntimeError("The mesher made a surface that is open or turned inside out.")


def union(surfaces: Sequence[TriangleMesh]) -> TriangleMesh:
    starts = np.cumsum([0] + [len(surface.vertices) for surface in surfaces[:-1]])
    faces = [surface.faces + start for surface, start in zip(surfaces, starts, strict=True)]
    return TriangleMesh(np.vstack([surface.vertices for surface in surfaces]), np.vstack(faces))


def write_vtk(path: Path, points: Array, cells: Array, on_points: dict[str, Array], on_cells: dict[str, Array]) -> None:
    """Lines, triangles or hexahedra with their data, as a .vtu file for ParaView."""
    import meshio

    kind = {2: "line", 3: "triangle", 8: "hexahedron"}[cells.shape[1]]
    mesh = meshio.Mesh(points, [(kind, cells)], on_points, {name: [values] for name, values in on_cells.items()})
    with atomic(path) as scratch:
        mesh.write(scratch)
