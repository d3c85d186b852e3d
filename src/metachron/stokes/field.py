"""The flow around an isolated cilium above the exact wall."""

from pathlib import Path

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.mesh.triangles import write_vtk
from metachron.mesh.tube import Tube
from metachron.stokes.layer import Factorised, flow


def isolated_tractions(tube: Tube, phase_speed: float, order: int) -> Array:
    """Force per area on the fluid, (T, 3) in pN/µm², at a phase speed in rad/ms."""
    load = phase_speed * tube.surface.integrate(tube.velocities)
    return Factorised([tube.surface], wall=True, order=order).tractions(load.ravel()).reshape(-1, 3)


def flow_in_box(tube: Tube, tractions: Array, x: Array, y: Array, z: Array) -> tuple[Array, Array]:
    """Points and velocities in µm/ms on a grid, each (z, y, x, 3)."""
    points = integer_grid(x, y, z)
    shape = len(z), len(y), len(x), 3
    return points.reshape(shape), flow(points, tube.surface, tractions, wall=True).reshape(shape)


def box_cells(shape: tuple[int, ...]) -> Array:
    """The hexahedra of a (z, y, x) grid of points, in VTK's corner order."""
    index = np.arange(np.prod(shape)).reshape(shape)
    square = [index[0, 0, 0], index[0, 0, 1], index[0, 1, 1], index[0, 1, 0]]
    return index[:-1, :-1, :-1].reshape(-1, 1) + np.concatenate([square, square + index[1, 0, 0]])


def _extent(tube: Tube) -> tuple[Array, Array]:
    """Coordinates along the wall and above it that take in a cilium's near flow."""
    return np.linspace(-1.2, 1.2, 73) * tube.beat.length_um, np.linspace(0, 1.6, 49) * tube.beat.length_um


def flow_plane(tube: Tube, tractions: Array) -> dict[str, Array]:
    """The `points` and `velocities` (z, y, 3) in the plane of constant x through the `centreline`'s mean."""
    line = tube.points(np.linspace(0, 1, 50)[:, None] * [1, 0, 0])
    points, velocities = flow_in_box(tube, tractions, line[:, :1].mean(axis=0), *_extent(tube))
    return {"points": points[:, :, 0], "velocities": velocities[:, :, 0], "centreline": line}


def write_flow_volume(path: Path, tube: Tube, tractions: Array) -> None:
    """The flow on a coarse grid, for ParaView."""
    across, up = (axis[::3] for axis in _extent(tube))
    points, velocities = flow_in_box(tube, tractions, across, across, up)
    flows = {"velocity_um_per_ms": velocities.reshape(-1, 3)}
    write_vtk(path, points.reshape(-1, 3), box_cells(points.shape[:3]), flows, {})
