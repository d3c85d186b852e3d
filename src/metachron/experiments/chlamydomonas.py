"""Chlamydomonas cells, each with its own traced beat and body: swimming, and held in an oscillating stream.

A link inside the cell makes the two flagella beat as mirror images, and the model has no such link. The part of a
stream that runs across the cell would speed up one linked flagellum as much as it slows the other. We therefore apply
only the part along the axis, in which two flagella that start as mirror images stay so.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import newton

from metachron.analysis.fluid.beating import impose
from metachron.analysis.locking_edges import find_edges
from metachron.analysis.slips import DetunedRuns, OverriddenBeat, Run, flow_runs, still_frequency
from metachron.carpet.carpet import Carpet
from metachron.carpet.flow import Flow
from metachron.carpet.manybody.model import ManyBody
from metachron.carpet.mechanics import USUAL_STIFFNESS_PN_UM2, Mechanics
from metachron.experiments import measured
from metachron.experiments.measured import CHLAMYDOMONAS, STRONG_LOCKING, WEAK_LOCKING, Measured
from metachron.experiments.pairs import PANELS
from metachron.experiments.real_cells import Cell

STIFFNESSES = {"rigid": None, "bending": USUAL_STIFFNESS_PN_UM2}
_LOG_TOLERANCE = 0.02  # of a calibrated efficiency
_MAX_MIRROR_LAG = 0.02  # in cycles, up to which the two flagella count as mirror images


def _as_one_flagellum(run: Run) -> Run:
    for time, differences in run:
        if np.ptp(differences) > _MAX_MIRROR_LAG:
            raise OverriddenBeat("The two flagella did not stay mirror images.")
        yield time, differences.mean(keepdims=True)


def half_width_hz(held: Carpet, speed_um_per_s: float) -> float:
    """In a stream of this amplitude, at the measured angle to the axis. NaN if it overrides the beat."""
    along_axis = Flow(
        speed_um_per_s=speed_um_per_s * np.cos(np.radians(measured.STREAM_OFF_AXIS_DEG)), elevation_deg=90
    )
    try:
        both = flow_runs(held, along_axis, still_frequency(held))
        linked = DetunedRuns(lambda detuning: _as_one_flagellum(both.at(detuning)), both.frequency)
        edges = find_edges(linked, phase_differences=1)
    except OverriddenBeat:
        return np.nan
    if edges is None:
        return 0.0
    return (edges[1].detuning - edges[0].detuning) / 2 * linked.frequency * held.mechanics.frequency_hz


def held_cell(cell: Cell, model: ManyBody, efficiency: float, stiffness_pn_um2: float | None) -> Carpet:
    mechanics = Mechanics(
        efficiency=efficiency,
        stiffness_pn_um2=stiffness_pn_um2,
        frequency_hz=measured.CELL_HZ,
        viscosity_mpa_s=measured.CELL_VISCOSITY_MPA_S,
    )
    return Carpet(replace(cell.body, free=False), model, mechanics=mechanics)


def own_efficiency(cell: Cell, model: ManyBody, stiffness_pn_um2: float | None, guess: float) -> float:
    """That which gives the measured range in the weaker stream. The range is nearly proportional to it."""

    def log_excess(log_efficiency: float) -> float:
        held = held_cell(cell, model, float(np.exp(log_efficiency)), stiffness_pn_um2)
        return float(np.log(half_width_hz(held, measured.WEAK_STREAM) / WEAK_LOCKING.value))

    return float(np.exp(newton(log_excess, np.log(guess), fprime=lambda _: 1.0, tol=_LOG_TOLERANCE)))


def measure_cell(cell: Cell, volvox_efficiency: float) -> dict[str, float]:
    """A row of chlamydomonas_cells.csv."""
    model = ManyBody(cell.beat, panels=PANELS)
    swimmer = Carpet(cell.body, model, mechanics=Mechanics(frequency_hz=measured.CELL_HZ))
    papers = half_width_hz(held_cell(cell, model, 1.0, None), measured.WEAK_STREAM)
    like_volvox = held_cell(cell, model, volvox_efficiency, USUAL_STIFFNESS_PN_UM2)
    found = {
        "speed_um_per_s": impose(swimmer, [0, 0]).summary["speed_um_per_s"],
        "papers_weak_hz": papers,
        "volvox_weak_hz": half_width_hz(like_volvox, measured.WEAK_STREAM),
        "volvox_strong_hz": half_width_hz(like_volvox, measured.STRONG_STREAM),
    }
    for name, stiffness in STIFFNESSES.items():
        efficiency = own_efficiency(cell, model, stiffness, guess=WEAK_LOCKING.value / papers)
        found[f"{name}_efficiency"] = efficiency
        found[f"{name}_strong_hz"] = half_width_hz(
            held_cell(cell, model, efficiency, stiffness), measured.STRONG_STREAM
        )
    return found


def _over_cells(item: Measured, values: pd.Series, calibrated: bool = False) -> dict[str, Any]:
    if missing := values.isna().sum():
        note = (
            f"In {missing} of {len(values)} cells the stream overrides the beat, or bends it out of the model's range."
        )
        return item.beside(np.nan, note=note)
    note = f"The mean and the standard deviation of {len(values)} cells." if len(values) > 1 else "One cell."
    return item.beside(values.mean(), values.std(), note, calibrated)


def rows(cells: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """From a row of `measure_cell` for each cell."""
    yield _over_cells(measured.CELL_SPEED, cells["speed_um_per_s"])
    yield _over_cells(WEAK_LOCKING.when("of the paper's rigid cilium"), cells["papers_weak_hz"])
    yield _over_cells(WEAK_LOCKING.when("at the efficiency of Volvox"), cells["volvox_weak_hz"])
    yield _over_cells(STRONG_LOCKING.when("at the efficiency of Volvox"), cells["volvox_strong_hz"])
    for name in STIFFNESSES:
        efficiency = Measured(CHLAMYDOMONAS, f"efficiency that gives the locking at 770 µm/s, {name}")
        yield _over_cells(efficiency, cells[f"{name}_efficiency"], calibrated=True)
        yield _over_cells(STRONG_LOCKING.when(f"at its own efficiency, {name}"), cells[f"{name}_strong_hz"])
