"""Waves on a sphere or another body: φ = ωt − kθ − mϕ, at the polar angle θ from the front and the azimuth ϕ.

The wave number k along the meridian is positive for a wave that travels to the rear. The whole number m counts the
waves around the axis, and is positive for a wave that travels anticlockwise as seen from the front. They are the peak
of S(k, m) = ⟨|Σ exp i(φ + kθ + mϕ)|²⟩/N², which is the structure factor of a flat tissue in these coordinates.

Cilia in regular rows or rings give several peaks of one height, which are aliases. As on a flat tissue, the wave is the
shortest of them, and it has no one direction if several are equally short.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import finufft
import numpy as np
from scipy.ndimage import maximum_filter
from scipy.optimize import minimize_scalar
from scipy.spatial import ConvexHull

from metachron.base.arrays import Array, unit, wrap
from metachron.geometry.globe import Globe
from metachron.measures import local
from metachron.measures.mesh import Mesh
from metachron.measures.plane import (
    FAINT,
    FINEST,
    SHARP_ORDER,
    TIED,
    beyond_crowding,
    subsampled,
    variance_of_mean_phase,
)
from metachron.measures.structure import MAX_POINTS, StructureFactor, centre_of_broad_peak, is_in_phase_significant

_CHANCE = 1e-3  # the probability with which random phases may be given a wave
_K_STEP = 0.5  # of the map. A peak is at least 2 wide, since θ spans π at most.
_ROW_WIDTH = 0.2  # in spacings: the rms width below which cilia form a single row, as for `Globe.is_ring`
# Heights, as shares of the highest peak's:
_ALIAS_HEIGHT = 0.95  # from which another peak is an alias of it
_ALIAS_HEIGHT_ON_MAP = 0.8  # the same on the map, whose grid may miss the top
_ZERO_HEIGHT = 0.8  # that S must keep where a wave number that is within its error of 0 is set to 0
_REFINED_PEAKS = 16  # the shortest so many of the map's high peaks are refined, and the highest


def _centred_azimuths(sphere: Globe) -> Array:
    """From the cilia's mean longitude, so that a row or a patch is not cut at ±π."""
    x, y, _ = sphere.bases.sum(axis=0)
    return wrap(sphere.azimuths - np.arctan2(y, x))


def _unrolled(sphere: Globe) -> Array:
    """The bases (N, 2) in µm, along the meridian and along their circle of latitude."""
    eastward = sphere.circle_radii_um(sphere.polar_angles) * _centred_azimuths(sphere)
    return np.column_stack([sphere.meridian_radius_um * sphere.polar_angles, eastward])


def row_kind(sphere: Globe) -> str | None:
    """If the cilia form a single row: `ring`, which shows no k; `meridian`, which shows no m; or `oblique`."""
    if sphere.is_ring:
        return "ring"
    covariance, limit = np.cov(_unrolled(sphere).T, bias=True), (_ROW_WIDTH * sphere.nearest_um) ** 2
    if covariance[1, 1] < limit:
        return "meridian"
    return "oblique" if np.linalg.eigvalsh(covariance)[0] < limit else None


@dataclass(frozen=True, eq=False)
class SphereMesh(Mesh):
    """The `places` (n, 3) are the bases of the `globe`. On the unit sphere, their convex hull is their Delaunay
    triangulation.

    A step has the components towards the rear and towards the east.
    """

    globe: Globe
    row: str | None = None  # as `row_kind` gives it

    @cached_property
    def triangles(self) -> Array:
        if self.row or self.count < 5:
            return np.empty((0, 3), dtype=int)
        return ConvexHull(self.globe.on_unit_sphere, qhull_options="QJ").simplices

    @cached_property
    def _edges(self) -> Array:
        if self.count < 5:
            return np.array(list(combinations(range(self.count), 2)))
        if self.row == "ring":
            in_turn = np.argsort(np.arctan2(self.places[:, 1], self.places[:, 0]))
            return np.column_stack([in_turn, np.roll(in_turn, -1)])
        if self.row:
            in_turn = np.argsort(self.places[:, 2])
            return np.column_stack([in_turn[:-1], in_turn[1:]])
        return np.unique(np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)

    def lengths(self, pairs: Array) -> Array:
        return np.linalg.norm(self.places[pairs[:, 1]] - self.places[pairs[:, 0]], axis=1)

    def steps(self, pairs: Array) -> Array:
        first, second = self.places[pairs.T]
        normals = unit(self.globe.normals[pairs].sum(axis=1) + [1e-9, 0, 0])
        eastward = unit(np.cross([0, 0, 1], normals))
        return np.einsum("kna,na->nk", [np.cross(eastward, normals), eastward], second - first)


