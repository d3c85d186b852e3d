"""A comparison of conditions in words, and the measures that count as its main results."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from metachron.analysis import check_words, report
from metachron.analysis.compare.differences import DIFFERS, NO_ERROR, TOO_FEW, WITHIN_ERROR
from metachron.analysis.fluid.words import net_name
from metachron.analysis.tissue import report as of_tissue
from metachron.base.display import SIGNIFICANT, capitalised, joined, quoted
from metachron.measures.words import rounded

_NOTABLE = 0.02  # the relative change from which on one without an error is mentioned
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
    "flux_per_cilium_um3_per_s": Measure("the flux of a beating cilium", "µm³/s"),
    "force_pn": Measure("the force on the fluid", "pN"),
    "speed_um_per_s": Measure("the swimming speed", "µm/s"),
    "progress_um_per_s": Measure("the headway", "µm/s"),
    "helix_radius_um": Measure("the radius of the path", "µm"),
    "spin_rad_per_s": Measure("the spin", "rad/s"),
    "thrust_pn": Measure("the thrust", "pN"),
    "flow_rate_um3_per_s": Measure("the flow into the mouth", "µm³/s"),
    "tracer_rate_um3_per_s": Measure("the rate at which tracers arrive", "µm³/s"),
    "power_pw": Measure("the power", "pW"),
    "pumping_efficiency": Measure("the pumping efficiency", ""),
    "swimming_efficiency": Measure("the swimming efficiency", ""),
}


def main_measures(table: pd.DataFrame) -> dict[str, Measure]:
    """Those that some condition has, by their columns. In an outside flow, only what the cilia pump is compared."""
    left_out = {"speed_um_per_s", "spin_rad_per_s"} if "swimming_efficiency" not in table else set()
    if "clearance_um_per_s" in table:
        left_out.add("flux_per_cilium_um3_per_s")
    if not table.get("helix_radius_um", pd.Series()).gt(0).any():
        left_out |= {"progress_um_per_s", "helix_radius_um"}
    in_flow, found = table.columns.str.startswith("drag_").any(), {}
    for name, measure in (_OF_THE_BEAT | _RESULTS).items():
        if in_flow and f"pumped_{name}" in table:
            name, measure = f"pumped_{name}", Measure(f"the pumped part of {measure.name}", measure.unit)
        elif in_flow and name.startswith("transport"):
            measure = Measure(f"{measure.name} with the outside flow", measure.unit)
        if (name := net_name(name, table)) in table and name not in left_out and table[name].notna().any():
            found[name] = measure
    return found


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


def _from_and_to(row: Mapping[Any, Any], measure: Measure) -> str:
    unit = f" {measure.unit}".replace(" °", "°").rstrip()
    return f"{measure.name} goes from {rounded(row['reference_value'])} to {rounded(row['value'])}{unit}"


def _against_reference(rows: pd.DataFrame, measures: dict[str, Measure]) -> str:
    """Features of the beat are left out if they are the same, and values without an error if they nearly are."""
    rows = rows.set_index("measure").reindex(list(measures)).dropna(subset="verdict")
    is_small = (rows["verdict"] == NO_ERROR) & (rows["difference"].abs() < _NOTABLE * rows["reference_value"].abs())
    rows = rows[~(is_small | (rows.index.isin(_OF_THE_BEAT) & (rows["difference"] == 0)))]

    def worded(verdict: str, words: Callable[[Mapping[Any, Any], Measure], str]) -> list[str]:
        return [
            words(row, measures[str(name)]) for name, row in rows[rows["verdict"] == verdict].to_dict("index").items()
        ]

    sentences = ["; ".join(worded(DIFFERS, _change))]
    if few := worded(TOO_FEW, _from_and_to):
        sentences.append(f"{joined(few)}, but there are too few starts or cycles to rule out chance")
    if unknown := worded(NO_ERROR, _from_and_to):
        sentences.append(f"with no known error, {joined(unknown)}")
    sentences = [one for one in sentences if one] or ["no main result differs by more than its error"]
    if within := worded(WITHIN_ERROR, lambda row, measure: measure.name):
        sentences.append(
            f"within their errors are {joined(within)}" if within[1:] else f"within its error is {within[0]}"
        )
    return " ".join([f"{sentences[0]}.", *(f"{capitalised(one)}." for one in sentences[1:])])


def _other_height(row: Mapping[Any, Any], reference: Any) -> str:
    own, first = (one.get("transport_height_um", 1) for one in (row, reference))
    if abs(own / first - 1) < _NOTABLE:
        return ""
    return (
        f" Its longest cilia differ, so its transport is measured {own:.3g} µm above the wall, not "
        f"{first:.3g} µm. The flux or the flow over the whole surface is the fairer measure."
    )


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
            remarks = _other_kind(row, table.iloc[0]) + _other_height(row, table.iloc[0])
            yield f"From {reference!r} to {name!r}: {_against_reference(rows, measures)}{remarks}"
    if is_random and table["trajectories"].min() < 2:
        yield _ONE_START
    yield ONLY_A_MODEL
