"""Waves on a sphere or another body, under the names that they have on a flat tissue."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.globe import Globe
from metachron.geometry.kinds import motile
from metachron.measures import local
from metachron.measures.drift import has_growing_lags
from metachron.measures.geometry import WaveFit, warn_of_nearest
from metachron.measures.naming import NO_TIE, name_wave
from metachron.measures.plane import subsampled
from metachron.measures.spherical_waves import SphereMesh, SphereWave, find_sphere_wave, row_kind, wave_lags

_OF_A_WAVE = ("wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg")


def _named(sphere: Globe, wave: SphereWave, row: str | None) -> dict[str, Any]:
    """The length and the direction of a wave with m ≠ 0 vary with latitude. They are given at the cilia's middle."""
    numbers = {
        "meridional_wave_number": np.nan if row in ("ring", "oblique") else wave.k,
        "azimuthal_wave_number": np.nan if row in ("meridian", "oblique") else wave.m,
    }
    if not wave.is_wave:
        return {"kind": "none"} | dict.fromkeys([*_OF_A_WAVE, *numbers], np.nan) | NO_TIE
    if wave.is_in_phase:
        return {"kind": "in-phase"} | dict.fromkeys(_OF_A_WAVE, np.nan) | numbers | NO_TIE
    radii = np.array([sphere.meridian_radius_um, sphere.middle_radius_um])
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


@dataclass(frozen=True, eq=False)
class SphereGeometry:
    """A `geometry.WaveGeometry`."""

    placement: Globe

    def fit(self, signals: Array) -> WaveFit:
        """Local waves and defects are found in what is left of the phases once the wave is taken out.

        So the m windings that a wave has around each pole are not counted as defects.
        """
        sphere = self.placement
        mesh = SphereMesh(sphere.bases, sphere, row_kind(sphere))
        wave = find_sphere_wave(sphere, mesh, signals)
        k, m = (wave.k, wave.m) if wave.is_wave else (0.0, 0)
        residuals = signals * np.exp(1j * wave_lags(sphere, k, m))
        local_k, local_order = local.local_waves(mesh, residuals, np.zeros(2))
        circles = sphere.circle_radii_um(sphere.polar_angles).clip(1e-9)
        local_k += np.column_stack([np.full(sphere.count, k / sphere.meridian_radius_um), m / circles])
        is_transient = wave.is_wave and has_growing_lags(mesh, signals)
        wave = replace(wave, is_wave=False) if is_transient else wave
        return WaveFit(
            wave.is_wave, is_transient, bool(wave.rivals), wave.order, wave.width, wave.structure,
            named=lambda heading: _named(sphere, wave, mesh.row),
            signals=signals, of=np.arange(sphere.count), local_k=local_k, local_order=local_order,
            defects=local.defect_share(mesh, subsampled(residuals, 8), np.zeros(3)),
            results={"between": "cilia", "known": _known(wave, mesh.row)}, columns={},
        )  # fmt: skip

    def phases_of(self, key: str, wavelength_um: float, direction_deg: float) -> Array:
        """The wave has this length and direction at the middle latitude of the cilia."""
        sphere = self.placement
        stroke = np.exp(1j * np.radians(sphere.mean_stroke_deg))
        wanted = 2 * np.pi / wavelength_um * np.exp(1j * np.radians(direction_deg)) * stroke
        m = round(wanted.imag * sphere.middle_radius_um)
        nearest = complex(0 if sphere.is_ring else wanted.real, m and m / sphere.middle_radius_um)
        if abs(nearest) < 1e-6 * abs(wanted):
            raise InputError(f"{key}: no whole wave of that length and direction fits around the body. Alter one.")
        if abs(nearest - wanted) > 0.01 * abs(wanted):
            warn_of_nearest(key, "around the body", 2 * np.pi / abs(nearest), np.degrees(np.angle(nearest / stroke)))
        return -wave_lags(sphere, nearest.real * sphere.meridian_radius_um, m)

    def other_placements(self, phases: Array) -> Iterator[tuple[Globe, Array]]:
        """Each new cilium takes the stroke, kind, frequency and departure from the wave of the nearest old one."""
        sphere, k, m = self.placement, 0.0, 0.0
        others, is_motile = list(sphere.other_bases()), motile(sphere)
        if others and is_motile.sum() > 1:
            beating = self if is_motile.all() else SphereGeometry(sphere.part(is_motile))
            named = beating.fit(np.exp(1j * phases[is_motile])[None]).named(0)
            k, m = np.nan_to_num([named["meridional_wave_number"], named["azimuthal_wave_number"]])
        departures = phases + wave_lags(sphere, k, int(m))
        for bases in others:
            nearest = KDTree(sphere.bases).query(bases)[1]
            if is_motile[nearest].any():
                other = sphere.like(bases, nearest)
                yield other, departures[nearest] - wave_lags(other, k, int(m))
