"""Which statements about a run survive its checks.

The variants are the first start as it was configured, and that start in each check. The statements are those that the
run's own starts support.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.tissue.tables import has_usual_wave
from metachron.measures.words import rounded

COLUMNS = ["statement", "holds", "variants", "fails", "least", "most", "unit"]
_SIDEWAYS_DEG = 10  # a wave that travels within this of the stroke's axis is given no side
_RANGES = {
    "wavelength_um": ("the wavelength", "µm"),
    "frequency_hz": ("the frequency", "Hz"),
    "transport_um_per_s": ("the transport speed", "µm/s"),
    "speed_um_per_s": ("the swimming speed", "µm/s"),
    "spin_rad_per_s": ("the spin", "rad/s"),
}


def variant_name(row: Mapping[str, Any]) -> str:
    """From a row of checks.csv."""
    names = {
        "smoothing": "at half the smoothing",
        "size": f"at a larger size of {row.get('cilia', 0):.0f} cilia",
        "edges": f"with {row.get('boundary')} edges",
        "drive": "with the drive calibrated "
        + ("on a lone cilium" if row.get("drive") == "alone" else "among neighbours"),
        "bending": "with bending at the calibrated efficiency" if row.get("bends") else "with rigid cilia",
    }
    return names.get(row["check"], "in the first start")


def _side(row: Mapping[str, Any]) -> str | None:
    angle = row["direction_deg"]
    if not _SIDEWAYS_DEG < abs(angle) < 180 - _SIDEWAYS_DEG:
        return None
    return f"the wave travels to the {'left' if angle > 0 else 'right'} of the stroke"


def _claims(row: Mapping[str, Any]) -> list[str]:
    """What can be said of one start or variant."""
    kind = row["kind"]
    if kind == "none":
        claims = ["there is no steady wave"]
    elif kind == "in-phase":
        claims = ["the cilia beat in phase" if row["order"] > 0.5 else "only neighbours beat in phase"]
    else:
        claims = ["there is a wave", *filter(None, [_side(row)]), f"the wave is {kind}"]
    if row.get("speed_um_per_s"):
        claims.append(f"the body swims {'forwards' if row['speed_um_per_s'] > 0 else 'backwards'}")
    if row.get("handedness") in ("left", "right"):
        claims.append(f"its path is {row['handedness']}-handed")
    return claims


def survival(starts: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """A row for each statement, with the number of variants in which it `holds`, and for each range of a number."""
    usual = starts[has_usual_wave(starts)]
    typical = (usual if len(usual) else starts).iloc[0].to_dict()
    variants = [starts.iloc[0].to_dict() | {"check": "none"}, *checks.to_dict("records")]
    rows: list[dict[str, Any]] = []
    for claim in _claims(typical):
        fails = [variant_name(variant) for variant in variants if claim not in _claims(variant)]
        rows.append({"statement": claim, "holds": len(variants) - len(fails), "fails": "; ".join(fails)})
    for column, (name, unit) in _RANGES.items():
        values = np.array([variant.get(column, np.nan) for variant in variants], dtype=float)
        if len(values := values[np.isfinite(values)]) and values.any():
            rows.append(
                {"statement": name, "holds": len(values), "least": values.min(), "most": values.max(), "unit": unit}
            )
    return pd.DataFrame(rows, columns=COLUMNS).assign(variants=len(variants))


def in_words(table: pd.DataFrame) -> Iterator[str]:
    ranges = []
    for row in table.to_dict("records"):
        if pd.isna(row["least"]):
            fails = f" That fails {row['fails'].replace('; ', ', and ')}." if row["fails"] else ""
            yield f"In {row['holds']} of {row['variants']} variants, {row['statement']}.{fails}"
        else:
            least, most = rounded(row["least"]), rounded(row["most"])
            values = f"is {least}" if least == most else f"ranges from {least} to {most}"
            some = f" (in the {row['holds']} with a wave)" if row["holds"] < row["variants"] else ""
            ranges.append(f"{row['statement']} {values} {row['unit']}{some}")
    yield f"Over the variants, {'; '.join(ranges)}."
