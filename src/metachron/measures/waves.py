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
from metachron.geometry.globe import Globe
from metachron.geometry.kinds import kind_columns, motile
from metachron.geometry.layout import Layout, MappedPlacement, Placement, placement_of
from metachron.geometry.tissue import Tissue
from metachron.measures import local
from metachron.measures.coherence import UNKNOWN, coherence, coherence_summary
from metachron.measures.drift import PhaseDrift
from metachron.measures.flat import FlatGeometry
from metachron.measures.geometry import WaveFit, WaveGeometry
from metachron.measures.naming import NO_TIE
from metachron.measures.structure import StructureFactor, correlation_length
from metachron.measures.words import wave_in_words

# The results that describe a wave, and the others that mean nothing without one.
OF_THE_WAVE = ["wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg", "row_axis_deg"]
OF_THE_WAVE += ["meridional_wave_number", "azimuthal_wave_number"]
_WITH_A_WAVE = ["tied_directions", "defects", "correlation_length_um", "coherence_length_um"]

_STALLED_WITHIN = 3  # recorded cycles, in which a cilium that does not get half way round has stalled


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


def geometry_of(placement: Placement) -> WaveGeometry:
    """The one place where the measures tell the kinds of placement apart."""
    if isinstance(placement, Tissue):
        return FlatGeometry(placement)
    if isinstance(placement, Globe):
        from metachron.measures.on_sphere import SphereGeometry  # so that a flat tissue does not depend on its code

        return SphereGeometry(placement)
    raise InputError("Waves are measured on a Lattice, a Tissue, a Sphere or a Body. Give one that has these cilia.")


def wave_phases(key: str, placement: MappedPlacement, wavelength_um: float, direction_deg: float) -> Array:
    """The phases of the wave that a config's `key` asks for."""
    if placement.count > 1 and wavelength_um < 1.5 * placement.nearest_um:
        raise InputError(
            f"{key}: a wave of {wavelength_um:g} µm is too short for cilia {placement.nearest_um:.3g} µm apart, "
            "and would be taken for a longer one. Check wavelength_um."
        )
    return geometry_of(placement).phases_of(key, wavelength_um, direction_deg)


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
            f"{tissue.count} cilia, but has the shape {phases.shape}. Check that it is not transposed."
        )
    if not (is_motile := motile(tissue)).all():
        phases = np.where(is_motile, phases, 0)
    if not (np.isfinite(times).all() and np.isfinite(phases).all()):
        raise InputError(f"{caller}: times and phases must be finite. Leave out the records or cilia with gaps.")
    if np.any(np.diff(times) <= 0):
        raise InputError(f"{caller}: times must rise from each record to the next. Sort the records.")
    return times, phases, cycles_of(given, every)


def _cilium_rows(placement: MappedPlacement, last_phases: Array, fit: WaveFit) -> pd.DataFrame:
    k = fit.local_k[fit.of]
    size = np.linalg.norm(k, axis=1)
    rows = {
        "stroke_deg": placement.stroke_deg,
        "phase": last_phases % (2 * np.pi),
        **{name: values for name, values in fit.columns.items() if name != "cell"},
        "wavelength_um": np.divide(2 * np.pi, size, out=np.full(len(size), np.inf), where=size > 1e-9),
        "direction_deg": np.degrees(wrap(np.arctan2(k[:, 1], k[:, 0]) - np.radians(placement.stroke_deg))),
        "local_order": fit.local_order[fit.of],
    }
    return pd.DataFrame(placement.place_columns | rows | fit.columns)


def _summarised(geometry: WaveGeometry, cycles: Array, phases: Array) -> MeasuredWaves:
    placement, signals = geometry.placement, np.exp(1j * phases)
    fit, bands = geometry.fit(signals), coherence(placement, signals)
    cilia, phase_drift = _cilium_rows(placement, phases[-1], fit), PhaseDrift.of(cycles, fit.signals)
    headings = cilia["local_order"] * np.exp(1j * np.radians(cilia["direction_deg"]))
    heading = complex(headings.sum() / max(cilia["local_order"].sum(), 1e-300))
    if fit.is_wave and fit.is_tied:  # the local waves were fitted from a k that the tie chose
        cilia["direction_deg"] = np.nan
    summary = fit.named(heading) | {
        "state": "unsteady" if fit.is_transient else phase_drift.state(fit.is_wave, fit.defects),
        "between": fit.results["between"],
        "known": fit.results["known"],
        "order": fit.order,
        "local_order": float(np.median(fit.local_order)),
        "direction_agreement": local.agreement(heading, fit.local_order, fit.is_wave),
        "defects": fit.defects if fit.is_wave else np.nan,
        "correlation_length_um": correlation_length(fit.is_wave, fit.width),
        **coherence_summary(placement, bands, len(signals)),
        "drift": phase_drift.drift,
    }
    ties = {name: summary.pop(name) for name in NO_TIE}
    return MeasuredWaves(summary | fit.results | ties, cilia, bands, fit.structure)


def measure_waves(layout: Layout, times: ArrayLike, phases: ArrayLike, *, every: int | None = None) -> MeasuredWaves:
    """The wave in `phases` (records, N) at `times` (records,), as `simulate` gives them.

    Other times count as cycles, unless `every` says how many cycles lie from one record to the next.
    All records are measured, so leave out the transient. A wave gets a name and a length only if it beats chance, and
    is measured from cell to cell where cilia stand in cells. The manual's page on measures defines each result.
    Immotile cilia take no part, and their rows have no wave.
    """
    if not isinstance(layout, Layout):
        raise InputError(
            "measure_waves: give the Lattice or Tissue first, or the Sphere, then the times and the phases."
        )
    tissue = placement_of(layout)
    times, phases, cycles = checked_records("measure_waves", tissue, times, phases, every)
    whole, is_motile = geometry_of(tissue).placement, motile(tissue)
    if is_motile.sum() < 2:
        raise InputError("measure_waves: a wave needs at least two cilia that beat. Add some.")
    beating, phases = (whole, phases) if is_motile.all() else (whole.part(is_motile), phases[:, is_motile])
    found = _summarised(geometry_of(beating), times if cycles is None else cycles, phases)
    found = replace(found, cilia=_with_all_kinds(found.cilia, whole))
    return found.without_wave("stalled") if cycles is not None and _most_have_stalled(cycles, phases) else found


def _with_all_kinds(rows: pd.DataFrame, placement: MappedPlacement) -> pd.DataFrame:
    """From the `rows` of the motile cilia."""
    if not (kinds := kind_columns(placement)):
        return rows
    known = placement.place_columns | {"stroke_deg": placement.stroke_deg} | kinds
    if "cell" in rows:
        known["cell"] = placement.cells  # type: ignore[attr-defined]
    return rows.set_axis(np.flatnonzero(motile(placement))).reindex(range(placement.count)).assign(**known)


def _most_have_stalled(cycles: Array, phases: Array) -> bool:
    """Recorded phases are less 2π for each cycle, so that of a stalled cilium falls by 2π from one to the next."""
    recorded = cycles[-1] - cycles[0]
    gained = recorded + (phases[-1] - phases[0]) / (2 * np.pi)
    return bool(recorded >= _STALLED_WITHIN and np.median(np.abs(gained)) < 0.5)
