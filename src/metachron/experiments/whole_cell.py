"""A whole Paramecium tetraurelia: a free spheroid with rigid cilia all over it. Nothing in it is calibrated."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import impose
from metachron.analysis.fluid.means import Estimate
from metachron.carpet.carpet import Carpet
from metachron.experiments import measured, paramecium
from metachron.experiments.measured import TETRAURELIA, Measured
from metachron.geometry.body.body import Body
from metachron.geometry.layout import placement_of
from metachron.measures.waves import wave_phases

MACHEMER = measured.CILIATES["machemer"]
_BEATINGS = {"imposed": "measured wave", "free": "own wave"}


def cell(stroke_deg: float, cilia: int) -> Carpet:
    """With fewer cilia than the real cell, it is smaller and keeps their spacing."""
    semi_axes_um = np.array(measured.TETRAURELIA_SEMI_AXES_UM) * np.sqrt(cilia / measured.TETRAURELIA_CILIA)
    return Carpet(Body(tuple(semi_axes_um), cilia, stroke_deg=stroke_deg), paramecium.model(MACHEMER.length_um))


def with_measured_wave(carpet: Carpet) -> dict[str, Any]:
    placement = placement_of(cast(Body, carpet.layout))
    phases = wave_phases("experiments", placement, MACHEMER.wavelength_um, measured.WAVE_DIRECTION_DEG)
    return {"cilia": placement.count} | impose(carpet, phases).results.columns


def motion_of(run: dict[Any, Any]) -> tuple[Estimate, Estimate, Estimate]:
    """The speed along the cell's axis, the spin about it, and the distance that it swims in one turn."""
    speed, spin = (Estimate(run[name], run[f"{name}_error"]) for name in ("net_speed_um_per_s", "net_spin_rad_per_s"))
    pitch_um = 2 * np.pi * abs(speed.value / spin.value)
    return speed, spin, Estimate(pitch_um, pitch_um * np.hypot(speed.error / speed.value, spin.error / spin.value))


def rows(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """From a row of measures for each `beating` and `stroke_deg`.

    The sense of the real strokes' angle is not known, so both senses are judged. Other angles get no verdict.
    """
    for run in runs[runs["stroke_deg"].abs() == measured.TETRAURELIA_STROKE_DEG].to_dict("records"):
        case = f"{_BEATINGS[run['beating']]}, strokes at {run['stroke_deg']:+g}°"
        speed, spin, pitch = motion_of(run)
        is_left = speed.value * spin.value < 0
        note = f"It spins at {spin.value:+.2f} rad/s about its front."
        yield measured.TETRAURELIA_SPEED.when(case).beside(*speed, note="At an assumed 32 Hz for a lone cilium.")
        yield measured.TETRAURELIA_SPIN.when(case).beside(abs(spin.value), spin.error)
        yield measured.TETRAURELIA_IS_LEFT.when(case).beside(float(is_left), note=note)
        yield measured.TETRAURELIA_PITCH.when(case).beside(*pitch)
        if run["beating"] == "free":
            note = f"One start, at an order of {run['order']:.2f} and a local order of {run['local_order']:.2f}."
            length = Measured(TETRAURELIA, "wavelength", MACHEMER.wavelength_um, "µm", MACHEMER.source)
            direction = Measured(
                TETRAURELIA, "direction", measured.WAVE_DIRECTION_DEG, "°", MACHEMER.source, measured.CLOSE_DEG
            )
            yield length.when(case).beside(run["wavelength_um"], run["wavelength_error_um"], note)
            yield direction.when(case).beside(run["direction_deg"], run["direction_error_deg"], note)
