"""The phases from which a tissue sets out: random ones, or a given wave."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.seeds import generator
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue
from metachron.measures.sphere import wave_lags
from metachron.measures.words import travelling

NUDGE_RAD = 0.05  # of each phase of a given wave, without which an unstable wave could last


def _mean_stroke(tissue: Tissue) -> complex:
    return np.exp(1j * np.angle(np.mean(np.exp(1j * np.radians(tissue.stroke_deg)))))


def _wave_vector(tissue: Tissue, wavelength_um: float, direction_deg: float) -> Array:
    k = 2 * np.pi / wavelength_um * np.exp(1j * np.radians(direction_deg)) * _mean_stroke(tissue)
    return np.array([k.real, k.imag])


def _require_resolved(key: str, placement: Placement, wavelength_um: float) -> None:
    if placement.count > 1 and wavelength_um < 1.5 * placement.nearest_um:
        raise InputError(
            f"{key}: a wave of {wavelength_um:g} µm is too short for cilia {placement.nearest_um:.3g} µm apart, "
            "and would be taken for a longer one. Check wavelength_um."
        )


def _warn_of_nearest(key: str, what: str, wavelength_um: float, direction_deg: float) -> None:
    warnings.warn(
        f"{key}: that wave does not fit {what}, so the nearest that does is taken: {wavelength_um:.3g} µm long, "
        f"{travelling(direction_deg)}.",
        stacklevel=3,
    )


def fitting_wave(key: str, tissue: Tissue, wavelength_um: float, direction_deg: float) -> Array:
    """The k of a wave that travels so far left of the mean stroke; in a periodic box, the nearest that fits."""
    k = _wave_vector(tissue, wavelength_um, direction_deg)
    if not tissue.periodic:
        return k
    labels = np.round(tissue.periods_um @ k / (2 * np.pi)) + integer_grid(range(-1, 2), range(-1, 2))
    fitting = labels @ (2 * np.pi * np.linalg.inv(tissue.periods_um).T)
    nearest = fitting[np.linalg.norm(fitting - k, axis=1).argmin()]
    if not nearest.any():
        raise InputError(f"{key}: a wave of {wavelength_um:g} µm is too long for the box. Raise lattice.size.")
    if np.linalg.norm(nearest - k) > 0.01 * np.linalg.norm(k):
        direction = np.degrees(np.angle(complex(*nearest) / _mean_stroke(tissue)))
        _warn_of_nearest(key, "the periodic box", 2 * np.pi / float(np.linalg.norm(nearest)), direction)
    return nearest


def _fitting_wave_numbers(key: str, sphere: Sphere, wavelength_um: float, direction_deg: float) -> tuple[float, int]:
    """k and m of the wave that has this length and direction at the middle latitude of the cilia."""
    stroke = np.exp(1j * np.radians(sphere.mean_stroke_deg))
    wanted = 2 * np.pi / wavelength_um * np.exp(1j * np.radians(direction_deg)) * stroke
    m = round(wanted.imag * sphere.middle_radius_um)
    nearest = complex(0 if sphere.is_ring else wanted.real, m and m / sphere.middle_radius_um)
    if abs(nearest) < 1e-6 * abs(wanted):
        raise InputError(f"{key}: no whole wave of that length and direction fits around the sphere. Change them.")
    if abs(nearest - wanted) > 0.01 * abs(wanted):
        _warn_of_nearest(key, "around the sphere", 2 * np.pi / abs(nearest), np.degrees(np.angle(nearest / stroke)))
    return nearest.real * sphere.radius_um, m


def wave_phases(key: str, placement: Placement, wavelength_um: float, direction_deg: float) -> Array:
    """The phases of the wave that a config's `key` asks for."""
    _require_resolved(key, placement, wavelength_um)
    if isinstance(placement, Sphere):
        return -wave_lags(placement, *_fitting_wave_numbers(key, placement, wavelength_um, direction_deg))
    return -placement.positions @ fitting_wave(key, placement, wavelength_um, direction_deg)


def starting_phases(count: int, seed: int, number: int, wave: Array | None) -> Array:
    """Random phases, or those of a `wave` with a small nudge. Both differ from one start's `number` to the next."""
    random = generator(seed, "starts", number)
    return random.uniform(0, 2 * np.pi, count) if wave is None else wave + random.normal(0, NUDGE_RAD, count)


def _heading(summary: Mapping[str, Any]) -> complex:
    return np.exp(1j * np.radians(summary["direction_deg"])) / summary["wavelength_um"]


def is_same_wave(own: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether two summaries of `measure_waves` show one wave, to within a tenth of its wave vector."""
    if {own["kind"], other["kind"]} & {"none", "in-phase"}:
        return bool(own["kind"] == other["kind"] == "in-phase")
    if np.isnan(own["direction_deg"] + other["direction_deg"]):  # a tie
        rows_differ = abs((own["row_axis_deg"] - other["row_axis_deg"] + 90) % 180 - 90) > 6
        is_as_long = abs(own["wavelength_um"] / other["wavelength_um"] - 1) < 0.1
        return bool(own["kind"] == other["kind"] and is_as_long and not rows_differ)
    return bool(abs(_heading(other) / _heading(own) - 1) < 0.1)
