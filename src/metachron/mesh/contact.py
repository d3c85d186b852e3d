"""Whether cilia touch each other or the wall, at any phases and not only those of the grid."""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree

from metachron.base.arrays import Array, integer_grid
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.errors import InputError
from metachron.geometry.bravais import Bravais
from metachron.mesh.tube import TubeMesh

_PHASES, _FRACTIONS = phase_grid(120), np.linspace(0, 1, 31)
_SAMPLES = np.column_stack([np.repeat(_PHASES, len(_FRACTIONS)), np.tile(_FRACTIONS, len(_PHASES))])
_BOUNDS = [(None, None), (0, 1)]


@dataclass(frozen=True)
class Approach:
    """The smallest gap between two surfaces, negative if they overlap, and where in the beat it occurs."""

    gap_um: float
    phases: tuple[float, ...]
    offset_um: tuple[float, ...] = ()

    def when(self) -> str:
        return " and ".join(f"{phase % (2 * np.pi) / np.pi:.2f}π" for phase in self.phases)


@cache
def _swept(beat: Beat) -> KDTree:
    return KDTree(beat.positions(_PHASES, _FRACTIONS).reshape(-1, 3))


@lru_cache(maxsize=64)
def wall_approach(beat: Beat, mesh: TubeMesh) -> Approach:
    def gap(phases: Any, fractions: Any) -> Array:
        lean = np.linalg.norm(beat.tangents(phases, fractions)[..., :2], axis=-1)
        return beat.positions(phases, fractions)[..., 2] + mesh.lift_um - mesh.radius_um * lean

    start = _SAMPLES[np.argmin(gap(_PHASES, _FRACTIONS))]
    best = minimize(lambda p: gap(p[0], p[1:]).item(), start, bounds=_BOUNDS)
    return Approach(float(best.fun), (float(best.x[0]),))


@lru_cache(maxsize=1024)
def pair_approach(beat: Beat, mesh: TubeMesh, offset_um: tuple[float, ...]) -> Approach:
    """The closest approach of a cilium at the origin and one at the offset, polished from the closest samples."""
    swept, shift = _swept(beat), np.append(offset_um, 0)
    distances, partners = swept.query(swept.data + shift)

    def squared(p: Array) -> float:
        return float(np.sum((beat.positions(p[0], p[1:2]) - beat.positions(p[2], p[3:]) - shift) ** 2))

    starts = [np.concatenate([_SAMPLES[partners[j]], _SAMPLES[j]]) for j in np.argsort(distances)[[0, 5, 25]]]
    best = min((minimize(squared, start, bounds=_BOUNDS * 2) for start in starts), key=lambda result: result.fun)
    return Approach(math.sqrt(best.fun) - 2 * mesh.radius_um, tuple(best.x[::2]), offset_um)


def closest_neighbours(beat: Beat, mesh: TubeMesh, lattice: Bravais) -> Approach:
    """The closest approach over the nearest neighbours and all others within reach."""
    offsets = integer_grid(*[range(-3, 4)] * lattice.dimension)
    offsets_um = offsets[lattice.upward(offsets)] @ lattice.vectors
    extent = np.ptp(_swept(beat).data[:, :2], axis=0) + 2 * mesh.radius_um + 0.05 * beat.length_um
    candidates = np.vstack([lattice.nearest @ lattice.vectors, offsets_um[np.all(np.abs(offsets_um) < extent, axis=1)]])
    approaches = (pair_approach(beat, mesh, tuple(offset)) for offset in np.unique(candidates, axis=0))
    return min(approaches, key=lambda found: found.gap_um)


def _smallest_spacing(beat: Beat, mesh: TubeMesh, lattice: Bravais) -> float:
    """The smallest spacing, in steps of 0.1 µm, above which the cilia stay apart."""
    shortest = lattice.nearest_um / lattice.spacing_um
    touching, free = math.floor(10 * lattice.spacing_um), math.ceil(21 * (beat.length_um + mesh.radius_um) / shortest)
    while free - touching > 1:
        middle = (free + touching) // 2
        apart = closest_neighbours(beat, mesh, replace(lattice, spacing_um=middle / 10)).gap_um > 0
        touching, free = (touching, middle) if apart else (middle, free)
    return free / 10


def can_touch(beat: Beat, mesh: TubeMesh, lattice: Bravais) -> bool:
    """Whether neighbours touch at some pair of phases. The nearest are tried first, since they nearly always tell."""
    nearest = pair_approach(beat, mesh, tuple(lattice.nearest[0] @ lattice.vectors))
    return nearest.gap_um <= 0 or closest_neighbours(beat, mesh, lattice).gap_um <= 0


def needs_open_fluid(beat: Beat, mesh: TubeMesh) -> bool:
    """Whether the cilium's own friction is solved without a wall, because its beat would pass through a flat one."""
    return not beat.is_upright and wall_approach(beat, mesh).gap_um <= 0


def require_clear_of_wall(beat: Beat, mesh: TubeMesh) -> Approach:
    wall = wall_approach(beat, mesh)
    if needs_open_fluid(beat, mesh):
        raise InputError(
            f"The beat is kept as traced, and reaches {-wall.gap_um:.2g} µm below the plane of its base, so it cannot "
            "stand on a flat wall. Put it on a sphere, on a body or in open fluid, with coupling.model: many-body."
        )
    if wall.gap_um <= 0:
        raise InputError(
            f"The cilium touches the wall at phase {wall.when()} (gap {wall.gap_um:.2f} µm). Check "
            f"beat.wall_angle_deg, or raise mesh.lift_um to at least {mesh.lift_um - wall.gap_um + 0.06:.2f}."
        )
    return wall


def require_clearance(
    beat: Beat, mesh: TubeMesh, lattice: Bravais, may_touch: bool = False
) -> tuple[Approach, Approach]:
    """The closest approaches to the wall and to a neighbour. Refuses contact, unless neighbours `may_touch`."""
    lattice.require_wall()
    wall, pair = require_clear_of_wall(beat, mesh), closest_neighbours(beat, mesh, lattice)
    if pair.gap_um <= 0 and not may_touch:
        raise InputError(
            f"Cilia at the offset ({pair.offset_um[0]:.3g}, {pair.offset_um[1]:.3g}) µm touch at phases {pair.when()} "
            f"(gap {pair.gap_um:.2f} µm), which only coupling.model: many-body allows. The smallest lattice.spacing_um "
            "that keeps them apart is "
            f"{_smallest_spacing(beat, mesh, lattice):g}."
        )
    return wall, pair
