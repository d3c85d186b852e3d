"""The dominant wave against a scanned value."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from metachron.analysis.basins import dominant_row
from metachron.analysis.tissue.report import other_waves, usual_kind, usual_ties
from metachron.analysis.tissue.tables import has_usual_wave

_COLUMNS = ["n1", "n2", "direction_deg", "wavelength_um", "kind", "fraction", "error", "tau", "trajectories"]
_COLUMNS += ["row_axis_deg", "tied_directions", "rivals"]
Tables = Sequence[pd.DataFrame]
Points = Sequence[dict[str, Any]]  # the key and the value of each, and any series


def scan_table(points: Points, basins: Tables, ends: Tables, waves: Tables) -> pd.DataFrame:
    """One row for each point, from its own tables. An open carpet has no `waves`."""
    rows = [dominant_row(basins[n], len(ends[n]), waves[n] if waves else None) for n in range(len(points))]
    return pd.DataFrame(points).join(pd.DataFrame(rows, columns=_COLUMNS))


def _in_columns(results: pd.DataFrame) -> dict[str, float]:
    columns: dict[str, float] = {}
    for name, mean, spread, error in results[["measure", "mean", "spread", "error"]].itertuples(index=False):
        columns |= {name: mean, f"{name}_spread": spread, f"{name}_error": error}
    return columns


def tissue_scan_table(points: Points, results: Tables, starts: Tables) -> pd.DataFrame:
    """One row for each point, with the mean of each measure over the starts, its `_spread` and its `_error`."""
    rows = []
    for point, table, each in zip(points, results, starts, strict=True):
        row = point | {"trajectories": len(each), "locked": (each["state"] == "locked").sum()}
        row |= {"waves": has_usual_wave(each).sum(), "kind": usual_kind(each), "other_waves": other_waves(each)}
        row["tied_directions"] = usual_ties(each)
        rows.append(row | _in_columns(table))
    return pd.DataFrame(rows)


def imposed_scan_table(points: Points, results: Tables, starts: Tables) -> pd.DataFrame:
    """One row for each point of a scan of imposed beating."""
    rows = [
        point | {"trajectories": len(each)} | _in_columns(table)
        for point, table, each in zip(points, results, starts, strict=True)
    ]
    return pd.DataFrame(rows)


def every_start(points: Points, starts: Tables) -> pd.DataFrame:
    """A row for each start of each point."""
    return pd.DataFrame(
        [point | start for point, each in zip(points, starts, strict=True) for start in each.to_dict("records")]
    )
