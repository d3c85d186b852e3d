"""What a run on a lattice rests on, in words: its neighbours, its averaging, and its checks in other models."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.report import offset_in_words, place_in_words, wave_in_words
from metachron.analysis.scan import AGREES, CHECK_COLUMNS, DIFFERS, INCONCLUSIVE, OTHER_SHARE
from metachron.base.display import capitalised
from metachron.friction.table import FrictionTable

APPROXIMATION = (
    "These results come from the averaged model, which is exact only to first order in the coupling. Confirm what you "
    "publish with coupling.model: {}."
)
_REFERENCES = {"exact": "In the exact model", "no_cut_off": "Without the cut-off"}
_VERDICTS = {
    AGREES: "agrees",
    OTHER_SHARE: "finds the same wave, but with another share",
    DIFFERS: "does not agree",
    INCONCLUSIVE: "has too few starts to tell",
}


def neighbours_in_words(table: FrictionTable, candidates: FrictionTable | None) -> str:
    """`candidates` has all the offsets that were solved, if the tables are our own."""
    strengths = table.strengths()
    listed = ", ".join(offset_in_words(table.offsets_um[d]) for d in np.argsort(-strengths, kind="stable"))
    text = f"In the full lattice, each cilium is coupled to {2 * len(strengths)} neighbours. "
    text += f"From the strongest down, they are at {listed} µm."
    if candidates is None or len(candidates.offsets_um) == len(strengths):
        return text
    is_left_out = np.abs(candidates.offsets_um[:, None] - table.offsets_um).max(axis=2).min(axis=1) > 1e-6
    left_out = candidates.select(is_left_out)
    strongest = left_out.strengths().argmax()
    return (
        f"{text} The weakest of these couplings is {strengths.min():.2g} (rms γ), and the strongest left out is "
        f"{left_out.strengths()[strongest]:.2g}, at {offset_in_words(left_out.offsets_um[strongest])} µm."
    )


def _where(reference: str, size: list[int], own_size: list[int] | None) -> str:
    """`own_size` is None unless the run's own carpet is periodic and has no defects."""
    box = f", on a full periodic box of {' × '.join(map(str, size))} equal cilia" if size != own_size else ""
    return f"{_REFERENCES[reference]}{box},"


def verdicts_in_words(verdicts: Mapping[str, Any], own_size: list[int] | None) -> Iterator[str]:
    for reference, found in verdicts.items():
        if "not_checked" in found:
            yield f"Nothing was checked {_REFERENCES[reference].lower()}: {found['not_checked']}"
            continue
        yield (
            f"{_where(reference, found['size'], own_size)} {found['agree']} of the {found['waves']} verdicts on "
            f"stability agree: the stable waves number {found['stable_there']} there, {found['stable']} in this run's "
            f"model, and {found['stable_in_both']} in both."
        )


def _one_check(reference: str, check: Mapping[str, Any], own_size: list[int] | None, period: float) -> str:
    wave, nearest, where = check["wave"], check["nearest_stable"], _where(reference, check["size"], own_size)
    name = "the dominant wave" if check["size"] == own_size else "the wave nearest to the dominant one"
    if wave["stable"]:
        return f"{where} {name} stays stable, and relaxes in {wave['tau'] / period:.0f} beats."
    others = (
        f"The nearest stable wave is {wave_in_words(nearest)}."
        if nearest
        else f"The {check['searched']} waves nearest to it are unstable too."
    )
    growth = f"a disturbance of it grows at a rate of {wave['max_exponent']:.2g} per beat"
    advice = "So the averaged result is not to be trusted here." if check["size"] == own_size else ""
    if reference == "no_cut_off":
        advice = "The target reach compares the two models in full." if own_size else ""
    return f"{where} {name} is unstable: {growth}. {others} {advice}".rstrip()


def checks_in_words(checks: Mapping[str, Any], own_size: list[int] | None, period: float) -> Iterator[str]:
    """Of the dominant wave. A lone cilium has the `period`, in T0. The verdicts say why a model was not solved."""
    for reference, check in (("exact", checks.get("exact", {})), ("no_cut_off", checks)):
        if "wave" in check:
            yield _one_check(reference, check, own_size, period)


def _exact_starts(row: Mapping[Any, Any]) -> str:
    count, has_wave = int(row["trajectories"]), not pd.isna(row["same_count"])
    if not row["exact_count"]:
        orders = f"{row['exact_order']:.2f}, against {row['averaged_order']:.2f} in the averaged model"
        return f"None of {count} exact starts reaches a wave, and their median order is {orders}."
    most = f"({row['exact_n1']:.0f}, {row['exact_n2']:.0f}), which is {row['exact_kind']}"
    text = f"{row['exact_count']:.0f} of {count} exact starts reach a wave, and the commonest is {most}."
    if has_wave:
        text += (
            f" {row['same_count']:.0f} reach the averaged model's wave, whose share was {row['averaged_fraction']:.0%}."
        )
    return text


def _verdict_on_point(row: Mapping[Any, Any]) -> str:
    if isinstance(row["not_checked"], str):
        return f"nothing was checked in the exact model: {row['not_checked']}"
    stability = {"True": "stable", "False": "unstable"}.get(str(row["stable"]))
    there = f" The averaged model's wave is {stability} there." if stability else ""
    return f"the exact model {_VERDICTS[row['verdict']]}.{there} {_exact_starts(row)}"


def scan_checks_in_words(checks: pd.DataFrame) -> Iterator[str]:
    return (f"At {place_in_words(row)}, {_verdict_on_point(row)}" for row in checks.to_dict("records"))


def point_check_in_words(row: Mapping[Any, Any]) -> str:
    """From a row of compare.csv, in which the columns of a check start with `check_`."""
    return capitalised(_verdict_on_point({name: row.get(f"check_{name}") for name in CHECK_COLUMNS}))
