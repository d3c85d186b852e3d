"""The tables of a tissue run: the mean over several starts, with its spread and its error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.tissue.vectors import with_mean_vectors
from metachron.base.arrays import Array, wrap
from metachron.measures.waves import OF_THE_WAVE

_ALIKE_DEG = 45
_OWN_ERRORS = {"wavelength_um": "wavelength_error_um", "direction_deg": "direction_error_deg"}
OUT_OF_RANGE_STATE = "out of range"
PLACE_COLUMNS = ["x_um", "y_um", "z_um", "latitude_deg", "longitude_deg", "stroke_deg", "cell", "beat"]
CHECK_COLUMNS = {"smoothing": "half_smoothing", "size": "other_size", "edges": "other_edges"}
CHECK_COLUMNS |= {"drive": "other_drive", "bending": "other_bending", "beat": "other_beat"}
CHECK_COLUMNS |= {"resolution": "other_resolution", "efficiency": "other_efficiency"}


def frequencies(times: Array, phases: Array) -> Array:
    """Each cilium's mean frequency in ω0, from one record a cycle."""
    return (len(times) - 1 + (phases[-1] - phases[0]) / (2 * np.pi)) / (times[-1] - times[0])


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


def _measures(starts: pd.DataFrame) -> list[str]:
    """The columns of numbers, without their errors."""
    names = starts.select_dtypes("number").columns.drop(["start", "tied_directions"], errors="ignore")
    return [name for name in names if not name.endswith("_error")]


def _over(starts: pd.DataFrame, name: str) -> dict[str, Any]:
    """A measure's mean, its spread over the starts, and the standard error of that mean.

    The error comes from the spread, unless the starts' own errors give a larger one. A measure that has a column of
    errors has none if a start is too short for one.
    """
    values = starts[name].to_numpy(float)
    (mean, spread), count = mean_and_spread(values, name), max(np.sum(~np.isnan(values)), 1)
    own = starts.get(_OWN_ERRORS.get(name, f"{name}_error"))
    error = spread if own is None else np.sqrt(np.sum(own.to_numpy(float)[~np.isnan(values)] ** 2) / count)
    error = np.fmax(error, spread) if np.isfinite(error) else error
    return {
        "measure": name,
        "mean": float(mean),
        "spread": float(spread),
        "error": float(error / count**0.5) if not np.isnan(mean) else np.nan,
    }


def means_over_starts(starts: pd.DataFrame) -> pd.DataFrame:
    """A row for each `measure`, with its `mean`, `spread` and `error`."""
    averaged = with_mean_vectors(starts)
    return pd.DataFrame([_over(averaged, name) for name in _measures(starts)])


def kinds_over_starts(tables: Sequence[pd.DataFrame], labels: Sequence[str]) -> pd.DataFrame:
    """A row for each kind of cilium, with its `labels`, and the mean and the error of each measure over the starts."""
    rows = []
    for _, starts in pd.concat(tables).groupby("beat", sort=False):
        row = starts[list(labels)].iloc[0].to_dict()
        for found in means_over_starts(starts.drop(columns=list(labels))).to_dict("records"):
            row |= {found["measure"]: found["mean"], f"{found['measure']}_error": found["error"]}
        rows.append(row)
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=list(labels))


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
    """A row for each measure: its mean, spread and error over the starts, the first start, and that in each check.

    A mean of unlike waves is no wave at all, so the wavelength and the direction are those of the commonest one.
    """
    rows, usual, averaged = [], starts[has_usual_wave(starts)], with_mean_vectors(starts)
    for name in _measures(starts):
        row = _over(usual if name in OF_THE_WAVE else averaged, name) | {"first_start": starts[name].iloc[0]}
        rows.append(row | {column: checks.get(check, {}).get(name) for check, column in CHECK_COLUMNS.items()})
    return pd.DataFrame(rows)
