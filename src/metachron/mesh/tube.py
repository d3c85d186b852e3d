"""The surface of a cilium: a capped tube around the centreline."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array, unit
from metachron.base.values import Positive, check_fields
from metachron.beat.series import Beat
from metachron.mesh.triangles import TriangleMesh, write_vtk

_TRANSPORT = np.linspace(0, 1, 241)

PanelCount = Annotated[int, Field(ge=3)]
PanelKind = Literal["inscribed", "matched"]


@dataclass(frozen=True)
class TubeMesh:
    """Size and resolution of the tube; the defaults are the paper's. `lift_um` raises the base off the wall."""

    radius_um: Positive = 0.125
    along: PanelCount = 60
    around: PanelCount = 8
    lift_um: Positive = 0.25
    panels: PanelKind = "inscribed"

    def __post_init__(self) -> None:
        check_fields(self, "mesh")

    @property
    def corner_radius_um(self) -> float:
        """Inscribed panels make the tube too thin. Matched ones give their polygon the circle's logarithmic capacity,
        which sets the drag of a slender body."""
        if self.panels == "inscribed":
            return self.radius_um
        n = self.around
        return self.radius_um * math.gamma(1 - 1 / n) * math.gamma(1 + 2 / n) / math.gamma(1 + 1 / n)


def _faces(along: int, around: int) -> Array:
    """Diagonals alternate around the tube, so a mirrored beat gets a mirrored mesh."""
    ring, j = np.divmod(np.arange(along * around), around)
    a, b = ring * around + j, ring * around + (j + 1) % around
    c, d, even = b + around, a + around, j % 2 == 0
    first, base, tip = slice(around), np.full(around, (along + 1) * around), np.full(around, (along + 1) * around + 1)
    sides = [(a, b, np.where(even, c, d)), (np.where(even, a, b), c, d)]
    caps = [(base, b[first], a[first]), (tip, d[-around:], c[-around:])]
    return np.vstack([np.column_stack(corners) for corners in sides + caps])


@dataclass(frozen=True, eq=False)
class Tube:
    """A cilium at one phase. A point of it has local coordinates (s, ξ, η): x = centre(s) + radius · (ξ n + η b)."""

    beat: Beat
    phase: float
    mesh: TubeMesh

    @cached_property
    def _normals(self) -> Array:
        """n, carried along the centreline without twist from +y on an upright cilium."""
        tangent, normal, normals = np.array([0.0, 0, 1]), np.array([0.0, 1, 0]), []
        for following in self.beat.tangents(self.phase, _TRANSPORT)[0]:
            normal = normal - (normal @ following) / (1 + tangent @ following) * (tangent + following)
            tangent = following
            normals.append(normal)
        return np.array(normals)

    def _spokes(self, local: Array) -> Array:
        tangent = self.beat.tangents(self.phase, local[:, 0])[0]
        normal = np.column_stack([np.interp(local[:, 0], _TRANSPORT, part) for part in self._normals.T])
        binormal = unit(np.cross(tangent, normal))
        return self.mesh.corner_radius_um * (local[:, 1:2] * np.cross(binormal, tangent) + local[:, 2:] * binormal)

    def points(self, local: Array) -> Array:
        """Positions in µm of points with local coordinates (count, 3)."""
        return self.beat.positions(self.phase, local[:, 0])[0] + self._spokes(local) + [0, 0, self.mesh.lift_um]

    @cached_property
    def local(self) -> Array:
        """Local coordinates of the vertices."""
        ring, j = np.divmod(np.arange((self.mesh.along + 1) * self.mesh.around), self.mesh.around)
        angle = 2 * np.pi * j / self.mesh.around
        return np.vstack(
            [np.column_stack([ring / self.mesh.along, np.cos(angle), np.sin(angle)]), [0, 0, 0], [1, 0, 0]]
        )

    @cached_property
    def surface(self) -> TriangleMesh:
        return TriangleMesh(self.points(self.local), _faces(self.mesh.along, self.mesh.around))

    @cached_property
    def velocities(self) -> Array:
        """∂x/∂φ of the vertices. Each cross-section moves rigidly and tilts with the tangent, without spinning."""
        where = self.phase, self.local[:, 0]
        tilt = np.cross(self.beat.tangents(*where)[0], self.beat.tangent_rates(*where)[0])
        return self.beat.velocities(*where)[0] + np.cross(tilt, self._spokes(self.local))

    def write(self, path: Path, **on_faces: Array) -> None:
        self.surface.require_watertight()
        write_vtk(path, self.surface.vertices, self.surface.faces, {"dx_dphase_um": self.velocities}, on_faces)
