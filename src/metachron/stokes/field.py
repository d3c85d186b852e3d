"""The flow around a lone cilium above the exact wall."""

import numpy as np

from metachron.arrays import Array, integer_grid
from metachron.mesh.tube import Tube
from metachron.stokes.layer import Factorised, flow


def lone_tractions(tube: Tube, phase_speed: float, order: int) -> Array:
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
