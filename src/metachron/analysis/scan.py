"""The dominant wave against a scanned value."""

from collections.abc import Sequence

import pandas as pd

from metachron.analysis.basins import dominant_row
from metachron.analysis.tissue.report import usual_kind

_COLUMNS = ["n1", "n2", "direction_deg", "wavelength_um", "kind", "fraction", "error", "tau", "trajectories"]
Tables = Sequence[pd.DataFrame]


def scan_table(key: str, values: Sequence[float], basins: Tables, ends: Tables, waves: Tables) -> pd.DataFrame:
    """One row for each value, from its own tables. An open carpet has no `waves`."""
    rows = [dominant_row(basins[n], len(ends[n]), waves[n] if waves else None) for n in range(len(values))]
    return pd.DataFrame({"key": key, "value": values}).join(pd.DataFrame(rows, columns=_COLUMNS))


def tissue_scan_table(key: str, values: Sequence[float], results: Tables, starts: Tables) -> pd.DataFrame:
    """One row for each value, with the mean of each measure over the starts and its `_spread`."""
    rows = []
    for value, table, each in zip(values, results, starts, strict=True):
        row = {"key": key, "value": value, "trajectories": len(each), "locked": (each["state"] == "locked").sum()}
        row |= {"waves": (each["kind"] != "none").sum(), "kind": usual_kind(each)}
        for name, mean, spread in table[["measure", "mean", "spread"]].itertuples(index=False):
            row |= {name: mean, f"{name}_spread": spread}
        rows.append(row)
    return pd.DataFrame(rows)
