"""The results of `measure_waves` for a sphere, under the names that they have for a flat tissue."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, wrap
from metachron.geometry.sphere import Sphere
from metachron.measures import local
from metachron.measures.coherence import coherence, coherence_summary
from metachron.measures.drift import PhaseDrift, has_growing_lags
from metachron.measures.naming import NO_TIE, name_wave
from metachron.measures.plane import subsampled
from metachron.measures.sphere import SphereMesh, SphereWave, find_sphere_wave, row_kind, wave_lags
from metachron.measures.structure import correlation_length
from metachron.measures.waves import MeasuredWaves

_OF_A_WAVE = ("wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg")


def _named(sphere: Sphere, wave: SphereWave, row: str | None) -> dict[str, Any]:
    """The length and the direction of a wave with m ≠ 0 vary with latitude. They are given at the cilia's middle."""
    numbers = {
        "meridional_wave_number": np.nan if row in ("ring", "oblique") else wave.k,
        "azimuthal_wave_number": np.nan if row in ("meridian", "oblique") else wave.m,
    }
    if not wave.is_wave:
        return {"kind": "none"} | dict.fromkeys([*_OF_A_WAVE, *numbers], np.nan) | NO_TIE
    if wave.is_in_phase:
        return {"kind": "in-phase"} | dict.fromkeys(_OF_A_WAVE, np.nan) | numbers | NO_TIE
    radii = np.array([sphere.radius_um, sphere.middle_radius_um])
    vectors = np.array([(wave.k, wave.m), *wave.rivals]) / radii  # towards the rear and the east
    size, errors = float(np.linalg.norm(vectors[0])), np.array([wave.k_error, wave.m_error]) / radii
    along, across = (float(np.linalg.norm(errors * axis)) / size for axis in (vectors[0], vectors[0, ::-1]))
    turned = 1j * (vectors @ [1, 1j]) * np.exp(-1j * np.radians(sphere.mean_stroke_deg))  # the stroke along +y
    measures = {
        "wavelength_um": 2 * np.pi / size,
        "wavelength_error_um": 2 * np.pi * along / size**2,
        "direction_error_deg": np.nan if wave.rivals else float(np.degrees(across / size)),
    }
    return name_wave(np.column_stack([turned.real, turned.imag]), wave.is_antiphase) | measures | numbers


def _known(wave: SphereWave, row: str | None) -> str:
    if row:
        return "along the row only"
    return "up to an alias" if wave.is_wave and wave.rivals else "on the sphere"


def _cilium_rows(sphere: Sphere, last_phases: Array, k: Array, order: Array) -> pd.DataFrame:
    size = np.linalg.norm(k, axis=1)
    rows = {
        **sphere.place_columns,
        "stroke_deg": sphere.stroke_deg,
        "phase": last_phases % (2 * np.pi),
        "wavelength_um": np.divide(2 * np.pi, size, out=np.full(len(size), np.inf), where=size > 1e-9),
        "direction_deg": np.degrees(wrap(np.arctan2(k[:, 1], k[:, 0]) - np.radians(sphere.stroke_deg))),
        "local_order": order,
    }
    return pd.DataFrame(rows)


def measure_on_sphere(sphere: Sphere, cycles: Array, phases: Array) -> MeasuredWaves:
    """Local waves and defects are found in what is left of the phases once the wave is taken out.

    So the m windings that a wave has around each pole are not counted as defects.
    """
    signals, mesh = np.exp(1j * phases), SphereMesh(sphere.bases, row_kind(sphere))
    wave = find_sphere_wave(sphere, mesh, signals)
    k, m = (wave.k, wave.m) if wave.is_wave else (0.0, 0)
    residuals = signals * np.exp(1j * wave_lags(sphere, k, m))
    local_k, local_order = local.local_waves(mesh, residuals, np.zeros(2))
    circles = sphere.radius_um * np.sin(sphere.polar_angles).clip(1e-9)
    local_k += np.column_stack([np.full(sphere.count, k / sphere.radius_um), m / circles])
    cilia = _cilium_rows(sphere, phases[-1], local_k, local_order)
    headings = local_order * np.exp(1j * np.radians(cilia["direction_deg"].to_numpy()))
    defects = local.defect_share(mesh, subsampled(residuals, 8), np.zeros(3))

    drift, bands = PhaseDrift.of(cycles, signals), coherence(sphere, signals)
    state = drift.state(wave.is_wave, defects)
    if wave.is_wave and has_growing_lags(mesh, signals):
        state, wave = "unsteady", replace(wave, is_wave=False)
    if wave.is_wave and wave.rivals:
        cilia["direction_deg"] = np.nan
    summary = _named(sphere, wave, mesh.row) | {
        "state": state,
        "between": "cilia",
        "known": _known(wave, mesh.row),
        "order": wave.order,
        "local_order": float(np.median(local_order)),
        "direction_agreement": local.agreement(
            headings.sum() / max(local_order.sum(), 1e-300), local_order, wave.is_wave
        ),
        "defects": defects if wave.is_wave else np.nan,
        "correlation_length_um": correlation_length(wave.is_wave, wave.width),
        **coherence_summary(sphere, bands, len(signals)),
        "drift": drift.drift,
    }
    return MeasuredWaves(summary, cilia, bands, wave.structure)
