"""How much of a sphere's turning is due to where we happened to put its cilia.

The spiral along which a number of cilia are spread is not quite symmetric, so it turns the body a little. That turn
belongs to our set-up. It changes if the same beating is given to the spiral's mirror image, or to the spiral turned
half way round.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from metachron.analysis.fluid.courses import Imposed
from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.geometry.sphere import Sphere
from metachron.measures.sphere import wave_lags
from metachron.measures.waves import measure_waves

_OTHER_PLACEMENTS = np.array([[-1, -1, 1], [1, -1, 1]])  # the factors on x, y and z of each base
_SAMPLES = 24  # in a beat, which is enough for a difference between two placements


def _wave_numbers(sphere: Sphere, phases: Array) -> tuple[float, int]:
    found = measure_waves(sphere, [0], phases).summary
    k, m = np.nan_to_num([found["meridional_wave_number"], found["azimuthal_wave_number"]])
    return float(k), int(m)


def _twist(carpet: Carpet, sphere: Sphere, phases: Array) -> Array:
    rigid = replace(carpet.mechanics, stiffness_pn_um2=None, contact_um=None)
    cilia = replace(carpet, lattice=sphere, mechanics=rigid, flow=None, drive=None).coupling.cilia
    return Imposed(cilia, phases, _SAMPLES).averages.means.values["twist"]


def twist_changes(carpet: Carpet, phases: Array) -> list[Array]:
    """The change in the twist under imposed beating from these `phases`, for each other placement.

    Each new cilium takes the stroke, the frequency and the departure from the wave of the nearest old one. Bases that
    the user gave have no other placement, and nor has an even ring.
    """
    sphere = carpet.layout
    if not isinstance(sphere, Sphere) or np.iterable(sphere.cilia) or sphere.is_ring:
        return []
    numbers, own, changes = _wave_numbers(sphere, phases), _twist(carpet, sphere, phases), []
    departures = phases + wave_lags(sphere, *numbers)
    for factors in _OTHER_PLACEMENTS:
        directions = sphere.directions * factors
        nearest = KDTree(sphere.directions).query(directions)[1]
        other = replace(
            sphere,
            cilia=directions,
            stroke_deg=sphere.stroke_deg[nearest],
            frequencies=sphere.frequencies[nearest],
            latitudes_deg=(-90, 90),
        )
        changes.append(_twist(carpet, other, departures[nearest] - wave_lags(other, *numbers)) - own)
    return changes
