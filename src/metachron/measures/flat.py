"""Waves on a flat tissue: between its cilia, or from cell to cell."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue
from metachron.measures import local
from metachron.measures.cells import WithinCells, within_cells
from metachron.measures.drift import has_growing_lags
from metachron.measures.geometry import WaveFit, warn_of_nearest
from metachron.measures.mesh import Groups, Mesh, find_groups
from metachron.measures.naming import NO_TIE, kind_at, name_wave
from metachron.measures.plane import SHARP_ORDER, FittedWave, find_plane_wave, subsampled

_STRAIGHT = 0.9  # the order from which a wave without defects counts as a plane one


@dataclass(frozen=True, eq=False)
class _Oscillators:
    """The cilia, or the cells, between which the wave is measured. `of` gives each cilium's place in the `mesh`."""

    mesh: Mesh
    signals: Array
    of: Array
    wave: FittedWave
    within: WithinCells | None = None


def _turned(vectors: Array, degrees: float) -> Array:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return vectors @ np.array([[cos, sin], [-sin, cos]])


def _between_cells(mesh: Mesh, cells: Groups, signals: Array, periods: Array | None) -> _Oscillators:
    """Cells sample a wave coarsely. If one plane wave runs through all their cilia, those tell it from its aliases."""
    within, centres = within_cells(mesh, cells, signals), Mesh(cells.centres)
    wave = find_plane_wave(centres, within.signals, periods=periods)
    in_common = np.abs(np.mean(np.exp(1j * cells.radius_um * (within.k - within.common_k)), axis=0)).min() > 0.8
    if in_common and np.median(within.order) > SHARP_ORDER:
        through = find_plane_wave(mesh, signals, cells, periods, near=within.common_k)
        in_two_steps = within.fit.mean() * (wave.order if wave.is_wave else 1)
        fits_as_well = 1 - through.order <= 1.5 * (1 - in_two_steps) + 1e-6
        if through.is_wave and (fits_as_well or (not wave.is_wave and through.order > _STRAIGHT)):
            wave = through
    return _Oscillators(centres, within.signals, cells.of, wave, within)


def _level(mesh: Mesh, groups: Groups | None, signals: Array, periods: Array | None) -> _Oscillators:
    if groups is not None and groups.kind == "cells":
        return _between_cells(mesh, groups, signals, periods)
    return _Oscillators(mesh, signals, np.arange(mesh.count), find_plane_wave(mesh, signals, groups, periods))


def _is_transient(level: _Oscillators) -> bool:
    """Whether there is a wave at the start or the end, but one that does not stay the same."""
    if not has_growing_lags(level.mesh, level.signals):
        return False
    return level.wave.is_wave or any(find_plane_wave(level.mesh, level.signals[[n]]).is_wave for n in (0, -1))


def _known(wave: FittedWave) -> str:
    if wave.axis is not None:
        return "along the row only"
    return "up to an alias" if wave.is_wave and len(wave.rivals) else "in the plane"


def _named(wave: FittedWave, heading: complex, strokes_agree: bool) -> dict[str, Any]:
    """The wave's name, length and direction, with their errors. `heading` is the mean direction of the local waves."""
    unknown = dict.fromkeys(["wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg"], np.nan)
    if not wave.is_wave or wave.is_in_phase:
        return {"kind": "in-phase" if wave.is_wave else "none"} | unknown | NO_TIE
    size = float(np.linalg.norm(wave.k))
    along, across = wave.k / size, _turned(wave.k / size, 90)
    named = name_wave(np.vstack([wave.k, wave.rivals]), wave.is_antiphase)
    if not (strokes_agree or wave.order >= SHARP_ORDER or len(wave.rivals)):
        direction = float(np.degrees(np.angle(heading)))
        named |= {"direction_deg": direction, "kind": kind_at(direction)}
    error = float(np.degrees(np.sqrt(abs(across @ wave.covariance @ across)) / size))
    return {
        "kind": named["kind"],
        "wavelength_um": 2 * np.pi / size,
        "wavelength_error_um": float(2 * np.pi * np.sqrt(abs(along @ wave.covariance @ along)) / size**2),
        "direction_deg": named["direction_deg"],
        "direction_error_deg": np.nan if len(wave.rivals) else error,
    } | {name: named[name] for name in NO_TIE}


