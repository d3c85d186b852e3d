"""Paramecium, as rigid cilia in a periodic box on a flat wall. Nothing in it is calibrated."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import impose
from metachron.analysis.tissue.tables import has_usual_wave, mean_and_spread
from metachron.beat.sources import read_beat
from metachron.carpet.carpet import Carpet
from metachron.carpet.manybody.model import ManyBody
from metachron.experiments import measured
from metachron.experiments.measured import CILIATES, PARAMECIUM, Ciliate, Measured
from metachron.experiments.pairs import PANELS
from metachron.geometry.lattice import Lattice


@cache
def model(length_um: float) -> ManyBody:
    return ManyBody(read_beat("paramecium", length_um), panels=PANELS)


def carpet(ciliate: Ciliate, size: int | tuple[int, int]) -> Carpet:
    return Carpet(Lattice(size=size, spacing_um=ciliate.spacing_um), model(ciliate.length_um))


def wave_rows(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """From a row of measures for each start of each `geometry` and `side`."""
    for _, starts in runs.groupby(["geometry", "side"]):
        ciliate = CILIATES[starts["geometry"].iloc[0]]
        side = starts["side"].iloc[0]
        usual = starts[has_usual_wave(starts)]
        where = f"{ciliate.name}, {side} × {side}"
        is_left = starts["kind"] == "dexioplectic"
        hand = Measured(PARAMECIUM, f"dexioplectic: {where}", 1, "", measured.MACHEMER, kind="share")
        yield hand.beside(is_left.mean(), note=f"In {is_left.sum()} of {len(starts)} starts.")
        items = {
            "direction_deg": Measured(
                PARAMECIUM,
                f"direction: {where}",
                measured.WAVE_DIRECTION_DEG,
                "°",
                measured.MACHEMER,
                measured.CLOSE_DEG,
            ),
            "wavelength_um": Measured(PARAMECIUM, f"wavelength: {where}", ciliate.wavelength_um, "µm", ciliate.source),
        }
        note = (
            f"The commonest wave, in {len(usual)} of {len(starts)} starts, at an order of {usual['order'].mean():.2f}. "
            "The error is their spread; the box allows only some waves."
        )
        for column, item in items.items():
            mean, spread = mean_and_spread(usual[column].to_numpy(float), column)
            yield item.beside(float(mean), float(spread), note if len(usual) else "No start reached a wave.")
        speeds = starts["transport_per_beat_um"] / ciliate.length_um
        speed = Measured(PARAMECIUM, f"speed: {where}", ciliate.lengths_a_beat, "lengths a beat", measured.BOSO)
        note = f"The flow above a flat wall. A cilium overlaps another {starts['overlap'].mean():.0%} of the time."
        yield speed.beside(speeds.mean(), speeds.std(), note)


def _imposed(ciliate: Ciliate) -> tuple[dict[str, Any], dict[str, Any]]:
    """The measured wave in the box that fits it best, at the usual smoothing and at half of it."""
    waves_along = np.arange(8, 25) * ciliate.spacing_um / ciliate.wavelength_um
    best = int(np.abs(waves_along - waves_along.round()).argmin())
    box = carpet(ciliate, (8 + best, 8))
    phases = 2 * np.pi * waves_along[best].round() * box.regular.positions[:, 0] / ((8 + best) * ciliate.spacing_um)
    return impose(box, phases).summary, impose(box.refined(), phases).summary


def imposed_rows() -> Iterator[dict[str, Any]]:
    for ciliate in CILIATES.values():
        found, refined = _imposed(ciliate)
        speed, other = (summary["transport_per_beat_um"] / ciliate.length_um for summary in (found, refined))
        item = Measured(
            PARAMECIUM,
            f"speed, measured wave imposed: {ciliate.name}",
            ciliate.lengths_a_beat,
            "lengths a beat",
            measured.BOSO,
        )
        note = (
            "Ours is the flow above a flat wall, not the speed of a body. The error is the change at half the "
            "smoothing."
        )
        yield item.beside(speed, abs(other - speed), note)
        if ciliate is CILIATES["machemer"]:
            power, other = (measured.CILIA_ON_A_CELL * summary["power_per_cilium_pw"] for summary in (found, refined))
            bound = Measured(
                PARAMECIUM,
                "power of a cell, measured wave imposed",
                measured.SWIMMING_POWER_PW,
                "pW",
                measured.KATSU_KIMURA,
                kind="upper bound",
            )
            note = (
                f"For {measured.CILIA_ON_A_CELL:,} cilia, of {found['power_per_cilium_pw']:.2g} pW each. The measured "
                "value is all that the cell spends on swimming, so the power that reaches the fluid must lie below it."
            )
            yield bound.beside(power, abs(other - power), note)
