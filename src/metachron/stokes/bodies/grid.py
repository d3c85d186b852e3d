"""The smooth share of the flow in open fluid, summed on a grid by Fourier transforms (Hockney & Eastwood 1988).

The grid is padded to twice its size, so that no force meets a periodic image.
"""

import numba
import numpy as np
from scipy import fft

from metachron.base.arrays import Array
from metachron.stokes.beads.tensor import smooth_open_coefficients
from metachron.stokes.bodies.grid_kernel import apply_symbol, gather, spread


def grid_sizes(corners_um: Array, spacing_um: float) -> tuple[Array, list[int]]:
    """The nodes along each side of a box, and the sizes of the transforms."""
    nodes = np.floor(np.ptp(corners_um, axis=0) / spacing_um).astype(int) + 4
    return nodes, [fft.next_fast_len(2 * int(count), real=True) for count in nodes]


class OpenGrid:
    """Over the box between two corners, for beads of this radius. The rest of the tensor ends at the cut-off."""

    def __init__(self, corners_um: Array, spacing_um: float, radius_um: float, cut_off_um: float) -> None:
        self._corners_um, self._spacing_um, self.cut_off_um = corners_um, spacing_um, cut_off_um
        self._nodes, self._sizes = grid_sizes(corners_um, spacing_um)
        offsets = np.meshgrid(*(fft.fftfreq(size, 1 / size) for size in self._sizes), indexing="ij", sparse=True)
        steps = [offset * spacing_um / radius_um for offset in offsets]
        along, radial = smooth_open_coefficients(steps[0] ** 2 + steps[1] ** 2 + steps[2] ** 2, cut_off_um / radius_um)
        splines = (
            np.sinc(offsets[0] / self._sizes[0])
            * np.sinc(offsets[1] / self._sizes[1])
            * np.sinc(fft.rfftfreq(self._sizes[2]))
        )
        tensors = [along * (a == b) + radial * steps[a] * steps[b] for a, b in zip(*np.triu_indices(3), strict=True)]
        symbols = [fft.rfftn(tensor).real / splines**8 / (8 * np.pi * radius_um) for tensor in tensors]
        self._symbol = np.array(symbols, dtype=np.float32).reshape(6, -1)

    def places(self, points_um: Array) -> Array:
        """In spacings. The box holds all that a cilium can reach, so the clipping only guards against rounding."""
        inside = np.clip(points_um, *self._corners_um) - self._corners_um[0]
        return (inside * (0.999999 / self._spacing_um) + 1).astype(np.float32)

    def flow_of(self, places: Array, forces: Array) -> Array:
        """On the grid. Rows that hold only padding are not transformed."""
        (nx, ny, nz), (px, py, pz), workers = self._nodes, self._sizes, numba.get_num_threads()
        grid = np.zeros((nx, ny, nz, 4), np.float32)
        spread(places, forces, ny, nz, grid.reshape(-1))
        spectra = fft.rfft(np.moveaxis(grid[..., :3], -1, 0), pz, workers=workers)
        spectra = fft.fft(fft.fft(spectra, py, axis=2, workers=workers), px, axis=1, workers=workers)
        apply_symbol(self._symbol, spectra.reshape(3, -1))
        spectra = fft.ifft(spectra, axis=1, overwrite_x=True, workers=workers)[:, :nx]
        spectra = fft.ifft(spectra, axis=2, overwrite_x=True, workers=workers)[:, :, :ny]
        grid[..., :3] = np.moveaxis(fft.irfft(spectra, pz, workers=workers)[..., :nz], 0, -1)
        return grid

    def at(self, places: Array, grid: Array) -> Array:
        flows = np.empty_like(places)
        gather(places, grid.reshape(-1), self._nodes[1], self._nodes[2], flows)
        return flows
