"""`measure_waves`: from places, times and phases to the wave that they show, if any."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from metachron.base.arrays import Array, wrap
from metachron.base.display import summary_as_html
from metachron.base.record_times import cycles_of
from metachron.base.values import Count, check
from metachron.errors import InputError
from metachron.geometry.layout import Layout, Placement, placement_of
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue
from metachron.measures import local
from metachron.measures.cells import WithinCells, within_cells
from metachron.measures.coherence import UNKNOWN, coherence, coherence_summary
from metachron.measures.drift import PhaseDrift, has_growing_lags
from metachron.measures.mesh import Groups, Mesh, find_groups
from metachron.measures.naming import NO_TIE, kind_at, name_wave
from metachron.measures.plane import SHARP_ORDER, PlaneWave, find_plane_wave, subsampled
from metachron.measures.structure import StructureFactor, correlation_length
from metachron.measures.words import wave_in_words

# The results that describe a wave, and the others that mean nothing without one.
OF_THE_WAVE = ["wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg", "row_axis_deg"]
OF_THE_WAVE += ["meridional_wave_number", "azimuthal_wave_number"]
_WITH_A_WAVE = ["tied_directions", "defects", "correlation_length_um", "coherence_length_um"]

_STALLED_WITHIN = 3  # recorded cycles, in which a cilium that does not get half way round has stalled
_STRAIGHT = 0.9  # the order from which a wave without defects counts as a plane one


@dataclass(frozen=True, eq=False)
class MeasuredWaves:
    """The `summary` of the main results, a row for each of the `cilia`, and the `coherence` by distance.

    The `structure` factor has the mean stroke along +y. As text, it is the wave in words.
    """

    summary: dict[str, Any]
    cilia: pd.DataFrame
    coherence: pd.DataFrame
    structure: StructureFactor

    def __str__(self) -> str:
        return wave_in_words(self.summary)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return summary_as_html(self, self.summary)

    def without_wave(self, state: str) -> "MeasuredWaves":
        """For cilia in a `state` in which their phases say nothing about a wave."""
        withheld = {name: np.nan for name in OF_THE_WAVE + _WITH_A_WAVE if name in self.summary}
        summary = self.summary | withheld | {"kind": "none", "state": state, "coherence_falls": UNKNOWN}
        return replace(self, summary=summary, cilia=self.cilia.assign(wavelength_um=np.nan, direction_deg=np.nan))


@dataclass(frozen=True, eq=False)
class _Oscillators:
    """The cilia, or the cells, between which the wave is measured. `of` gives each cilium's place in the `mesh`."""

    mesh: Mesh
    signals: Array
    of: Array
    wave: PlaneWave
    within: WithinCells | None = None