@dataclass(frozen=True, eq=False)
class SphereWave:
    """`order` is √S at the peak. `width` in 1/µm is that of a broad peak, and 0 for a sharp one.

    `rivals` are the other (k, m) that are equally short and give the same phases. `m_error` is 0 unless the cilia span
    so little longitude that the next whole number fits as well, or the peak is broad. `agreement` is the mean cosine
    between the lags of neighbours and those of the wave.
    """

    k: float
    m: int
    k_error: float
    m_error: float
    order: float
    agreement: float
    is_wave: bool
    structure: StructureFactor
    width: float = 0.0
    rivals: tuple[tuple[float, int], ...] = ()

    @property
    def is_in_phase(self) -> bool:
        return self.is_wave and not self.k and not self.m

    @property
    def is_antiphase(self) -> bool:
        """Whether the opposite wave is one of the rivals."""
        return (-self.k, -self.m) in self.rivals


class _Peak(NamedTuple):
    k: float
    m: int
    height: float


def wave_lags(sphere: Globe, k: float, m: int) -> Array:
    """kθ + mϕ at each base."""
    return k * sphere.polar_angles + m * sphere.azimuths


@dataclass(frozen=True, eq=False)
class _SphereSearch:
    """The search for the peaks of S(k, m) in the `signals`. `row` is as `row_kind` gives it."""

    sphere: Globe
    signals: Array
    row: str | None

    @cached_property
    def radii_um(self) -> Array:
        """Those that turn k and m into a wave vector in 1/µm."""
        return np.array(
            [self.sphere.meridian_radius_um, max(self.sphere.middle_radius_um, self.sphere.nearest_um / np.pi)]
        )

    def length(self, k: Any, m: Any) -> Any:
        """Of the wave vector, in 1/µm."""
        return np.hypot(k / self.radii_um[0], m / self.radii_um[1])

    def height(self, k: float, m: int) -> float:
        sums = self.signals @ np.exp(1j * wave_lags(self.sphere, k, m))
        return float(np.mean(np.abs(sums) ** 2)) / self.sphere.count**2

    @cached_property
    def map(self) -> tuple[Array, Array, Array]:
        """The k and the m that the spacing of the cilia resolves, and S(k, m)."""
        sphere = self.sphere
        finest = FINEST * sphere.meridian_radius_um / sphere.nearest_um
        k_count = min(int(finest / _K_STEP), MAX_POINTS // 2)
        widest = sphere.circle_radii_um(sphere.polar_angles).max() / sphere.meridian_radius_um
        m_count = min(int(finest * widest), sphere.count // 2, MAX_POINTS // 2)
        k_count, m_count = 0 if self.row == "ring" else k_count, 0 if self.row == "meridian" else m_count
        shape = 2 * k_count + 1, 2 * m_count + 1
        values = np.zeros(shape)
        for record in np.ascontiguousarray(self.signals):
            sums = finufft.nufft2d1(_K_STEP * sphere.polar_angles, sphere.azimuths, record, shape, isign=1, nthreads=1)
            values += np.abs(sums) ** 2 / sphere.count**2 / len(self.signals)
        return _K_STEP * np.arange(-k_count, k_count + 1), np.arange(-m_count, m_count + 1), values

    def refined(self, k: float, m: int) -> _Peak:
        """The top of S along k, within a step of the map."""
        if self.row != "ring":
            around = k - _K_STEP, k + _K_STEP
            k = minimize_scalar(lambda k: -self.height(k, m), bounds=around, options={"xatol": 1e-9}).x
        return _Peak(float(k), int(m), self.height(k, m))

    def aliases(self) -> list[_Peak]:
        """The highest peak and those that are as high, the shortest first."""
        ks, ms, values = self.map
        around = (3, 1) if self.row == "oblique" else (3, 3)  # on the ridge of an oblique row, every m has a top
        is_top = (values == maximum_filter(values, around)) & (values >= _ALIAS_HEIGHT_ON_MAP * values.max())
        rows, columns = np.nonzero(is_top)
        chosen = {*np.argsort(self.length(ks[rows], ms[columns]))[:_REFINED_PEAKS], values[is_top].argmax()}
        peaks = [self.refined(ks[rows[top]], ms[columns[top]]) for top in sorted(chosen)]
        lowest = _ALIAS_HEIGHT * max(peak.height for peak in peaks)
        return sorted((peak for peak in peaks if peak.height >= lowest), key=lambda peak: self.length(peak.k, peak.m))

    def are_distinct(self, one: tuple[float, int], other: tuple[float, int]) -> bool:
        """Whether two waves lie on different peaks, so that their lags part by over a radian across the cilia."""
        parting = (one[0] - other[0]) * self.sphere.polar_angles + (one[1] - other[1]) * _centred_azimuths(self.sphere)
        return bool(parting.std() > 1)

    def rivals(self, wave: _Peak, aliases: list[_Peak], k_error: float) -> tuple[tuple[float, int], ...]:
        """Those `aliases` that are as short as the wave, within three errors. An error of k moves all alike."""
        length, error = self.length(wave.k, wave.m), k_error / self.radii_um[0]
        found = [(wave.k, wave.m)]
        for k, m, _ in aliases:
            # The lengths change with k as the cosines of their angles from the meridian.
            rearward, eastward = (np.array([(wave.k, wave.m), (k, m)]) / self.radii_um).T
            cosines = np.cos(np.arctan2(eastward, rearward))
            slack = np.clip(3 * error * np.ptp(cosines), TIED[0] * length, TIED[1] * length)
            is_opposite = m == -wave.m and not self.are_distinct((k, m), (-wave.k, m))
            rival = (-wave.k if is_opposite else k, m)
            if self.length(k, m) - length <= slack and all(self.are_distinct(rival, known) for known in found):
                found.append(rival)
        return tuple(found[1:])


def find_sphere_wave(sphere: Globe, mesh: SphereMesh, signals: Array) -> SphereWave:
    return beyond_crowding(lambda some: _highest_peak(sphere, mesh, some), signals)


def _highest_peak(sphere: Globe, mesh: SphereMesh, all_signals: Array) -> SphereWave:
    """At random phases, S exceeds s at one point of the map with a probability below exp(−N s). A wave has to beat
    that at all points together. As on a flat tissue, it must also have a high order or agree with neighbours' lags."""
    search = _SphereSearch(sphere, subsampled(all_signals), mesh.row)
    ks, ms, values = search.map
    structure = StructureFactor(ks / search.radii_um[0], ms / search.radii_um[1], values)
    peak, *aliases = search.aliases()

    residuals = all_signals * np.exp(1j * wave_lags(sphere, peak.k, peak.m))
    order, agreement = peak.height**0.5, float(local.mean_lags(residuals, mesh.bonds).real.mean())
    phase_error = float(variance_of_mean_phase(sphere.count, order, agreement)) ** 0.5
    k_spread = np.inf if mesh.row == "ring" else float(sphere.polar_angles.std())
    m_spread = np.inf if mesh.row == "meridian" else float(_centred_azimuths(sphere).std())
    k_error, m_error = phase_error / k_spread, phase_error / m_spread
    if 0 < abs(peak.m) <= 3 * m_error and (level := search.refined(peak.k, 0)).height > _ZERO_HEIGHT * peak.height:
        peak = level
    m_error = m_error if 3 * m_error >= 1 else 0.0

    is_clear, width = order >= SHARP_ORDER or agreement >= FAINT, 0.0
    off_centre = np.zeros(2)  # the top of a broad peak is one of its speckles, and this is its error in (k, m)
    if is_clear and order < SHARP_ORDER and min(values.shape) > 1 and not mesh.row:
        top = np.array([peak.k, peak.m]) / search.radii_um
        centre, width, error = centre_of_broad_peak(structure, top, sphere.count)
        off_centre = np.hypot(top - centre, error) * search.radii_um
    at_zero = search.height(0, 0)
    if not peak.m and abs(peak.k) <= max(3 * k_error, 0.01 / k_spread) and at_zero > _ZERO_HEIGHT * peak.height:
        is_wave = is_clear and is_in_phase_significant(at_zero, sphere.count)
        return SphereWave(0.0, 0, k_error, m_error, order, agreement, is_wave, structure, width)
    is_wave = bool(is_clear and sphere.count * peak.height > np.log(values.size / _CHANCE))
    rivals = search.rivals(peak, aliases, k_error) if is_wave else ()
    k_error, m_error = map(float, np.hypot([k_error, m_error], off_centre))
    return SphereWave(peak.k, peak.m, k_error, m_error, order, agreement, is_wave, structure, width, rivals)
