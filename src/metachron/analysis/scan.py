"""The dominant wave against a scanned value."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads each of its parts on first use

from metachron.analysis.basins import count_basins, dominant_row, in_full, settle_random
from metachron.analysis.tissue.report import other_waves, usual_kind, usual_ties
from metachron.analysis.tissue.tables import has_usual_wave
from metachron.analysis.waves import solve_waves
from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.friction.table import FrictionTable
from metachron.geometry.lattice import Lattice

COLUMNS = ["n1", "n2", "direction_deg", "wavelength_um", "kind", "fraction", "error", "tau", "trajectories"]
COLUMNS += ["row_axis_deg", "tied_directions", "rivals", "converged", "median_order", "has_defects"]
CHECK_COLUMNS = ["point", "trajectories", "stable", "averaged_fraction", "exact_count", "same_count"]
CHECK_COLUMNS += ["averaged_order", "exact_order", "exact_n1", "exact_n2", "exact_kind", "verdict", "not_checked"]
AGREES, OTHER_SHARE, DIFFERS, INCONCLUSIVE = "agrees", "same wave, other share", "differs", "inconclusive"
_CHANCE = 0.05  # the p-value of Fisher's exact test below which two counts of starts differ
Tables = Sequence[pd.DataFrame]
Points = Sequence[dict[str, Any]]  # the key and the value of each, and any series


def _of_all_starts(ends: pd.DataFrame) -> dict[str, Any]:
    return {
        "converged": ends["converged"].mean(),
        "median_order": in_full(ends)["order"].median(),
        "has_defects": ends["has_defects"].any(),
    }


def scan_table(points: Points, basins: Tables, ends: Tables, waves: Tables) -> pd.DataFrame:
    """One row for each point, from its own tables. An open carpet has no `waves`."""
    rows = [dominant_row(basins[n], len(ends[n]), waves[n] if waves else None) for n in range(len(points))]
    rows = [row | _of_all_starts(own) for row, own in zip(rows, ends, strict=True)]
    return pd.DataFrame(points).join(pd.DataFrame(rows, columns=COLUMNS))


def point_row(carpet: Carpet, basins: pd.DataFrame, ends: pd.DataFrame) -> dict[str, Any]:
    """The row of one point, for which only the dominant wave is solved."""
    row = dominant_row(basins, len(ends), None) | _of_all_starts(ends)
    if len(basins) and carpet.is_periodic_lattice:
        row["tau"] = solve_waves(carpet, [row["wave"]])[0]["tau"].item()
    return row


def points_to_check(table: pd.DataFrame) -> list[int]:
    """In the order in which they tell most: one of each kind of result, "no wave" last, then a second of each.

    Within a kind, the first is the middle one in the scan's order, and each next one lies farthest from those before.
    """
    ranked = []
    for kind, rows in table[table["refused"].isna()].groupby(table["kind"].fillna("none")):
        chosen, distances = [len(rows) // 2], np.full(len(rows), len(rows))
        while len(chosen) < len(rows):
            distances = np.minimum(distances, np.abs(np.arange(len(rows)) - chosen[-1]))
            chosen.append(int(distances.argmax()))
        ranked += [(rank, kind == "none", -len(rows), int(rows.index[place])) for rank, place in enumerate(chosen)]
    return [number for *_, number in sorted(ranked)]


def check_point(averaged: Carpet, row: pd.Series, starts: int, max_cycles: int, seed: int) -> dict[str, Any]:
    """The same first starts in the averaged and in the exact model, and the exact stability of the row's wave."""
    exact = replace(averaged, friction=averaged.model.exact)  # type: ignore[union-attr]
    if not isinstance(exact.model, FrictionTable) and not isinstance(exact.layout, Lattice):
        raise InputError("the exact model without a cut-off follows a lattice with defects only as a tissue.")
    ours, theirs = (settle_random(carpet, seed, range(starts), max_cycles) for carpet in (averaged, exact))
    basins = count_basins(exact, theirs)
    found = {"trajectories": starts, "averaged_order": ours["order"].median(), "exact_order": theirs["order"].median()}
    found["exact_count"] = theirs["converged"].sum()
    if len(basins):
        found |= {f"exact_{name}": basins[name].iloc[0] for name in ("n1", "n2", "kind")}

    def differ(share: float, count: int) -> bool:
        reached = round(share * row["trajectories"])
        table = [[reached, int(row["trajectories"]) - reached], [count, starts - count]]
        return bool(scipy.stats.fisher_exact(table).pvalue < _CHANCE)

    most = int(basins["count"].max()) if len(basins) else 0
    if not row["fraction"]:
        return found | {"verdict": AGREES if not most else DIFFERS if differ(0, most) else INCONCLUSIVE}
    wave = exact.zone.wave_at(row[["n1", "n2"]].to_numpy(dtype=float))
    same = int(basins.loc[basins["wave"] == wave, "count"].sum())
    if exact.is_periodic_lattice:
        found["stable"] = solve_waves(exact, [wave])[0]["stable"].item()
    if not found.get("stable", True) or same < most:
        verdict = DIFFERS
    elif same:
        verdict = OTHER_SHARE if differ(row["fraction"], same) else AGREES
    else:
        verdict = DIFFERS if differ(row["fraction"], 0) else INCONCLUSIVE
    return found | {"same_count": same, "averaged_fraction": row["fraction"], "verdict": verdict}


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
