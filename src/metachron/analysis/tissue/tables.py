"""The tables of a tissue run: one start, and the spread over several."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from metachron.analysis.tissue.beating import within_a_cycle
from metachron.analysis.tissue.measures import measure
from metachron.base.arrays import Array, wrap
from metachron.carpet.filaments.dense import Dense


def measure_start(coupling: Dense, times: Array, phases: Array, frequency_hz: float) -> dict[str, pd.DataFrame]:
    """The tables `cilia`, `coherence` and `results` of a stretch of a trajectory."""
    cilia, bands, results = measure(coupling.tissue, times, phases)
    flows, shares = within_a_cycle(coupling, phases[-1])
    flows = flows * 2 * np.pi * frequency_hz
    cilia = cilia.assign(
        frequency_hz=cilia["omega"] * frequency_hz, flow_x_um_per_s=flows[:, 0], flow_y_um_per_s=flows[:, 1]
    )
    x, y, _ = flows.mean(axis=0)
    transport = {"transport_um_per_s": np.hypot(x, y), "transport_deg": np.degrees(np.arctan2(y, x))}
    results |= {"frequency_hz": results["omega"] * frequency_hz} | transport | shares
    return {"cilia": cilia, "coherence": bands, "results": pd.DataFrame([results])}


def mean_and_spread(values: Array, name: str) -> tuple[Array, Array]:
    """Over the first axis. Angles are averaged on the circle. The spread of one start, or of infinities, is NaN."""
    with np.errstate(invalid="ignore", divide="ignore"):
        if name.endswith("_deg"):
            mean = np.degrees(np.angle(np.exp(1j * np.radians(values)).mean(axis=0)))
            deviations = np.degrees(wrap(np.radians(values - mean)))
        else:
            mean = values.mean(axis=0)
            deviations = values - mean
        return mean, np.sqrt(np.sum(deviations**2, axis=0) / np.float64(len(values) - 1))


def over_starts(tables: Sequence[pd.DataFrame], fixed: Sequence[str]) -> pd.DataFrame:
    """The `fixed` columns, and for each other column of numbers its mean over the starts and its `_spread`."""
    columns = {name: tables[0][name].to_numpy() for name in fixed if name in tables[0]}
    for name in tables[0].select_dtypes("number").columns.drop([*fixed, "phase"], errors="ignore"):
        columns[name], columns[f"{name}_spread"] = mean_and_spread(np.array([table[name] for table in tables]), name)
    return pd.DataFrame(columns)


def main_results(starts: pd.DataFrame, halved: pd.DataFrame) -> pd.DataFrame:
    """A row for each measure: its mean and spread over the starts, and the first start at full and half smoothing."""
    rows = []
    for name in halved.select_dtypes("number"):
        rows.append(
            (
                name,
                *map(float, mean_and_spread(starts[name].to_numpy(), name)),
                starts[name].iloc[0],
                halved[name].iloc[0],
            )
        )
    return pd.DataFrame(rows, columns=["measure", "mean", "spread", "first_start", "half_smoothing"])
