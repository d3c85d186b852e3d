"""The smooth share of the flow in open fluid, summed on a grid by Fourier transforms (Hockney & Eastwood 1988).

The period is twice the grid's size, so that no force meets a periodic image. The grid is small, and so the transforms
are fastest as products with matrices of cosines and sines, which need no padding. The tensor's component ab is odd
along the axes a and b. So each component of a vector takes its waves a quarter of a period ahead along its own axis,
and the tensor then acts on each real wave by itself.
"""

import numpy as np

from metachron.base.arrays import Array
from metachron.stokes.beads.tensor import smooth_open_coefficients
from metachron.stokes.bodies.grid_kernel import apply_symbol, gather, spread


def grid_nodes(corners_um: Array, spacing_um: float) -> Array:
    """Along each side of a box."""
    return np.floor(np.ptp(corners_um, axis=0) / spacing_um).astype(int) + 4


def _angles(nodes: int) -> Array:
    """(waves, nodes), for the period 2·nodes − 1."""
    return 2 * np.pi * np.outer(np.arange(nodes), np.arange(nodes)) / (2 * nodes - 1)


def _waves(nodes: int, is_own_axis: bool) -> Array:
    """(2·waves, nodes): the cosines and then the sines, or their derivatives."""
    cosines, sines = np.cos(_angles(nodes)), np.sin(_angles(nodes))
    return np.vstack([-sines, cosines] if is_own_axis else [cosines, sines]).astype(np.float32)


def _to_symbol(nodes: int, is_odd: bool) -> Array:
    """(waves, nodes): from a function's values at steps of 0 and more, to the factor on each wave. That includes the
    weight of the inverse transform, and undoes the smoothing by two cubic splines."""
    numbers, period = np.arange(nodes), 2 * nodes - 1
    both_signs = np.where(numbers > 0, 2, 1)
    factors = both_signs / period / np.sinc(numbers / period) ** 8
    return factors[:, None] * (np.sin if is_odd else np.cos)(_angles(nodes)) * both_signs


class OpenGrid:
    """Over the box between two corners, for beads of this radius. The rest of the tensor ends at the cut-off."""

    def __init__(self, corners_um: Array, spacing_um: float, radius_um: float, cut_off_um: float) -> None:
        self._corners_um, self._spacing_um, self.cut_off_um = corners_um, spacing_um, cut_off_um
        self.nodes = grid_nodes(corners_um, spacing_um).tolist()
        self._waves = [[_waves(count, a == b) for b, count in enumerate(self.nodes)] for a in range(3)]
        steps = np.meshgrid(*(np.arange(count) * spacing_um / radius_um for count in self.nodes), indexing="ij")
        along, radial = smooth_open_coefficients(np.sum(np.square(steps), axis=0), cut_off_um / radius_um)
        symbols = []
        for a, b in zip(*np.triu_indices(3), strict=True):
            tensor = along if a == b else 0
            matrices = [_to_symbol(count, a != b and axis in (a, b)) for axis, count in enumerate(self.nodes)]
            symbol = np.einsum("xyz,ix,jy,kz->ijk", tensor + radial * steps[a] * steps[b], *matrices, optimize=True)
            symbols.append(np.tile(symbol if a == b else -symbol, 2) / (8 * np.pi * radius_um))
        self._symbol = np.ascontiguousarray(np.stack(symbols, axis=2), np.float32)
        self._spectra = np.empty((3, *(2 * count for count in self.nodes)), np.float32)

    def places(self, points_um: Array) -> Array:
        """In spacings. The box holds all that a cilium can reach, so the clipping only guards against rounding."""
        inside = np.clip(points_um, *self._corners_um) - self._corners_um[0]
        return (inside * (0.999999 / self._spacing_um) + 1).astype(np.float32)

    def flow_of(self, places: Array, forces: Array) -> Array:
        """On the grid."""
        (nx, ny, nz), spectra = self.nodes, self._spectra
        grid = np.zeros((nx, ny, nz, 4), np.float32)
        spread(places, forces, ny, nz, grid.reshape(-1))
        for axis, (x, y, z) in enumerate(self._waves):
            along_z = np.ascontiguousarray(grid[..., axis]).reshape(-1, nz) @ z.T
            np.matmul(x, (y @ along_z.reshape(nx, ny, -1)).reshape(nx, -1), out=spectra[axis].reshape(2 * nx, -1))
        apply_symbol(self._symbol, spectra)
        for axis, (x, y, z) in enumerate(self._waves):
            along_y = y.T @ (x.T @ spectra[axis].reshape(2 * nx, -1)).reshape(nx, 2 * ny, -1)
            grid[..., axis] = (along_y.reshape(-1, 2 * nz) @ z).reshape(nx, ny, nz)
        return grid

    def at(self, places: Array, grid: Array) -> Array:
        flows = np.empty_like(places)
        gather(places, grid.reshape(-1), self.nodes[1], self.nodes[2], flows)
        return flows