def _within_summary(within: WithinCells | None) -> dict[str, float]:
    if within is None:
        return {"within_cell_order": np.nan, "within_cell_wavelength_um": np.nan}
    order, size = float(np.median(within.order)), float(np.median(np.linalg.norm(within.k, axis=1)))
    is_known = order > SHARP_ORDER and size > 1e-6
    return {"within_cell_order": order, "within_cell_wavelength_um": 2 * np.pi / size if is_known else np.nan}


@dataclass(frozen=True, eq=False)
class FlatGeometry:
    """A `geometry.WaveGeometry`."""

    placement: Tissue

    @property
    def _mean_stroke(self) -> complex:
        return complex(np.mean(np.exp(1j * np.radians(self.placement.stroke_deg))))

    def fit(self, signals: Array) -> WaveFit:
        """Everything is measured with the mean stroke along +y, so that turning the picture changes nothing."""
        tissue, turn = self.placement, 90 - float(np.degrees(np.angle(self._mean_stroke)))
        mesh = Mesh(np.round(_turned(tissue.positions - tissue.positions.mean(axis=0), turn), 9))
        periods = _turned(tissue.periods_um, turn) if tissue.periodic and mesh.row_axis is None else None
        level = _level(mesh, find_groups(mesh, tissue.cells), signals, periods)
        is_transient = _is_transient(level)
        wave = replace(level.wave, is_wave=False) if is_transient else level.wave
        local_k, local_order = local.local_waves(level.mesh, level.signals, wave.k)
        local_k = _turned(local_k, -turn)
        between = "cilia" if level.within is None else "cells"
        columns = {"kx_per_um": local_k[level.of, 0], "ky_per_um": local_k[level.of, 1]}
        return WaveFit(
            wave.is_wave, is_transient, bool(len(wave.rivals)), wave.order, wave.width, wave.structure,
            named=lambda heading: _named(wave, heading, abs(self._mean_stroke) > 0.95),
            signals=level.signals, of=level.of, local_k=local_k, local_order=local_order,
            defects=local.defect_share(level.mesh, subsampled(level.signals, 8), wave.k) if wave.axis is None else 0.0,
            results={"between": between, "known": _known(wave)} | _within_summary(level.within),
            columns=columns if tissue.cells is None else columns | {"cell": tissue.cells},
        )  # fmt: skip

    def fitting_wave(self, key: str, wavelength_um: float, direction_deg: float) -> Array:
        """The k of a wave that travels so far left of the mean stroke; in a periodic box, the nearest that fits."""
        tissue, stroke = self.placement, np.exp(1j * np.angle(self._mean_stroke))
        wanted = 2 * np.pi / wavelength_um * np.exp(1j * np.radians(direction_deg)) * stroke
        k = np.array([wanted.real, wanted.imag])
        if not tissue.periodic:
            return k
        labels = np.round(tissue.periods_um @ k / (2 * np.pi)) + integer_grid(range(-1, 2), range(-1, 2))
        fitting = labels @ (2 * np.pi * np.linalg.inv(tissue.periods_um).T)
        nearest = fitting[np.linalg.norm(fitting - k, axis=1).argmin()]
        if not nearest.any():
            raise InputError(f"{key}: a wave of {wavelength_um:g} µm is too long for the box. Raise lattice.size.")
        if np.linalg.norm(nearest - k) > 0.01 * np.linalg.norm(k):
            direction = np.degrees(np.angle(complex(*nearest) / stroke))
            warn_of_nearest(key, "the periodic box", 2 * np.pi / float(np.linalg.norm(nearest)), direction)
        return nearest

    def phases_of(self, key: str, wavelength_um: float, direction_deg: float) -> Array:
        return -self.placement.positions @ self.fitting_wave(key, wavelength_um, direction_deg)

    def other_placements(self, phases: Array) -> Iterator[tuple[Tissue, Array]]:
        return iter(())
