"""The flux and the friction of one cilium on a wall, from a chain of beads that is as thin as the cilium.

That takes a fraction of a second, where the boundary elements take many.
"""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import order_of, phase_grid
from metachron.beat.series import Beat
from metachron.stokes.beads.tensor import bead_matrix, nominal_slip, slip_matrix

_MAX_BEADS = 32
_TOUCHING = 1.4  # the radius of touching beads that drag like a tube, in radii of that tube


def flux_and_friction(beat: Beat, lift_um: float, radius_um: float) -> tuple[Array, float]:
    """The means over a cycle, at unit phase speed and viscosity: the flux (2,) along x and y, and Γii. Both are in µm³.

    A force f at the height z pumps the volume z f/π in unit time. Both are NaN for a beat that reaches behind its
    base, and so cannot stand on a wall.
    """
    count = int(np.clip(beat.length_um / (2 * _TOUCHING * radius_um), 4, _MAX_BEADS))
    bead_um, fractions = beat.length_um / (2 * count), (np.arange(count) + 0.5) / count
    phases = phase_grid(max(32, 3 * order_of(beat.coefficients, 0)))
    points, velocities = beat.positions(phases, fractions) + [0, 0, lift_um], beat.velocities(phases, fractions)
    if not beat.is_upright and points[..., 2].min() < radius_um:
        return np.full(2, np.nan), np.nan
    slip = max(nominal_slip(bead_um, count, beat.length_um, radius_um), 1e-9)
    mobility = bead_matrix(points, bead_um) + slip * slip_matrix(beat.tangents(phases, fractions))
    forces = np.linalg.solve(mobility, velocities.reshape(len(phases), -1, 1)).reshape(points.shape)
    flux = np.sum(points[..., 2:].clip(0) * forces[..., :2], axis=1).mean(axis=0) / np.pi
    return flux, float(np.sum(forces * velocities) / len(phases))
