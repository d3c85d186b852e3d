"""The paper's quantitative claims, each with a tolerance that is fixed here, and whether a run bears them out.

Tolerances on basin shares are three standard errors of the difference between two samples of 400. The others are
the rounding of the published figure, or the step of the grid it was read from.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.basins import in_full
from metachron.analysis.settle import LOCKED_STEP

NOT_APPLICABLE, NO_TEST = "not applicable", "none"
PAPER, RINGERS = "Solovev & Friedrich", "Ringers et al. 2023"


@dataclass(frozen=True)
class Claim:
    """`test` is within, at least, at most or none. `needs` names what of the paper's set-up the claim rests on."""

    text: str
    published: float
    tolerance: float
    needs: tuple[str, ...]
    test: str = "within"
    source: str = PAPER

    def holds(self, ours: float) -> bool:
        miss = ours - self.published
        return bool({"within": abs(miss), "at least": -miss, "at most": miss}[self.test] <= self.tolerance + 1e-12)


_CILIA, _CELL = ("cilia",), ("cilia", "size")
CLAIMS = {
    "n1": Claim("Dominant wave k_I: label n1", -7, 0, _CELL),
    "n2": Claim("Dominant wave k_I: label n2", 4, 0, _CELL),
    "wavelength": Claim("Wavelength of k_I (µm)", 34, 1, _CELL),
    "angle": Claim("Angle of k_I to the effective stroke (degrees; positive is dexioplectic)", 60, 5, _CELL),
    "first": Claim("Basin of k_I = (-7, 4)", 0.86, 0.07, _CELL),
    "second": Claim("Basin of k_II = (-8, 4)", 0.13, 0.07, _CELL),
    "reached": Claim("Waves reached from random starts", 5, 2, _CELL),
    "converged": Claim("Share of random starts that reach r > 0.99", 1, 0.01, _CELL),
    "locked": Claim("Share of random starts whose step falls below 2e-4 a cycle", 1, 0.01, _CELL),
    "beta": Claim("Dispersion coefficient β", 0.04, 0.005, _CILIA),
    "order": Claim("Least order parameter r of a periodic wave", 1 - 2e-3, 0, ("cilia", "wobble"), "at least"),
    "stable": Claim("Multistability: number of stable waves", 2, 0, _CELL, "at least"),
    "exponent": Claim("Exponent of the relaxation time, τ ~ L²", 2, 0.15, _CILIA),
    "threshold": Claim("Disorder threshold Δω/ω0", 2.5e-3, 0.5e-3, _CELL),
    "rejected": Claim("Share of frequency sets rejected", 0.82, 0.03, ("size",)),
    "qx": Claim("Pumping at random phases, Qx (µm³/ms)", 1.452, 0.0726, ("cilia", "frequency"), source=RINGERS),
    "qy": Claim("Pumping at random phases, Qy (µm³/ms)", 7.739, 0.387, ("cilia", "frequency"), source=RINGERS),
    "in_phase": Claim("In-phase pumping over the least of all waves", np.nan, np.nan, _CILIA, NO_TEST, RINGERS),
    "antiplectic": Claim("The wave that pumps most is antiplectic (1 = yes)", 1, 0, _CILIA, source=RINGERS),
    "direction": Claim("Variation of the pumping direction (± degrees)", 5, 0, _CILIA, "at most", RINGERS),
}

Finding = tuple[str, float | None, float | None]  # the claim's key, our value and its standard error


def _share(hits: float, count: int) -> tuple[float, float]:
    return hits / count, (hits * (count - hits) / count**3) ** 0.5


def from_basins(basins: pd.DataFrame, ends: pd.DataFrame) -> Iterator[Finding]:
    for key, column in {"n1": "n1", "n2": "n2", "wavelength": "wavelength_um", "angle": "direction_deg"}.items():
        has_value = len(basins) and not np.isnan(basins[column].iloc[0])  # an antiphase pattern has no direction
        yield key, basins[column].iloc[0] if has_value else None, None
    for key, n1 in (("first", -7), ("second", -8)):
        yield key, *_share(basins.loc[(basins["n1"] == n1) & (basins["n2"] == 4), "count"].sum(), len(ends))
    yield "reached", len(basins), None
    yield "converged", *_share(ends["converged"].sum(), len(ends))
    steps = in_full(ends)["step"]
    yield "locked", *_share((steps < LOCKED_STEP).sum(), len(steps))


def from_waves(summary: dict[str, Any], scaling: dict[str, Any]) -> Iterator[Finding]:
    yield "beta", summary["beta"], None
    yield "order", summary["least_order_parameter"], None
    yield "stable", summary["stable"], None
    yield "exponent", scaling["exponent"], scaling["error"]


def from_disorder(summary: dict[str, Any]) -> Iterator[Finding]:
    bounded = summary["low"] is not None and summary["high"] is not None
    yield "threshold", summary["threshold"], (summary["high"] - summary["low"]) / (2 * 1.96) if bounded else None
    yield "rejected", summary["rejected"], summary["rejected_error"]


def from_pumping(random: pd.DataFrame, waves: pd.DataFrame) -> Iterator[Finding]:
    rate = waves["rate_um3_per_ms"]
    yield "qx", random["qx_um3_per_ms"].iloc[0], None
    yield "qy", random["qy_um3_per_ms"].iloc[0], None
    yield "in_phase", rate.iloc[0] / rate.min(), None
    yield "antiplectic", float(waves["kind"].iloc[rate.argmax()] == "antiplectic"), None
    yield "direction", np.ptp(waves["flow_direction_deg"]) / 2, None


def validate(findings: list[Finding], unlike_paper: dict[str, str]) -> pd.DataFrame:
    """One row for each claim. `unlike_paper` gives, for each need that the run does not meet, the reason."""
    found, rows = {key: (value, error) for key, value, error in findings}, []
    for key, claim in CLAIMS.items():
        ours, error = found.get(key, (None, None))
        reasons = [unlike_paper[need] for need in claim.needs if need in unlike_paper]
        holds: bool | str
        if reasons or key not in found:
            holds, note = NOT_APPLICABLE, reasons[0] if reasons else "not computed for this config"
        elif claim.test == NO_TEST:
            holds, note = NOT_APPLICABLE, "said to be near the least, with no number"
        else:
            holds, note = ours is not None and claim.holds(ours), "the run gave no value" if ours is None else ""
        rows.append((claim.text, claim.published, ours, claim.tolerance, holds, error, claim.test, claim.source, note))
    columns = ["claim", "published", "ours", "tolerance", "holds", "error", "test", "source", "note"]
    return pd.DataFrame(rows, columns=columns)
