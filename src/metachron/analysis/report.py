"""The tables of a run on a lattice, in words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from metachron.analysis.basins import dominant_row
from metachron.analysis.packing import densest
from metachron.measures.naming import either_kind
from metachron.measures.words import heading


def _wave(row: Any) -> str:
    label = f"({int(row['n1'])}, {int(row['n2'])})"
    if row["kind"] == "in-phase":
        return f"{label}, in-phase beating"
    return f"{label}, {row['kind']}, with a wavelength of {row['wavelength_um']:.1f} µm, {heading(row)}"


def _rivals(row: Any) -> str:
    if not (isinstance(row["rivals"], str) and row["rivals"]):
        return ""
    return f" Its lead over a wave that is {row['rivals']} is within chance, so these starts do not decide the kind."


def beat_in_words(beat: Mapping[str, Any], is_users: bool) -> Iterator[str]:
    yield (
        f"The beat is {beat['handedness']} as seen from above. The fit lies {beat['residual']:.1%} of the cilium's "
        "length from the input."
    )
    if is_users and "period" in beat:
        quality = f"; its quality factor is about {beat['quality_factor']:.0f}" if beat["quality_factor"] else ""
        yield f"Its mean period is {beat['period']:.4g}, in the units of the frame numbers{quality}."


def basins_in_words(basins: pd.DataFrame, waves: pd.DataFrame | None, starts: int, beat_hz: float) -> Iterator[str]:
    row = dominant_row(basins, starts, waves)
    if not row["fraction"]:
        yield f"No wave dominates: none of {starts} random starts reached one."
        return
    yield f"The dominant wave is {_wave(row)}."
    share = f"{row['fraction']:.0%} ± {row['error']:.0%} of {starts} random starts reach it."
    if math.isfinite(row.get("tau", math.inf)):
        share += f" Its relaxation time is {row['tau']:.0f} beats ({row['tau'] / beat_hz:.3g} s)."
    yield share + _rivals(row)


def check_in_words(check: Mapping[str, Any], size: list[int], periodic: bool) -> str:
    """Of the dominant wave without the cut-off, for a run of this size."""
    if "not_checked" in check:
        return f"Nothing was checked without the cut-off: {check['not_checked']}"
    wave, nearest, where = check["wave"], check["nearest_stable"], "Without the cut-off"
    if check["size"] != size or not periodic:
        where += f", on a periodic {' × '.join(map(str, check['size']))} box,"
    if wave["stable"]:
        return f"{where} this wave stays stable, and relaxes in {wave['tau']:.0f} beats."
    others = (
        f"The nearest stable wave is {_wave(nearest)}."
        if nearest
        else f"The {check['searched']} waves nearest to it are unstable too."
    )
    growth = f"a disturbance of it grows at a rate of {wave['max_exponent']:.2g} per beat"
    return f"{where} this wave is unstable: {growth}. {others} The target reach compares the two models in full."


def reach_in_words(table: pd.DataFrame) -> Iterator[str]:
    for name, row in zip(("With the cut-off", "Without it"), table.to_dict("records"), strict=True):
        winner = "none reaches one"
        if row["fraction"]:
            winner = f"{row['fraction']:.0%} ± {row['error']:.0%} reach {_wave(row)}"
        line = f"{name}, {row['stable']} waves are stable, and of {row['trajectories']} starts {winner}.{_rivals(row)}"
        if not math.isnan(row["exponent_large"]):
            line += f" In large boxes of the side L, the relaxation time grows as L^{row['exponent_large']:.2f}."
        yield line


def scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    for row in table.to_dict("records"):
        series, found = f" ({row['series']})" if "series" in row else "", "no start reaches a wave."
        if row["fraction"]:
            found = f"{row['fraction']:.0%} of {row['trajectories']} starts reach {_wave(row)}.{_rivals(row)}"
        yield f"At {row['key']} {row['value']:g}{series}, {found}"


def packing_in_words(table: pd.DataFrame) -> str:
    best = densest(table)
    kinds = either_kind(best["kind"])
    return f"The plane wave that packs cilia most densely, {best['spacing_um'].min():.1f} µm apart, is {kinds}."


def claims_in_words(claims: pd.DataFrame) -> Iterator[str]:
    verdicts = claims["holds"].astype(str)
    held, failed = claims[verdicts == "True"], claims[verdicts == "False"]
    if len(held) + len(failed):
        yield f"{len(held)} of the {len(held) + len(failed)} published claims that apply hold."
    for _, claim in failed.iterrows():
        ours = "no value" if math.isnan(claim["ours"]) else f"{claim['ours']:.4g}"
        yield (
            f"One that does not hold is this: {claim['claim']}. We find {ours}, against the published "
            f"{claim['published']:g}."
        )
