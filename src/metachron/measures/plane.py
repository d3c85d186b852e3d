"""The plane wave that fits some phase signals best: the peak of their structure factor, with its error and its
significance.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.measures import local
from metachron.measures.mesh import Groups, Mesh
from metachron.measures.structure import PeakSearch, StructureFactor, centre_of_broad_peak, is_in_phase_significant

FINEST = 4.5  # the largest k·spacing that is searched: just beyond the corner of a square lattice's zone
SHARP_ORDER = 0.5  # from this order on, one plane wave holds across all places
FAINT = 0.25  # below this agreement of neighbours with the wave, it is noise with a slight bias
_CLEARLY_BETTER = 1.1  # the factor by which a wave must agree better with those lags than beating in phase does
_RECORDS = 32  # that the search uses
TIED = 1e-4, 0.05  # the least and the most by which aliases may differ in length, and count as equally short


@dataclass(frozen=True, eq=False)
class FittedWave:
    """`k` with its `covariance`. `order` is √S(k), and `agreement` the mean cosine between the bonds' lags and k·d.

    `axis` is set if k is known along that direction only. `width` is that of a broad peak, and 0 for a sharp one.
    `rivals` (count, 2) are the other wave vectors that are equally short and give the same phases.
    """

    k: Array
    covariance: Array
    order: float
    agreement: float
    is_wave: bool
    structure: StructureFactor
    axis: Array | None = None
    width: float = 0.0
    rivals: Array = field(default_factory=lambda: np.empty((0, 2)))

    @property
    def is_antiphase(self) -> bool:
        """Whether −k is one of the rivals."""
        return bool(np.any(np.linalg.norm(self.rivals + self.k, axis=1) < 1e-9))

    @property
    def is_in_phase(self) -> bool:
        return self.is_wave and not self.k.any()


def subsampled(signals: Array, most: int = _RECORDS) -> Array:
    """Evenly spaced records, or the first alone if all show the same pattern."""
    some = signals[np.unique(np.linspace(0, len(signals) - 1, most).round().astype(int))]
    is_frozen = np.abs(some @ some[0].conj()).min() > (1 - 1e-4) * signals.shape[1]
    return some[:1] if is_frozen else some


def variance_of_mean_phase(count: int, order: float, agreement: float) -> float:
    """Of so many places about a wave. Neighbours whose deviations from it are alike count as fewer places."""
    variance = -2 * np.log(np.clip(order, 1e-3, 1))
    alike = np.clip((agreement - order**2) / max(1 - order**2, 1e-12), 0, 1)
    return variance / max(count * ((1 - alike) / (1 + alike)) ** 2, min(count, 6))


def _covariance(search: PeakSearch, order: float, agreement: float) -> Array:
    """Of a least-squares slope."""
    return variance_of_mean_phase(len(search.places), order, agreement) * search.inverse_spread


def _is_within_error(difference: Array, covariance: Array, places: Array) -> bool:
    """Whether two wave vectors differ by under three standard errors, or by next to no phase across the places."""
    distance = np.sqrt(abs(difference @ np.linalg.pinv(covariance, rcond=1e-9) @ difference))
    return bool((covariance.any() and distance < 3) or np.std(places @ difference) < 0.01)


def _reciprocal_vectors(mesh: Mesh, places: Array) -> Array:
    """The shortest vectors G by which aliases differ, if the places form a lattice. They come from single triangles of
    neighbours, and are kept if exp(i G·x) is about the same at all places."""
    if mesh.row_axis is not None:
        candidates = np.outer([-1, 1], mesh.row_axis) * 2 * np.pi / np.median(mesh.lengths(mesh.bonds))
    else:
        corners = places[mesh.triangles]
        sides = corners[:, 1:] - corners[:, :1]
        typical = sides[np.argsort(np.sum(sides**2, axis=(1, 2)))[len(sides) // 2]]
        multiples = integer_grid(range(-1, 2), range(-1, 2))
        candidates = multiples[multiples.any(axis=1)] @ (2 * np.pi * np.linalg.pinv(typical).T)
    search, ones = PeakSearch(places, 1.0, np.zeros(2)), np.ones((1, len(places)))
    climbed = [search.refine_peak(ones, vector) for vector in candidates]
    return np.array([vector for vector in climbed if search.value(ones, vector) > 0.9]).reshape(-1, 2)


def _rivals(search: PeakSearch, signals: Array, wave: FittedWave, aliases: Array) -> Array:
    """Those `aliases` that are as short as the wave's k, within its error; and −k, if a sharp peak has its twin there.

    One alias grows by as much as the other shrinks, hence 2 · 3 errors.
    """
    k, length = wave.k, np.linalg.norm(wave.k)
    slack = np.clip(6 * np.sqrt(abs(np.trace(wave.covariance)) / 2), *(length * np.array(TIED)))
    has_twin = not wave.width and search.value(signals, -k) >= 0.97 * search.value(signals, k)
    found = [k]
    for alias in [-k] * has_twin + list(aliases):
        rival = -k if np.linalg.norm(alias + k) <= slack else alias
        is_new = all(np.std(search.places @ (rival - known)) > 1 for known in found)
        if is_new and abs(np.linalg.norm(rival) - length) <= slack:
            found.append(rival)
    return np.array(found[1:]).reshape(-1, 2)


def _shortest(aliases: Array, centre: Array) -> Array:
    """Of those that are exactly as short, the one furthest to the left of the stroke, as in the paper's labels."""
    lengths = np.linalg.norm(aliases - centre, axis=1)
    tied = aliases[lengths <= lengths.min() * (1 + TIED[0])]
    return tied[np.argmin(tied[:, 0] - 0.05 * tied[:, 1])]


