"""How closely cilia can stand without touching, when they beat in a plane wave."""

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, unit
from metachron.base.fourier import phase_grid
from metachron.base.jit import compiled
from metachron.beat.series import Beat
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import Zone
from metachron.measures.naming import describe

_PHASES = 240  # at least
_MAX_POINTS = 121


@compiled
def _last_contact(curves: Array, lag: int, diameter: float) -> float:
    """The largest distance along the first axis at which a cilium touches one that is `lag` phases behind it.

    `curves` is (phase, point, axis). Two points touch while they are less than a diameter apart.
    """
    largest = 0.0
    for phase in range(len(curves)):
        mine, other = curves[phase], curves[(phase - lag) % len(curves)]
        for i in range(len(mine)):
            for j in range(len(other)):
                room = diameter**2 - (mine[i, 1] - other[j, 1]) ** 2 - (mine[i, 2] - other[j, 2]) ** 2
                if room > 0:
                    largest = max(largest, mine[i, 0] - other[j, 0] + np.sqrt(room))
    return largest


def closest_packing(beat: Beat, radius_um: float, lattice: Lattice, resolution: int) -> pd.DataFrame:
    """For each wave of a grid over the zone, the spacing above which no two cilia ever touch.

    A wave keeps its phase steps as the lattice shrinks, so it is given as k·a/2π. Phases are φj = ωt − k·xj.
    """
    lattice.require_wall()
    zone, diameter = Zone.periodic(lattice, resolution), 2 * radius_um
    lags = 2 * resolution  # staggered rows make phase steps of half the grid's
    count = lags * -(-_PHASES // lags)
    points = min(_MAX_POINTS, round(2 * beat.length_um / diameter) + 1)
    curves, spacing = beat.positions(phase_grid(count), np.linspace(0, 1, points)), np.zeros(zone.lattice.count)
    widest = np.linalg.norm(np.ptp(curves[..., :2], axis=(0, 1))) + diameter
    for offset in np.vstack(lattice.shells):
        step = offset @ lattice.vectors
        distance, (cos, sin) = np.linalg.norm(step) / lattice.spacing_um, unit(step)
        behind = np.round(zone.k @ step * count / (2 * np.pi)).astype(int) % count
        turned = curves @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        for lag in np.unique(behind[spacing < widest / distance]):  # the others cannot be raised by so far a cilium
            chosen = behind == lag
            spacing[chosen] = np.maximum(spacing[chosen], _last_contact(turned, int(lag), diameter) / distance)
    steps = zone.k * lattice.spacing_um
    columns = {"kx_a": steps[:, 0] / (2 * np.pi), "ky_a": steps[:, 1] / (2 * np.pi), "spacing_um": spacing}
    names = describe(lattice, zone.k)
    return pd.DataFrame(columns | names | {"wavelength_um": names["wavelength_um"] * spacing / lattice.spacing_um})


def densest(table: pd.DataFrame) -> pd.DataFrame:
    """The rows with the least spacing. A symmetric beat has several."""
    return table[table["spacing_um"] <= table["spacing_um"].min() * (1 + 1e-6)]