def checked_records(
    caller: str, tissue: Placement, times: ArrayLike, phases: ArrayLike, every: int | None
) -> tuple[Array, Array, Array | None]:
    """The times and the phases as arrays, and the cycle of each record if that is known."""
    given, every = times, None if every is None else check(f"{caller}: every", every, Count)
    try:
        times, phases = np.atleast_1d(np.asarray(times, dtype=float)), np.atleast_2d(np.asarray(phases, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{caller}: times and phases should be arrays of numbers, as simulate gives.") from None
    if times.ndim != 1 or phases.shape != (len(times), tissue.count) or not len(times):
        raise InputError(
            f"{caller}: phases needs a row for each of the {len(times)} times and a column for each of the "
            f"{tissue.count} cilia, but has the shape {phases.shape}. Correct it."
        )
    if not (np.isfinite(times).all() and np.isfinite(phases).all()):
        raise InputError(f"{caller}: times and phases must be finite. Leave out the records or cilia with gaps.")
    if np.any(np.diff(times) <= 0):
        raise InputError(f"{caller}: times must rise from each record to the next. Sort the records.")
    return times, phases, cycles_of(given, every)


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


def _is_passing(level: _Oscillators) -> bool:
    """Whether there is a wave at the start or the end, but one that does not stay the same."""
    if not has_growing_lags(level.mesh, level.signals):
        return False
    return level.wave.is_wave or any(find_plane_wave(level.mesh, level.signals[[n]]).is_wave for n in (0, -1))


def _known(wave: PlaneWave) -> str:
    if wave.axis is not None:
        return "along the row only"
    return "up to an alias" if wave.is_wave and len(wave.rivals) else "in the plane"


def _named(wave: PlaneWave, heading: complex, strokes_agree: bool) -> dict[str, Any]:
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


def _cilium_rows(tissue: Tissue, last_phases: Array, k: Array, order: Array) -> pd.DataFrame:
    size = np.linalg.norm(k, axis=1)
    rows = {
        "x_um": tissue.positions[:, 0],
        "y_um": tissue.positions[:, 1],
        "stroke_deg": tissue.stroke_deg,
        "phase": last_phases % (2 * np.pi),
        "kx_per_um": k[:, 0],
        "ky_per_um": k[:, 1],
        "wavelength_um": np.divide(2 * np.pi, size, out=np.full(len(size), np.inf), where=size > 1e-9),
        "direction_deg": np.degrees(wrap(np.arctan2(k[:, 1], k[:, 0]) - np.radians(tissue.stroke_deg))),
        "local_order": order,
    }
    return pd.DataFrame(rows if tissue.cells is None else rows | {"cell": tissue.cells})


def _within_summary(within: WithinCells | None) -> dict[str, float]:
    if within is None:
        return {"within_cell_order": np.nan, "within_cell_wavelength_um": np.nan}
    order, size = float(np.median(within.order)), float(np.median(np.linalg.norm(within.k, axis=1)))
    is_known = order > SHARP_ORDER and size > 1e-6
    return {"within_cell_order": order, "within_cell_wavelength_um": 2 * np.pi / size if is_known else np.nan}


def measure_waves(layout: Layout, times: ArrayLike, phases: ArrayLike, *, every: int | None = None) -> MeasuredWaves:
    """The wave in `phases` (records, N) at `times` (records,), as `simulate` gives them.

    Other times count as cycles, unless `every` says how many cycles lie from one record to the next.
    All records are measured, so leave out the transient. A wave gets a name and a length only if it beats chance, and
    is measured from cell to cell where cilia stand in cells. The manual's page on measures defines each result.
    """
    if not isinstance(layout, Layout):
        raise InputError(
            "measure_waves: give the Lattice or Tissue first, or the Sphere, then the times and the phases."
        )
    tissue = placement_of(layout)
    times, phases, cycles = checked_records("measure_waves", tissue, times, phases, every)
    if tissue.count < 2:
        raise InputError("measure_waves: a wave needs at least two cilia. Add some.")
    if isinstance(tissue, Sphere):
        from metachron.measures.on_sphere import measure_on_sphere

        found = measure_on_sphere(tissue, times if cycles is None else cycles, phases)
    else:
        found = _measure_flat(tissue, times if cycles is None else cycles, phases)
    return found.without_wave("stalled") if cycles is not None and _most_have_stalled(cycles, phases) else found


def _most_have_stalled(cycles: Array, phases: Array) -> bool:
    """Recorded phases are less 2π for each cycle, so that of a stalled cilium falls by 2π from one to the next."""
    recorded = cycles[-1] - cycles[0]
    gained = recorded + (phases[-1] - phases[0]) / (2 * np.pi)
    return bool(recorded >= _STALLED_WITHIN and np.median(np.abs(gained)) < 0.5)


def _measure_flat(tissue: Tissue, cycles: Array, phases: Array) -> MeasuredWaves:
    signals = np.exp(1j * phases)

    # Everything is measured with the mean stroke along +y, so that turning the picture changes nothing.
    mean_stroke = np.mean(np.exp(1j * np.radians(tissue.stroke_deg)))
    turn = 90 - np.degrees(np.angle(mean_stroke))
    mesh = Mesh(np.round(_turned(tissue.positions - tissue.positions.mean(axis=0), turn), 9))
    periods = _turned(tissue.periods_um, turn) if tissue.periodic and mesh.row_axis is None else None
    groups = find_groups(mesh, tissue.cells)
    level = _level(mesh, groups, signals, periods)

    wave, phase_drift = level.wave, PhaseDrift.of(cycles, level.signals)
    local_k, local_order = local.local_waves(level.mesh, level.signals, wave.k)
    cilia = _cilium_rows(tissue, phases[-1], _turned(local_k, -turn)[level.of], local_order[level.of])
    headings = cilia["local_order"] * np.exp(1j * np.radians(cilia["direction_deg"]))
    heading = complex(headings.sum() / max(cilia["local_order"].sum(), 1e-300))
    defects = local.defect_share(level.mesh, subsampled(level.signals, 8), wave.k) if wave.axis is None else 0.0
    state = phase_drift.state(wave.is_wave, defects)
    if _is_passing(level):
        state, wave = "unsteady", replace(wave, is_wave=False)

    if wave.is_wave and len(wave.rivals):  # the local waves were fitted from a k that the tie chose
        cilia["direction_deg"] = np.nan

    bands = coherence(tissue, signals)
    summary = _named(wave, heading, abs(mean_stroke) > 0.95) | {
        "state": state,
        "between": "cilia" if level.within is None else "cells",
        "known": _known(wave),
        "order": wave.order,
        "local_order": float(np.median(local_order)),
        "direction_agreement": local.agreement(heading, local_order, wave.is_wave),
        "defects": defects if wave.is_wave else np.nan,
        "correlation_length_um": correlation_length(wave.is_wave, wave.width),
        **coherence_summary(tissue, bands, len(signals)),
        "drift": phase_drift.drift,
    }
    ties = {name: summary.pop(name) for name in NO_TIE}
    return MeasuredWaves(summary | _within_summary(level.within) | ties, cilia, bands, wave.structure)
