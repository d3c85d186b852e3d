"""The measured part of one start: its wave, and its means over time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.averages import Averages, window_over
from metachron.analysis.fluid.beating import Beating
from metachron.analysis.fluid.courses import Free, follow
from metachron.analysis.fluid.fields import flow_above_columns
from metachron.analysis.fluid.means import Estimate
from metachron.analysis.fluid.recording import Recording, felt_flow
from metachron.analysis.fluid.summary import Summary
from metachron.analysis.tissue.encounters import encounters
from metachron.analysis.tissue.tables import OUT_OF_RANGE_STATE
from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.carpet.carpet import Carpet
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.filaments.dynamics import solve
from metachron.carpet.model import Watchable
from metachron.carpet.state import State, Trajectory
from metachron.measures.waves import MeasuredWaves, measure_waves

_ENTRAINED = 0.25  # cycles, by which an entrained cilium may gain or lose against the flow in the measured time
_SPOT_CHECKS = 8  # cycles


@dataclass(frozen=True, eq=False)
class MeasuredStart:
    """The main `results` of a stretch of one trajectory, a row for each of its `cilia` and `kinds`, and its `waves`."""

    results: dict[str, Any]
    cilia: pd.DataFrame
    waves: MeasuredWaves
    kinds: pd.DataFrame


def _spot_checks(carpet: Carpet, stretch: Trajectory) -> Recording:
    """A row for each of a few cycles that are spread over the stretch, with the mean over that cycle.

    It serves cilia that stand so far apart that their integrator needs no forces. Their lags change slowly, and
    following all their cycles with forces would cost many times the run.
    """
    cilia, rows = carpet.coupling.cilia, []
    for first in np.linspace(0, len(stretch) - 2, _SPOT_CHECKS).round().astype(int):
        records, one = follow(cilia, stretch.states[first], 1, None)
        window = window_over(cilia, records)
        sums = window.mean(window.cells(one.times, one.sums))
        flows = Averages(cilia, one, records, window).flows_above[0]
        rows.append((records.states.time.mean(), sums, flows, one.glimpses[0], one.glimpse_gaps[0]))
    times, sums, flows, glimpses, gaps = map(np.array, zip(*rows, strict=True))
    return Recording(times, sums, np.arange(len(times)), flows, np.empty(0), glimpses, gaps)


def measured_beating(carpet: Carpet, stretch: Trajectory, recording: Recording | None) -> Beating:
    """The beating over a `stretch` of a run. Without its `recording`, the stretch is followed again."""
    cycles = len(stretch) - 1
    if recording is None and cycles > _SPOT_CHECKS and not isinstance(carpet.integrator(True), Watchable):
        recording = _spot_checks(carpet, stretch)
    recorded = None if recording is None else (stretch, recording)
    return Beating(carpet, Free(carpet.coupling.cilia, stretch.states[0], cycles, carpet.steps, recorded=recorded))


def _entrained(flow_frequency: float, times: Array, phases: Array) -> Estimate:
    """The share of cilia whose phase keeps step with an oscillating flow, of this frequency in ω0."""
    ahead = np.arange(len(times))[:, None] + phases / (2 * np.pi) - flow_frequency * times[:, None]
    return Estimate(float(np.mean(np.ptp(ahead, axis=0) < _ENTRAINED)), 0.0)


def _rhythm(averages: Averages) -> dict[str, Estimate]:
    """The cilia's mean frequency in ω0, its scatter among them, and the share of them that a flow entrains."""
    cilia, records, (each, errors) = averages.cilia, averages.records, averages.frequencies
    each, errors = each[cilia.is_motile], errors[cilia.is_motile]
    omega = averages.means.estimate(lambda values: values["frequency"])
    found = {"omega": omega, "omega_scatter": Estimate(float(each.std()), float(np.hypot(rms(errors), omega.error)))}
    if (flow := felt_flow(cilia)) and flow.frequency_hz:
        frequency = flow.frequency_hz / cilia.mechanics.frequency_hz
        found["entrained"] = _entrained(frequency, records.states.time, records.phases[:, cilia.is_motile])
    return found


def measure_start(carpet: Carpet, stretch: Trajectory, recording: Recording | None = None) -> MeasuredStart:
    beating = measured_beating(carpet, stretch, recording)
    averages, fluid = beating.course.averages, beating.results
    waves = measure_waves(beating.cilia.placement, stretch.times, stretch.phases)
    if beating.summary.get("out_of_range"):
        waves = waves.without_wave(OUT_OF_RANGE_STATE)
    elif beating.summary["stalled"] > 0.5:
        waves = waves.without_wave("stalled")
    omega = averages.frequencies[0]
    cilia = waves.cilia.assign(
        omega=omega, frequency_hz=omega * carpet.mechanics.frequency_hz, **flow_above_columns(beating)
    )
    means = Summary(fluid.estimates | _rhythm(averages) | encounters(averages), fluid.words)
    kinds = beating.kinds
    if len(kinds):
        kinds = kinds.assign(local_order=kinds["beat"].map(cilia.groupby("beat")["local_order"].median()))
    return MeasuredStart(waves.summary | means.columns, cilia, waves, kinds)


def speed_change(cilia: Cilia, other: Cilia, states: State) -> dict[str, float]:
    """How far two models' phase speeds differ, in ω0, at eight of the records `states`, spread over the beat."""
    chosen = states[np.linspace(0, len(states.phases) - 1, 8).astype(int)]
    moments = map(State.unbent, chosen.phases + phase_grid(8)[:, None])
    changes = np.array([solve(other, state).rates[:, 0] - solve(cilia, state).rates[:, 0] for state in moments])
    return {"rms": rms(changes[:, cilia.is_motile]), "largest": float(np.abs(changes).max())}
