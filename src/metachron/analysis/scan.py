"""The dominant wave against a scanned value."""

from collections.abc import Sequence

import pandas as pd

from metachron.analysis.basins import dominant_row

_COLUMNS = ["n1", "n2", "direction_deg", "wavelength_um", "kind", "fraction", "error", "tau", "trajectories"]
Tables = Sequence[pd.DataFrame]


def scan_table(key: str, values: Sequence[float], basins: Tables, ends: Tables, waves: Tables) -> pd.DataFrame:
    """One row for each value, from its own tables. An open carpet has no `waves`."""
    rows = [dominant_row(basins[n], len(ends[n]), waves[n] if waves else None) for n in range(len(values))]
    return pd.DataFrame({"key": key, "value": values}).join(pd.DataFrame(rows, columns=_COLUMNS))
