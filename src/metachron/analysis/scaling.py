"""The relaxation time of the dominant wave against the length of the system."""

from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.waves import solve_waves
from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet

_CANDIDATES = 7


def nearest_stable(carpet: Carpet, k: Array, candidates: int = _CANDIDATES) -> pd.DataFrame:
    """The row of the stable wave nearest to k among so many; of the nearest if none of them is stable.

    Of waves that are equally near, the most stable is taken, so that their numbering decides nothing.
    """
    distances = np.round(carpet.zone.distances(k) * carpet.regular.spacing_um, 7)
    rows = []
    for distance in np.unique(np.sort(distances)[:candidates]):
        numbers = np.flatnonzero(distances == distance)
        rows.append(solve_waves(carpet, numbers)[0].assign(wave=numbers).nsmallest(1, "max_exponent"))
        if rows[-1]["stable"].item():
            return rows[-1].reset_index(drop=True)
    return rows[0].reset_index(drop=True)


def relaxation_row(carpet: Carpet, basins: pd.DataFrame | None, k: Array) -> pd.DataFrame:
    """The dominant wave of `basins` where they were sampled and reached one; else the stable wave nearest to k."""
    lattice, sampled = carpet.regular, basins is not None and len(basins) > 0
    share = 0.0
    if basins is not None and sampled:
        k, share = carpet.zone.k[basins["wave"].iloc[0]], basins["fraction"].iloc[0]
    size = {"size": "x".join(map(str, lattice.size)), "even_sides": len(set(lattice.size)) == 1}
    how = {"chosen_by": "basins" if sampled else "nearest", "fraction": share}
    return nearest_stable(carpet, k).assign(**size, length_um=lattice.length_um, **how)


def fit_exponent(rows: pd.DataFrame) -> dict[str, Any]:
    """τ = prefactor · L^exponent over the stable rows with equally many cilia along each side, if there are three."""
    rows = rows[rows["stable"] & rows["even_sides"]]
    if rows["length_um"].nunique() < 3:
        return {"exponent": None, "error": None, "prefactor": None, "sizes": len(rows)}
    (slope, intercept), covariance = np.polyfit(np.log(rows["length_um"]), np.log(rows["tau"]), 1, cov=True)
    return {"exponent": slope, "error": covariance[0, 0] ** 0.5, "prefactor": np.exp(intercept), "sizes": len(rows)}
