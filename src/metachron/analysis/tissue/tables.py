"""The tables of a tissue run: one start, and the spread over several."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import Beating
from metachron.analysis.fluid.courses import Free
from metachron.analysis.tissue.encounters import encounters
from metachron.base.arrays import Array, rms, wrap
from metachron.carpet.cilia import Cilia
from metachron.carpet.state import Trajectory
from metachron.geometry.sphere import Sphere
from metachron.measures.waves import MeasuredWaves, measure_waves

_STALLED = 0.1  # of an isolated cilium's frequency
_ALIKE_DEG = 45
_ENTRAINED = 0.25  # cycles, by which an entrained cilium may gain or lose against the flow in the measured time
SWIMMING_CYCLES = 4  # over which the motion of a sphere is averaged
_OF_THE_WAVE = ["wavelength_um", "wavelength_error_um", "direction_deg", "direction_error_deg", "row_axis_deg"]
_OF_THE_WAVE += ["meridional_wave_number", "azimuthal_wave_number"]
PLACE_COLUMNS = ["x_um", "y_um", "latitude_deg", "longitude_deg", "stroke_deg", "cell"]
CHECK_COLUMNS = {"smoothing": "half_smoothing", "size": "other_size", "edges": "other_edges"}
CHECK_COLUMNS |= {"drive": "other_drive", "bending": "other_bending"}


@dataclass(frozen=True, eq=False)
class MeasuredStart:
    """The main `results` of a stretch of one trajectory, a row for each of its `cilia`, and its `waves`."""

    results: dict[str, Any]
    cilia: pd.DataFrame
    waves: MeasuredWaves


def frequencies(times: Array, phases: Array) -> Array:
    """Each cilium's mean frequency in ω0, from one record a cycle."""
    return (len(times) - 1 + (phases[-1] - phases[0]) / (2 * np.pi)) / (times[-1] - times[0])


def _entrained(flow_frequency: float, times: Array, phases: Array) -> float:
    """The share of cilia whose phase keeps step with an oscillating flow, of this frequency in ω0."""
    ahead = np.arange(len(times))[:, None] + phases / (2 * np.pi) - flow_frequency * times[:, None]
    return float(np.mean(np.ptp(ahead, axis=0) < _ENTRAINED))


def measure_start(model: Cilia, stretch: Trajectory) -> MeasuredStart:
    times, phases, frequency_hz = stretch.times, stretch.phases, model.mechanics.frequency_hz
    waves, omega = measure_waves(model.placement, times, phases), frequencies(times, phases)
    on_sphere = isinstance(model.placement, Sphere)
    fluid = Beating(model, Free(model, stretch.final, SWIMMING_CYCLES if on_sphere else 1))
    cilia = waves.cilia.assign(omega=omega, frequency_hz=omega * frequency_hz)
    if not on_sphere:
        cilia = cilia.assign(flow_x_um_per_s=fluid.flow_above[:, 0], flow_y_um_per_s=fluid.flow_above[:, 1])
    beating = {"omega": omega.mean(), "omega_scatter": omega.std(), "frequency_hz": omega.mean() * frequency_hz}
    beating["stalled"] = np.mean(omega < _STALLED / model.mechanics.lone_period)
    if model.mechanics.bends:
        beating["bend"] = rms(stretch.states.bends)
    if model.flow is not None and model.flow.frequency_hz:
        beating["entrained"] = _entrained(model.flow.frequency_hz / frequency_hz, times, phases)
    shares = encounters(model, islice(fluid.snapshots(), fluid.course.samples))
    return MeasuredStart(waves.summary | fluid.summary | beating | shares, cilia, waves)


def mean_and_spread(values: Array, name: str) -> tuple[Array, Array]:
    """Over the first axis, without the starts that have no value. Directions are averaged on the circle.

    The spread of one value, or of infinities, is NaN.
    """
    counts = np.sum(~np.isnan(values), axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        if name == "row_axis_deg":  # an axis repeats after half a turn
            mean, spread = mean_and_spread(2 * values, "direction_deg")
            return mean / 2, spread / 2
        if name.endswith("_deg") and "error" not in name:
            mean = np.degrees(np.angle(np.nansum(np.exp(1j * np.radians(values)), axis=0) / counts))
            deviations = np.degrees(wrap(np.radians(values - mean)))
        else:
            mean = np.nansum(values, axis=0) / counts
            deviations = values - mean
        spread = np.sqrt(np.nansum(deviations**2, axis=0) / (counts - 1))
    return mean, np.where((counts > 1) & np.isfinite(mean), spread, np.nan)


def over_starts(tables: Sequence[pd.DataFrame], fixed: Sequence[str]) -> pd.DataFrame:
    """The `fixed` columns, and for each other column of numbers its mean over the starts and its `_spread`."""
    columns = {name: tables[0][name].to_numpy() for name in fixed if name in tables[0]}
    for name in tables[0].select_dtypes("number").columns.drop([*fixed, "phase"], errors="ignore"):
        columns[name], columns[f"{name}_spread"] = mean_and_spread(np.array([table[name] for table in tables]), name)
    return pd.DataFrame(columns)


def means_over_starts(starts: pd.DataFrame) -> pd.DataFrame:
    """A row for each `measure`, with its `mean` and `spread`."""
    names = starts.select_dtypes("number").columns.drop("start")
    rows = [(name, *map(float, mean_and_spread(starts[name].to_numpy(), name))) for name in names]
    return pd.DataFrame(rows, columns=["measure", "mean", "spread"])


def has_usual_wave(starts: pd.DataFrame) -> Array:
    """Which starts reached the commonest wave: all travelling about the same way, or else all of one kind and with
    their rows about the same way."""
    kinds, angles = starts["kind"].to_numpy(str), np.radians(starts["direction_deg"].to_numpy(float))
    same_way = np.abs(wrap(angles[:, None] - angles)) <= np.radians(_ALIKE_DEG)
    stands, axes = np.isnan(angles) & (kinds != "none"), np.radians(starts["row_axis_deg"].to_numpy(float))
    other_rows = np.abs(wrap(2 * (axes[:, None] - axes))) > np.radians(_ALIKE_DEG)
    alike = same_way | (stands[:, None] & stands & (kinds[:, None] == kinds) & ~other_rows)
    return alike[alike.sum(axis=1).argmax()]


def main_results(starts: pd.DataFrame, checks: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """A row for each measure: its mean and spread over the starts, the first start, and that start in each check.

    A mean of unlike waves is no wave at all, so the wavelength and the direction are those of the commonest one.
    """
    rows, usual = [], starts[has_usual_wave(starts)]
    for name in starts.select_dtypes("number").columns.drop(["start", "tied_directions"], errors="ignore"):
        mean, spread = mean_and_spread((usual if name in _OF_THE_WAVE else starts)[name].to_numpy(), name)
        row = {"measure": name, "mean": float(mean), "spread": float(spread), "first_start": starts[name].iloc[0]}
        rows.append(row | {column: checks.get(check, {}).get(name) for check, column in CHECK_COLUMNS.items()})
    return pd.DataFrame(rows)
