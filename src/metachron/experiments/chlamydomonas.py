"""Chlamydomonas, held in an oscillating stream.

A formula stands in for the beat. The model also lacks the link between the two flagella inside the
cell, which makes them beat together. Each flagellum is therefore put on the body alone, and the mean of their two
locking ranges is taken.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from metachron.analysis.fluid.beating import impose
from metachron.analysis.locking import locking_range
from metachron.analysis.slips import OverriddenBeat
from metachron.base.fourier import phase_grid
from metachron.beat.series import NODES, fit_beat
from metachron.carpet.carpet import Carpet
from metachron.carpet.flow import Flow
from metachron.carpet.manybody.model import ManyBody
from metachron.carpet.mechanics import USUAL_STIFFNESS_PN_UM2, Mechanics
from metachron.experiments import measured
from metachron.experiments.pairs import PANELS
from metachron.geometry.sphere import Sphere

_LENGTHS_UM = 10.0, 12.0  # the flagellum's length is assumed to lie between these
_BASE_LATITUDE_DEG = 54  # 36° from the front
_LIMITS = "The beat is a formula, and the flagella are not linked. The error is half the change from 10 to 12 µm."


@cache
def flagellum(length_um: float) -> ManyBody:
    """The tangent angle is that of github.com/djsmithbham/nearestStokesletsSwimmers."""
    phases, s = phase_grid(48), NODES
    angles = 2.5 * s + (0.7 + 0.15 * np.sin(2 * np.pi * s)) * np.cos(phases[:, None] - 2 * np.pi * s)  # to the rear
    tangents = np.stack([0 * angles, np.sin(angles), np.cos(angles)], axis=-1)
    return ManyBody(fit_beat(phases, tangents, length_um, harmonics=6, modes=16), panels=PANELS)


def _mechanics(efficiency: float) -> Mechanics:
    return Mechanics(
        efficiency=efficiency,
        stiffness_pn_um2=USUAL_STIFFNESS_PN_UM2,
        frequency_hz=measured.CELL_HZ,
        viscosity_mpa_s=measured.CELL_VISCOSITY_MPA_S,
    )


def half_width_hz(efficiency: float, speed_um_per_s: float, length_um: float) -> float:
    """NaN if the stream overrides the beat. The two flagella differ only in the side from which the stream comes."""
    body = Sphere(measured.CELL_RADIUS_UM, 1, free=False, latitudes_deg=[_BASE_LATITUDE_DEG] * 2)
    widths = []
    for side_deg in (0, 180):
        flow = Flow(
            speed_um_per_s=speed_um_per_s, direction_deg=side_deg, elevation_deg=90 - measured.STREAM_OFF_AXIS_DEG
        )
        carpet = Carpet(body, flagellum(length_um), mechanics=_mechanics(efficiency), flow=flow)
        try:
            widths.append(locking_range(carpet).half_width_hz)
        except OverriddenBeat:
            return np.nan
    return float(np.mean(widths))


def _swimming_speed(length_um: float) -> float:
    cell = Sphere(measured.CELL_RADIUS_UM, 2, latitudes_deg=[_BASE_LATITUDE_DEG] * 2)
    carpet = Carpet(cell, flagellum(length_um), mechanics=Mechanics(frequency_hz=measured.CELL_HZ))
    return impose(carpet, [0, 0]).summary["speed_um_per_s"]


def _over_lengths(function: Any, *arguments: float) -> tuple[float, float]:
    values = [function(*arguments, length_um) for length_um in _LENGTHS_UM]
    return float(np.mean(values)), float(np.ptp(values)) / 2


def rows(volvox_efficiency: float) -> Iterator[dict[str, Any]]:
    streams = {measured.WEAK_STREAM: measured.WEAK_LOCKING, measured.STRONG_STREAM: measured.STRONG_LOCKING}
    for speed, item in streams.items():
        width, error = _over_lengths(half_width_hz, volvox_efficiency, speed)
        note = (
            "For a length that was tried, the stream overrides the beat, or bends it out of the model's range."
            if np.isnan(width)
            else _LIMITS
        )
        yield replace(item, quantity=f"{item.quantity}, at the efficiency of Volvox").beside(width, error, note)
    yield measured.CELL_SPEED.beside(*_over_lengths(_swimming_speed), f"Under imposed beating. {_LIMITS}")

    def excess(efficiency: float) -> float:
        return half_width_hz(efficiency, measured.WEAK_STREAM, sum(_LENGTHS_UM) / 2) - measured.WEAK_LOCKING.value

    own = brentq(excess, 0.05, 0.5, xtol=0.005)
    found = measured.Measured(measured.CHLAMYDOMONAS, "efficiency that gives the locking at 770 µm/s")
    yield found.beside(own, note="For a flagellum of 11 µm.", calibrated=True)
    strong = replace(measured.STRONG_LOCKING, quantity=f"{measured.STRONG_LOCKING.quantity}, at its own efficiency")
    yield strong.beside(*_over_lengths(half_width_hz, own, measured.STRONG_STREAM), _LIMITS)
