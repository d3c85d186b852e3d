"""A comparison of conditions in words, and the measures that count as its main results."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from metachron.analysis import check_words, report
from metachron.analysis.compare.differences import DIFFERS, NO_ERROR, TOO_FEW, WITHIN_ERROR
from metachron.analysis.fluid.words import net_name
from metachron.analysis.tissue import report as of_tissue
from metachron.base.display import SIGNIFICANT, quoted

ONLY_A_MODEL = (
    "The errors are those of the simulation, and for a beat's features those between the cycles of one cilium. They "
    "leave out how cells, samples or people differ, so this compares models, and is no diagnosis."
)
_ONE_START = (
    "A single start, or a single draw of random phases, does not show how far starts differ, so its errors may be too "
    "small. Raise tissue.starts."
)


class Measure(NamedTuple):
    name: str
    unit: str


_OF_THE_BEAT = {
    "beat_tip_swing_um": Measure("the tip's swing", "µm"),
    "beat_swept_area_um2": Measure("the swept area", "µm²"),
    "beat_effective_share": Measure("the effective stroke's share", ""),
}
_RESULTS = {
    "direction_deg": Measure("the wave's direction", "°"),
    "wavelength_um": Measure("the wavelength", "µm"),
    "fraction": Measure("the dominant wave's share", ""),
    "converged": Measure("the share that reaches any wave", ""),
    "order": Measure("the order", ""),
    "frequency_hz": Measure("the frequency", "Hz"),
    "transport_um_per_s": Measure("the transport", "µm/s"),
    "transport_deg": Measure("the transport's direction", "°"),
    "clearance_um_per_s": Measure("the flow over the whole surface", "µm/s"),
    "force_pn": Measure("the force on the fluid", "pN"),
    "speed_um_per_s": Measure("the swimming speed", "µm/s"),
    "spin_rad_per_s": Measure("the spin", "rad/s"),
    "thrust_pn": Measure("the thrust", "pN"),
    "power_pw": Measure("the power", "pW"),
    "pumping_efficiency": Measure("the pumping efficiency", ""),
    "swimming_efficiency": Measure("the swimming efficiency", ""),
}


def main_measures(table: pd.DataFrame) -> dict[str, Measure]:
    """Those that some condition has, by their columns. A held body does not swim."""
    known = {net_name(name, table): measure for name, measure in (_OF_THE_BEAT | _RESULTS).items()}
    held = ("speed_um_per_s", "spin_rad_per_s") if "thrust_pn" in table else ()
    return {
        name: one for name, one in known.items() if name in table and name not in held and table[name].notna().any()
    }


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _change(row: Mapping[Any, Any], measure: Measure) -> str:
    unit = f" {measure.unit}".replace(" °", "°").rstrip()
    size = quoted(abs(row["difference"]), row["error"]) + unit
    if measure.unit == "°":
        return f"{measure.name} turns {'anticlockwise' if row['difference'] > 0 else 'clockwise'} by {size}"
    is_ratio = row["reference_value"] > SIGNIFICANT * row["error"] and row["value"] >= 0
    text = f"{measure.name} {'rises' if row['difference'] > 0 else 'falls'} by {size}"
    if not measure.unit:  # a percentage would be taken for the share itself
        return f"{text}, from {row['reference_value']:.2g} to {row['value']:.2g}"
    digits = 1 if abs(row["difference"]) < 0.02 * row["value"] else 0
    return f"{text}, to {row['value'] / row['reference_value']:.{digits}%} of its size" if is_ratio else text


def _against_reference(rows: pd.DataFrame, measures: dict[str, Measure]) -> str:
    """Features of the beat are left out where they are the same, or have no error."""
    rows = rows.set_index("measure").reindex(list(measures)).dropna(subset="verdict")
    is_plain = (rows["difference"] == 0) | (rows["verdict"] == NO_ERROR)
    rows = rows[~(is_plain & rows.index.isin(_OF_THE_BEAT))]

    def named(verdict: str) -> list[str]:
        return [measures[name].name for name in rows.index[rows["verdict"] == verdict]]

    changes = [
        _change(row, measures[str(name)]) for name, row in rows[rows["verdict"] == DIFFERS].to_dict("index").items()
    ]
    text = f"{'; '.join(changes)}." if changes else "no main result differs by more than its error."
    if within := named(WITHIN_ERROR):
        text += f" Within their errors are {_listed(within)}." if within[1:] else f" Within its error is {within[0]}."
    if few := named(TOO_FEW):
        text += f" There are too few starts or cycles to decide on {_listed(few)}."
    if unknown := named(NO_ERROR):
        text += f" No error is known for {_listed(unknown)}."
    return text


def _other_kind(row: Mapping[Any, Any], reference: Any) -> str:
    own, first = ("none" if pd.isna(one.get("kind")) else one["kind"] for one in (row, reference))
    if own == first:
        return ""
    if "none" in (own, first):
        return " Only one of the two has a wave."
    return f" The wave is {own}, not {first}, but a name has no error, and one small step can change it."


def _own_results(row: Mapping[Any, Any]) -> str:
    if "fraction" in row:
        words = report.point_in_words(row)
        return words + (f" {check_words.point_check_in_words(row)}" if "check_verdict" in row else "")
    return of_tissue.point_in_words(row) if "local_order" in row else of_tissue.imposed_point_in_words(row)


def compare_in_words(table: pd.DataFrame, differences: pd.DataFrame, is_random: bool) -> Iterator[str]:
    """From compare.csv and differences.csv. `is_random` says that the starts, or the imposed phases, are."""
    measures, reference = main_measures(table), table["condition"].iloc[0]
    yield from (f"In the condition {row['condition']!r}: {_own_results(row)}" for row in table.to_dict("records"))
    yield f"A difference counts if it exceeds {SIGNIFICANT} standard errors, or more where few samples give those."
    for row in table.iloc[1:].to_dict("records"):
        name, rows = row["condition"], differences[differences["condition"] == row["condition"]]
        if rows["measure"].str.startswith("beat_").all():
            yield f"From {reference!r} to {name!r}, no result can be compared."
        else:
            yield f"From {reference!r} to {name!r}: {_against_reference(rows, measures)}" + _other_kind(
                row, table.iloc[0]
            )
    if is_random and table["trajectories"].min() < 2:
        yield _ONE_START
    yield ONLY_A_MODEL
