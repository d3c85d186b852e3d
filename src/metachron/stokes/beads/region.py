"""Where the beads of a tissue can be, and the size of a grid over that."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numba import prange
from scipy import fft

from metachron.base.arrays import Array, integer_grid
from metachron.base.jit import PARTS, share_of, threaded
from metachron.geometry.tissue import Tissue

SPLINE = 3  # further sites of a grid that a bead's weights reach along each axis


def grid_shape(sides: Array, spacing: float, periodic: bool) -> tuple[Array, Array]:
    """The cells along each side, and the size of the transform. An open grid is padded so that no bead meets an
    image."""
    cells = np.ceil(np.linalg.norm(sides, axis=1) / spacing).astype(int)
    wanted = np.maximum(cells, 4) if periodic else 2 * (cells + SPLINE)
    shape = np.array([fft.next_fast_len(int(n), real=True) for n in wanted])
    return shape if periodic else cells, shape


def swept_box(reach_um: float) -> Array:
    """The box around all that a cilium can reach from its base."""
    return reach_um * np.array([[-1.0, -1, 0], [1, 1, 1]])


@threaded
def _wrap(points: Array, centre: Array, sides: Array, wrapped: Array) -> None:
    area = sides[0, 0] * sides[1, 1] - sides[0, 1] * sides[1, 0]
    per_area = 1 / area if area else 0.0  # sides of no length stand for open edges
    for part in prange(PARTS):
        for n in share_of(part, len(points)):
            x, y = points[n, 0] - centre[0], points[n, 1] - centre[1]
            first = np.rint((x * sides[1, 1] - y * sides[1, 0]) * per_area)
            second = np.rint((y * sides[0, 0] - x * sides[0, 1]) * per_area)
            wrapped[n, 0] = x - first * sides[0, 0] - second * sides[1, 0]
            wrapped[n, 1] = y - first * sides[0, 1] - second * sides[1, 1]
            wrapped[n, 2] = points[n, 2]


def wrapped_about(points_um: Array, centre_um: Array, periods_um: Array | None) -> Array:
    """Points (n, 3) measured from a centre (2,) and wrapped into any periodic box, where float32 is precise enough."""
    periods = np.zeros((2, 2)) if periods_um is None else periods_um
    wrapped = np.empty(points_um.shape, dtype=np.float32)
    _wrap(points_um, centre_um, periods, wrapped)
    return wrapped


@dataclass(frozen=True, eq=False)
class Region:
    """Each cilium of the `tissue` has so many `beads` of one radius. In its own axes they stay within the box whose
    lowest and highest corner are the rows of `swept_um`. The region also holds the points `also_um`."""

    tissue: Tissue
    beads: int
    radius_um: float
    swept_um: Array
    also_um: Array = field(default_factory=lambda: np.empty((0, 3)))

    @property
    def top_um(self) -> float:
        return float(self.also_um[:, 2].max(initial=self.swept_um[1, 2]))

    @cached_property
    def _corners_um(self) -> Array:
        """The lowest and the highest x and y of any bead."""
        box = integer_grid(*self.swept_um.T)
        boxes = self.tissue.placed(np.broadcast_to(box, (self.tissue.count, *box.shape)))
        points = np.vstack([(boxes + self.tissue.bases[:, None]).reshape(-1, 3), self.also_um])[:, :2]
        return np.array([points.min(axis=0), points.max(axis=0)])

    def holds(self, points_um: Array) -> bool:
        lowest, highest = self._corners_um
        is_above = self.tissue.periodic or np.all((points_um[:, :2] >= lowest) & (points_um[:, :2] <= highest))
        return bool(is_above and points_um[:, 2].max() <= self.top_um)

    @cached_property
    def centre_um(self) -> Array:
        return self._corners_um.mean(axis=0)

    @cached_property
    def sides_um(self) -> Array:
        """The sides of the periodic box, or of a rectangle around all beads."""
        if self.tissue.periodic:
            return self.tissue.periods_um
        return np.diag(np.maximum(np.ptp(self._corners_um, axis=0), 1))

    def from_centre(self, points_um: Array) -> Array:
        return wrapped_about(points_um, self.centre_um, self.tissue.periods_um)
