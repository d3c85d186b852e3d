"""Each condition less the first, and whether that difference exceeds its error."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import wrap
from metachron.base.display import SIGNIFICANT

COLUMNS = ["condition", "reference", "measure", "value", "reference_value", "difference", "error", "verdict"]
DIFFERS, WITHIN_ERROR, TOO_FEW, NO_ERROR = "differs", "within its error", "too few samples", "no error"
_CHANCE = 0.01  # of Welch's t-test, which allows for errors that are themselves uncertain
_ROUNDING = 1e-9


def measures_in(table: pd.DataFrame) -> list[str]:
    return [name for name in table if f"{name}_error" in table]


def _verdict(difference: float, errors: list[float], dofs: list[float]) -> str:
    variances = np.square(errors)
    if not np.isfinite(variances).all() or (difference and not variances.any()):
        return NO_ERROR
    error = variances.sum() ** 0.5
    if abs(difference) <= SIGNIFICANT * error:
        return WITHIN_ERROR
    dof = variances.sum() ** 2 / max(np.sum(variances**2 / np.nan_to_num(dofs, nan=1e9)), 1e-300)
    return DIFFERS if 2 * scipy.stats.t.sf(abs(difference) / error, dof) < _CHANCE else TOO_FEW


def _compared(name: str, row: Mapping[Any, Any], reference: Mapping[Any, Any]) -> dict[str, Any]:
    difference = row[name] - reference[name]
    if name.endswith("_deg") and name != "beat_swing_deg":
        turns = 2 if name == "row_axis_deg" else 1  # an axis repeats after half a turn
        difference = float(np.degrees(wrap(np.radians(turns * difference)))) / turns
    if abs(difference) < _ROUNDING * abs(reference[name]):
        difference = 0.0
    errors, dofs = ([one.get(f"{name}_{part}", np.nan) for one in (row, reference)] for part in ("error", "dof"))
    names = {"condition": row["condition"], "reference": reference["condition"], "measure": name}
    numbers = {"value": row[name], "reference_value": reference[name], "difference": difference}
    return names | numbers | {"error": float(np.hypot(*errors)), "verdict": _verdict(difference, errors, dofs)}


def differences(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each later condition and each measure that both it and the first have.

    Where either left the range in which the model holds, only their beats are compared.
    """
    (reference, *others), rows = table.to_dict("records"), []
    for row in others:
        is_sound = not any(one.get("out_of_range", 0) > 0 for one in (row, reference))
        for name in measures_in(table):
            if np.isfinite(row[name]) and np.isfinite(reference[name]) and (is_sound or name.startswith("beat_")):
                rows.append(_compared(name, row, reference))
    return pd.DataFrame(rows, columns=COLUMNS)
