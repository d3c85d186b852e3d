"""One condition as a row. Each measure has a column `_error`, and a column `_dof` if few starts stand behind that."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.basins import dominant_row, in_full
from metachron.analysis.scan import imposed_scan_table, tissue_scan_table
from metachron.analysis.waves import solve_waves
from metachron.base.arrays import Array, wrap
from metachron.base.fourier import phase_grid
from metachron.base.seeds import generator
from metachron.beat.features import Features
from metachron.beat.series import Beat
from metachron.carpet.carpet import Carpet
from metachron.measures.waves import OF_THE_WAVE

Row = dict[str, Any]
_OWN_ERRORS = ("wavelength_error_um", "direction_error_deg")  # which are in the errors of their measures already
_OF_THE_PATTERN = (*OF_THE_WAVE, "order", "local_order")
_RESAMPLES = 400


def beat_row(features: Features) -> Row:
    row: Row = {}
    for name, value in features.items():
        row |= {f"beat_{name}": value, f"beat_{name}_error": features.errors[name]}
        row[f"beat_{name}_dof"] = features.cycles - 1 if features.cycles else np.nan
    return row


def shape_rows(beats: Mapping[str, Beat]) -> pd.DataFrame:
    """The centrelines of each beat at twelve even phases."""
    phases, fractions, tables = phase_grid(12), np.linspace(0, 1, 25), []
    for name, beat in beats.items():
        points = pd.DataFrame(beat.positions(phases, fractions).reshape(-1, 3), columns=["x_um", "y_um", "z_um"])
        tables.append(points.round(4).assign(beat=name, phase=np.repeat(phases, len(fractions))))
    return pd.concat(tables)


def with_box_resolution(row: Row, periods_um: Array | None) -> Row:
    """A periodic box holds only the waves that fit it, so a wave vector is rounded to a multiple of 2π over its side.

    The error of that rounding joins the errors of the wavelength and the direction.
    """
    if periods_um is None or not np.isfinite(row.get("wavelength_um", np.nan)):
        return row
    share = row["wavelength_um"] / np.linalg.norm(periods_um, axis=1).min() / 12**0.5
    for name, rounding in {"wavelength_um": share * row["wavelength_um"], "direction_deg": np.degrees(share)}.items():
        own = row[f"{name}_error"]
        error = np.hypot(own, rounding)
        dof = row.get(f"{name}_dof", np.inf) * (error / max(own, 1e-9 * error)) ** 4  # Welch and Satterthwaite
        row = row | {f"{name}_error": error, f"{name}_dof": dof}
    return row


def tissue_row(results: pd.DataFrame, starts: pd.DataFrame, is_imposed: bool) -> Row:
    """From tissue.csv or imposed.csv, and its starts.csv. One start gives no error for the pattern of its phases."""
    results = results[~results["measure"].isin(_OWN_ERRORS)]
    table = (imposed_scan_table if is_imposed else tissue_scan_table)([{}], [results], [starts])
    row = {str(name): value for name, value in table.iloc[0].items() if not str(name).endswith("_spread")}
    for name, spread, error in results[["measure", "spread", "error"]].itertuples(index=False):
        count = row["waves"] if name in OF_THE_WAVE else len(starts)
        if count < 2 and name in _OF_THE_PATTERN:
            row[f"{name}_error"] = np.nan
        elif count > 1 and spread / count**0.5 > 0.99 * error:
            row[f"{name}_dof"] = count - 1
    return row


def with_missing_parts(table: pd.DataFrame) -> pd.DataFrame:
    """If only some conditions have an outside flow, all that the others do is pumped. And a held body's net motion is
    its plain one, which is none."""
    for name in table.columns[table.columns.str.startswith("net_")]:
        table[name] = table[name].fillna(table.get(name.removeprefix("net_"), np.nan))
    for name in table.columns[table.columns.str.startswith("pumped_")]:
        is_still = table[table.columns[table.columns.str.startswith("drag_")]].isna().all(axis=1)
        table[name] = table[name].mask(is_still, table.get(name.removeprefix("pumped_")))
    return table


def feeding_row(table: pd.DataFrame) -> Row:
    rates = table[table["measure"].isin(["flow_rate_um3_per_s", "inflow_um3_per_s", "tracer_rate_um3_per_s"])]
    return {
        key: one for name, value, error in rates.to_numpy() for key, one in ((name, value), (f"{name}_error", error))
    }


def _errors_of_dominant(basins: pd.DataFrame, starts: int) -> Row:
    """By the bootstrap: how far the dominant wave changes if the starts are drawn again from those that were made."""
    shares = np.append(basins["count"], starts - basins["count"].sum()) / starts
    counts = generator(0, "bootstrap").multinomial(starts, shares, _RESAMPLES)[:, :-1]
    winners = basins.iloc[counts[counts.any(axis=1)].argmax(axis=1)]
    changes = {
        name: (winners[name] - basins[name].iloc[0]).to_numpy(float) for name in ("wavelength_um", "direction_deg")
    }
    changes["direction_deg"] = np.degrees(wrap(np.radians(changes["direction_deg"])))
    finite = {name: values[np.isfinite(values)] for name, values in changes.items()}
    return {f"{name}_error": np.sqrt(np.mean(one**2)) if len(one) else np.nan for name, one in finite.items()}


def _share_error(share: float, starts: int) -> float:
    """With two more starts of each outcome (Agresti & Coull 1998), so that a share of 0 or 1 is not taken as exact."""
    adjusted = (share * starts + 2) / (starts + 4)
    return float(np.sqrt(adjusted * (1 - adjusted) / (starts + 4)))


def lattice_row(carpet: Carpet, basins: pd.DataFrame, ends: pd.DataFrame) -> Row:
    """The dominant wave of the random starts. Its frequency and its relaxation time are exact, and have no error."""
    dominant, starts = dominant_row(basins, len(ends), None), len(ends)
    labels = ("kind", "n1", "n2", "row_axis_deg", "tied_directions", "rivals")
    row: Row = {"trajectories": starts} | {name: dominant.get(name) for name in labels}
    measures = {name: dominant.get(name, np.nan) for name in ("direction_deg", "wavelength_um", "fraction")}
    measures |= {"converged": ends["converged"].mean(), "median_order": in_full(ends)["order"].median()}
    measures |= {"frequency_hz": np.nan, "tau": np.nan}
    if len(basins) and carpet.is_periodic_lattice:
        wave = solve_waves(carpet, [dominant["wave"]])[0].iloc[0]
        measures |= {"frequency_hz": wave["omega"] * carpet.mechanics.frequency_hz, "tau": wave["tau"]}
    for name, value in measures.items():
        row |= {
            name: value,
            f"{name}_error": _share_error(value, starts) if name in ("fraction", "converged") else np.nan,
        }
    return row | (_errors_of_dominant(basins, starts) if len(basins) else {})