class _Wave(Protocol):
    @property
    def order(self) -> float: ...
    @property
    def agreement(self) -> float: ...
    @property
    def is_wave(self) -> bool: ...
    @property
    def is_in_phase(self) -> bool: ...


Wave = TypeVar("Wave", bound=_Wave)


def beyond_crowding(fit: Callable[[Array], Wave], signals: Array) -> Wave:
    """The wave that `fit` finds, unless that is only the crowding of the phases.

    Cilia linger in the slow part of their beat, so the mean of their signals is not 0 even in a wave. That makes a peak
    at k = 0, which may top the broad peak of a patchy wave. The lags between neighbours then tell the two apart.
    """
    wave = fit(signals)
    if not wave.is_in_phase or wave.order >= SHARP_ORDER:
        return wave
    other = fit(signals - signals.mean(axis=1, keepdims=True))
    in_phase_agreement = wave.agreement - wave.order**2  # of the signals without their mean
    is_better = other.is_wave and not other.is_in_phase and other.agreement > _CLEARLY_BETTER * in_phase_agreement
    return other if is_better else wave


def find_plane_wave(
    mesh: Mesh, signals: Array, groups: Groups | None = None, periods: Array | None = None, near: Array | None = None
) -> FittedWave:
    """`groups` keep their inner order when chance is drawn. With `periods`, a wave that fits them is preferred.

    With `near`, which needs `groups`, only wave vectors that a single group could not tell from it are searched.
    """
    return beyond_crowding(lambda some: _highest_peak(mesh, some, groups, periods, near), signals)


def _highest_peak(
    mesh: Mesh, signals: Array, groups: Groups | None, periods: Array | None, near: Array | None
) -> FittedWave:
    axis, places = mesh.row_axis, mesh.places
    if axis is not None:
        places = np.outer(places @ axis, axis)
    lags, steps, signals = local.mean_lags(signals, mesh.bonds), mesh.steps(mesh.bonds), subsampled(signals)
    search = PeakSearch(places, FINEST / mesh.nearest_um, np.zeros(2))
    if near is not None and groups is not None:
        search = PeakSearch(places, max(FINEST / Mesh(groups.centres).nearest_um, 0.3 / groups.radius_um), near)
    elif not search.is_whole:
        search = replace(search, centre=local.common_wave(lags, steps, search.reach))

    def agreement_with(k: Array) -> float:
        return float(np.mean(lags * np.exp(-1j * steps @ k)).real)

    structure = search.map(signals)
    aliases = search.aliases(signals, structure)
    k, lattice_vectors = _shortest(aliases, search.centre), _reciprocal_vectors(mesh, places)
    if near is None and not search.is_whole:  # the map is too small to hold the other aliases
        k = _shortest(np.vstack([k, k - lattice_vectors]), np.zeros(2))
    if axis is not None:
        k = (k @ axis) * axis
        k = _shortest_along_row(search, signals, k, mesh.nearest_um)
    height = search.value(signals, k)
    order, agreement, width = height**0.5, agreement_with(k), 0.0
    covariance = _covariance(search, order, agreement)
    if order < SHARP_ORDER and agreement >= FAINT and axis is None:
        k, width, error = centre_of_broad_peak(structure, k, mesh.count)
        covariance = covariance + error**2 * np.eye(2)
    if periods is not None and not width:
        fitting = np.round(periods @ k / (2 * np.pi)) @ (2 * np.pi * np.linalg.inv(periods).T)
        if _is_within_error(k - fitting, covariance, places) and search.value(signals, fitting) > 0.95 * height:
            k = fitting

    is_clear = order >= SHARP_ORDER or agreement >= FAINT
    of_cells = groups.of if groups is not None and groups.kind == "cells" else None
    at_zero = search.value(signals, np.zeros(2))
    if _is_within_error(k, covariance, places) and (at_zero > 0.8 * height or width):
        independent = mesh.count if groups is None else groups.count
        is_wave = is_clear and (is_in_phase_significant(at_zero, independent) or bool(width and groups is None))
        return FittedWave(np.zeros(2), covariance, order, agreement, is_wave, structure, axis, width)
    is_wave = is_clear and search.is_significant(signals, height, of_cells)
    wave = FittedWave(k, covariance, order, agreement, is_wave, structure, axis, width)
    wave = replace(wave, rivals=_rivals(search, signals, wave, k - lattice_vectors))
    if (
        is_wave
        and groups is not None
        and groups.kind == "rows"
        and not search.is_significant(signals, height, groups.of)
    ):
        return _along_rows(wave, groups)
    return wave


def _shortest_along_row(search: PeakSearch, signals: Array, k: Array, spacing_um: float) -> Array:
    """The map of a row is all ridges, on which its search can overlook the shortest alias."""
    size = np.linalg.norm(k)
    if size <= np.pi / spacing_um:
        return k
    alias = search.refine_peak(
        signals, k * (1 - np.round(size * spacing_um / (2 * np.pi)) * 2 * np.pi / spacing_um / size)
    )
    return alias if search.value(signals, alias) >= 0.97 * search.value(signals, k) else k


def _along_rows(wave: FittedWave, rows: Groups) -> FittedWave:
    """What is left of a wave if its rows keep no order among each other. Rows that each beat in phase leave none."""
    along = np.outer(rows.row_axis, rows.row_axis)
    k = along @ wave.k
    has_lag = bool(np.linalg.norm(k) * rows.radius_um > 0.1)
    covariance, rivals = along @ wave.covariance @ along, np.array([-k] * wave.is_antiphase).reshape(-1, 2)
    return replace(wave, k=k, covariance=covariance, axis=rows.row_axis, is_wave=has_lag, rivals=rivals)
