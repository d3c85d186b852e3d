"""Which statements about a run survive its checks.

The variants are the first start as it was configured, and that start in each check. The statements are those that the
run's own starts support.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.means import Estimate
from metachron.analysis.fluid.words import Numbers
from metachron.analysis.tissue.tables import OUT_OF_RANGE_STATE, has_usual_wave
from metachron.base.display import supported
from metachron.measures.words import rounded

COLUMNS = ["statement", "holds", "variants", "fails", "least", "most", "unit", "error"]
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
        "bending": "with bending as calibrated on Volvox" if row.get("bends") else "with rigid cilia",
        "efficiency": "with bending as calibrated on Chlamydomonas" if row.get("bends") else "with rigid cilia",
        "beat": "with the beat refitted within its tracing error",
        "resolution": "at another resolution of the body",
    }
    return names.get(row["check"], "in the first start")


def _side(row: Mapping[str, Any]) -> str | None:
    angle = row["direction_deg"]
    if not _SIDEWAYS_DEG < abs(angle) < 180 - _SIDEWAYS_DEG:
        return None
    return f"the wave travels to the {'left' if angle > 0 else 'right'} of the stroke"


def _number(row: Mapping[str, Any], name: str) -> Estimate:
    numbers = Numbers.of_row(row)
    return numbers[numbers.net(name)]


def _claims(row: Mapping[str, Any]) -> list[str]:
    """What can be said of one start or variant."""
    kind, speed = row["kind"], _number(row, "speed_um_per_s")
    if row.get("state") == "stalled":
        return ["the cilia stall"]
    if kind == "none":
        claims = ["there is no steady wave"]
    elif kind == "in-phase":
        claims = ["the cilia beat in phase" if row["order"] > 0.5 else "only neighbours beat in phase"]
    else:
        claims = ["there is a wave", *filter(None, [_side(row)]), f"the wave is {kind}"]
    if speed.is_resolved:
        claims.append(f"the body swims {'forwards' if speed.value > 0 else 'backwards'}")
    if row.get("handedness") in ("left", "right"):
        claims.append(f"its path is {row['handedness']}-handed")
    return claims


def survival(starts: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """A row for each statement, with the number of variants in which it `holds`, and for each range of a number.

    A variant that left the model's range is not counted. If a start did, there are no statements.
    """
    if (starts.get("state", pd.Series()) == OUT_OF_RANGE_STATE).any():
        return pd.DataFrame(columns=COLUMNS)
    usual = starts[has_usual_wave(starts)]
    typical = (usual if len(usual) else starts).iloc[0].to_dict()
    variants = [starts.iloc[0].to_dict() | {"check": "none"}, *checks.to_dict("records")]
    variants = [variant for variant in variants if variant.get("state") != OUT_OF_RANGE_STATE]
    rows: list[dict[str, Any]] = []
    for claim in _claims(typical):
        fails = [variant_name(variant) for variant in variants if claim not in _claims(variant)]
        rows.append({"statement": claim, "holds": len(variants) - len(fails), "fails": "; ".join(fails)})
    for column, (name, unit) in _RANGES.items():
        found = [one for variant in variants if np.isfinite((one := _number(variant, column)).value)]
        if not all(one.is_noise for one in found):
            least, most = min(found), max(found)
            error = np.fmax(least.error, most.error)
            span = {"least": least.value, "most": most.value, "unit": unit, "error": error}
            rows.append({"statement": name, "holds": len(found)} | span)
    return pd.DataFrame(rows, columns=COLUMNS).assign(variants=len(variants))


def _bound(value: float, error: float) -> str:
    """With three digits, or with fewer if its error supports no more."""
    return rounded(value) if not error > 0.005 * abs(value) else supported(value, error)


def in_words(table: pd.DataFrame) -> Iterator[str]:
    ranges = []
    for row in table.to_dict("records"):
        if pd.isna(row["least"]):
            fails = f" That fails {row['fails'].replace('; ', ', and ')}." if row["fails"] else ""
            yield f"In {row['holds']} of {row['variants']} variants, {row['statement']}.{fails}"
        else:
            least, most = (_bound(row[end], row["error"]) for end in ("least", "most"))
            values = f"is {least}" if least == most else f"ranges from {least} to {most}"
            some = (
                f" (in the {row['holds']} with {'a wave' if row['unit'] == 'µm' else 'one'})"
                if row["holds"] < row["variants"]
                else ""
            )
            ranges.append(f"{row['statement']} {values} {row['unit']}{some}")
    if ranges:
        yield f"Over the variants, {'; '.join(ranges)}."
