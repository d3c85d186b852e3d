"""Waves on a sphere: φ = ωt − kθ − mϕ, at the angle θ from the front pole and the azimuth ϕ.

The wave number k along the meridian is positive for a wave that travels to the rear. The whole number m counts the
waves around the axis, and is positive for a wave that travels anticlockwise as seen from the front. They are the peak
of S(k, m) = ⟨|Σ exp i(φ + kθ + mϕ)|²⟩/N², which is the structure factor of a flat tissue in these coordinates.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import finufft
import numpy as np
from scipy.optimize import minimize_scalar
from scipy.spatial import ConvexHull

from metachron.base.arrays import Array, unit
from metachron.geometry.sphere import Sphere
from metachron.measures import local
from metachron.measures.mesh import Mesh
from metachron.measures.plane import FAINT, FINEST, SHARP_ORDER, subsampled, variance_of_mean_phase
from metachron.measures.structure import MOST_POINTS, StructureFactor, is_in_phase_significant

_CHANCE = 1e-3  # the probability with which random phases may be given a wave
_K_STEP = 0.5  # of the map. A peak is at least 2 wide, since θ spans π at most.
_AS_HIGH = 0.95  # a peak this high, as a share of the highest, may be an alias of it


@dataclass(frozen=True, eq=False)
class SphereMesh(Mesh):
    """The `places` (n, 3) lie on a sphere, where the convex hull is the Delaunay triangulation.

    A step has the components towards the rear and towards the east.
    """

    is_ring: bool = False

    @cached_property
    def triangles(self) -> Array:
        if self.is_ring or self.count < 5:
            return np.empty((0, 3), dtype=int)
        return ConvexHull(self.places, qhull_options="QJ").simplices

    @cached_property
    def _edges(self) -> Array:
        if self.count < 5:
            return np.array(list(combinations(range(self.count), 2)))
        if self.is_ring:
            in_turn = np.argsort(np.arctan2(self.places[:, 1], self.places[:, 0]))
            return np.column_stack([in_turn, np.roll(in_turn, -1)])
        return np.unique(np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)

    def lengths(self, pairs: Array) -> Array:
        return np.linalg.norm(self.places[pairs[:, 1]] - self.places[pairs[:, 0]], axis=1)

    def steps(self, pairs: Array) -> Array:
        first, second = self.places[pairs.T]
        normals = unit(first + second + [1e-9, 0, 0])
        eastward = unit(np.cross([0, 0, 1], normals))
        return np.einsum("kna,na->nk", [np.cross(eastward, normals), eastward], second - first)


@dataclass(frozen=True, eq=False)
class SphereWave:
    """`order` is √S at the peak. A wave `is_antiphase` if the opposite wave gives the same phases."""

    k: float
    m: int
    k_error: float
    order: float
    is_wave: bool
    is_antiphase: bool
    structure: StructureFactor

    @property
    def is_in_phase(self) -> bool:
        return self.is_wave and not self.k and not self.m


def wave_lags(sphere: Sphere, k: float, m: int) -> Array:
    """kθ + mϕ at each base."""
    return k * sphere.polar_angles + m * sphere.azimuths


def _height(sphere: Sphere, signals: Array, k: float, m: int) -> float:
    return float(np.mean(np.abs(signals @ np.exp(1j * wave_lags(sphere, k, m))) ** 2)) / sphere.count**2


def _map(sphere: Sphere, signals: Array) -> tuple[Array, Array, Array]:
    """The k and the m that the spacing of the cilia resolves, and S(k, m). A ring has no k."""
    finest = FINEST * sphere.radius_um / sphere.nearest_um
    k_count = 0 if sphere.is_ring else min(int(finest / _K_STEP), MOST_POINTS // 2)
    m_count = min(int(finest * np.sin(sphere.polar_angles).max()), sphere.count // 2, MOST_POINTS // 2)
    shape = 2 * k_count + 1, 2 * m_count + 1
    values = np.zeros(shape)
    for record in np.ascontiguousarray(signals):
        sums = finufft.nufft2d1(_K_STEP * sphere.polar_angles, sphere.azimuths, record, shape, isign=1, nthreads=1)
        values += np.abs(sums) ** 2 / sphere.count**2 / len(signals)
    return _K_STEP * np.arange(-k_count, k_count + 1), np.arange(-m_count, m_count + 1), values


def find_sphere_wave(sphere: Sphere, mesh: SphereMesh, all_signals: Array) -> SphereWave:
    """At random phases, S exceeds s at one point of the map with a probability below exp(−N s). A wave has to beat
    that at all points together. As on a flat tissue, it must also have a high order or agree with neighbours' lags."""
    signals = subsampled(all_signals)
    ks, ms, values = _map(sphere, signals)
    per_um = ks / sphere.radius_um, ms / max(sphere.middle_radius_um, sphere.nearest_um / np.pi)
    lengths = np.hypot(per_um[0][:, None], per_um[1])
    highest = np.unravel_index(values.argmax(), values.shape)
    is_far = (
        np.hypot(per_um[0][:, None] - per_um[0][highest[0]], per_um[1] - per_um[1][highest[1]])
        > np.pi / sphere.nearest_um
    )
    is_alias = is_far & (values >= _AS_HIGH * values.max()) & (lengths < lengths[highest])
    row, column = np.unravel_index(np.argmax(values * is_alias), values.shape) if is_alias.any() else highest
    k, m = float(ks[row]), int(ms[column])
    if not sphere.is_ring:
        around = k - _K_STEP, k + _K_STEP
        k = minimize_scalar(lambda k: -_height(sphere, signals, k, m), bounds=around, options={"xatol": 1e-9}).x

    height, residuals = _height(sphere, signals, k, m), all_signals * np.exp(1j * wave_lags(sphere, k, m))
    order, agreement = height**0.5, float(local.mean_lags(residuals, mesh.bonds).real.mean())
    spread = np.inf if sphere.is_ring else sphere.polar_angles.std()
    k_error = variance_of_mean_phase(sphere.count, order, agreement) ** 0.5 / spread
    is_clear, at_zero = order >= SHARP_ORDER or agreement >= FAINT, _height(sphere, signals, 0, 0)
    structure = StructureFactor(*per_um, values)
    if m == 0 and abs(k) <= max(3 * k_error, 0.01 / spread) and at_zero > 0.8 * height:
        is_wave = is_clear and is_in_phase_significant(at_zero, sphere.count)
        return SphereWave(0.0, 0, k_error, order, is_wave, False, structure)
    is_wave = is_clear and sphere.count * height > np.log(values.size / _CHANCE)
    has_twin = _height(sphere, signals, -k, -m) >= 0.97 * height and np.std(wave_lags(sphere, k, m)) > 1
    return SphereWave(float(k), m, float(k_error), order, bool(is_wave), bool(has_twin), structure)
