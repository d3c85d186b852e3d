"""The phases from which a tissue sets out: random ones, or a given wave."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.seeds import generator
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue
from metachron.measures.waves import measure_waves
from metachron.measures.words import travelling

NUDGE_RAD = 0.05  # of each phase of a given wave, without which an unstable wave could last


def _mean_stroke(tissue: Tissue) -> complex:
    return np.exp(1j * np.angle(np.mean(np.exp(1j * np.radians(tissue.stroke_deg)))))


def _wave_vector(tissue: Tissue, wavelength_um: float, direction_deg: float) -> Array:
    k = 2 * np.pi / wavelength_um * np.exp(1j * np.radians(direction_deg)) * _mean_stroke(tissue)
    return np.array([k.real, k.imag])


def fitting_wave(tissue: Tissue, wavelength_um: float, direction_deg: float) -> Array:
    """The k of a wave that travels so far left of the mean stroke; in a periodic box, the nearest that fits."""
    if wavelength_um < 1.5 * tissue.nearest_um:
        raise InputError(
            f"tissue.start: a wave of {wavelength_um:g} µm is too short for cilia {tissue.nearest_um:.3g} µm apart, "
            "and would be taken for a longer one. Check wavelength_um."
        )
    k = _wave_vector(tissue, wavelength_um, direction_deg)
    if not tissue.periodic:
        return k
    labels = np.round(tissue.periods_um @ k / (2 * np.pi)) + integer_grid(range(-1, 2), range(-1, 2))
    fitting = labels @ (2 * np.pi * np.linalg.inv(tissue.periods_um).T)
    nearest = fitting[np.linalg.norm(fitting - k, axis=1).argmin()]
    if not nearest.any():
        raise InputError(f"tissue.start: a wave of {wavelength_um:g} µm is too long for the box. Raise lattice.size.")
    if np.linalg.norm(nearest - k) > 0.01 * np.linalg.norm(k):
        direction = np.degrees(np.angle(complex(*nearest) / _mean_stroke(tissue)))
        warnings.warn(
            f"tissue.start: that wave does not fit the periodic box, so the start is the nearest that does: "
            f"{2 * np.pi / np.linalg.norm(nearest):.3g} µm long, {travelling(direction)}.",
            stacklevel=2,
        )
    return nearest


def starting_phases(tissue: Tissue, seed: int, number: int, k: Array | None) -> Array:
    """Random phases, or the wave k with a small nudge. Both differ from one start's `number` to the next."""
    random = generator(seed, "starts", number)
    if k is None:
        return random.uniform(0, 2 * np.pi, tissue.count)
    return -tissue.positions @ k + random.normal(0, NUDGE_RAD, tissue.count)


def _is_tied_with(tissue: Tissue, k: Array, summary: Mapping[str, Any]) -> bool:
    own = measure_waves(tissue, [0], -tissue.positions @ k).summary
    rows_differ = abs((own["row_axis_deg"] - summary["row_axis_deg"] + 90) % 180 - 90) > 6
    is_as_long = abs(own["wavelength_um"] / summary["wavelength_um"] - 1) < 0.1
    return bool(own["kind"] == summary["kind"] and is_as_long and not rows_differ)


def is_same_wave(tissue: Tissue, k: Array, summary: Mapping[str, Any]) -> bool:
    """Whether the summary of `measure_waves` shows the wave k, to within a tenth of its length."""
    if summary["kind"] in ("none", "in-phase"):
        return summary["kind"] == "in-phase" and not k.any()
    if np.isnan(summary["direction_deg"]):  # a tie, of which k may be any alias
        return _is_tied_with(tissue, k, summary)
    found = _wave_vector(tissue, summary["wavelength_um"], summary["direction_deg"])
    return bool(np.linalg.norm(found - k) < 0.1 * np.linalg.norm(k))
