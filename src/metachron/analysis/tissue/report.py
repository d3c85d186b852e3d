"""The tables of a tissue run in words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.words import starts_in_words
from metachron.analysis.tissue.starts import is_same_wave
from metachron.analysis.tissue.statements import variant_name
from metachron.analysis.tissue.tables import has_usual_wave
from metachron.base.arrays import Array
from metachron.geometry.layout import Placement
from metachron.measures.waves import measure_waves
from metachron.measures.words import CAVEATS, heading, rounded, wave_numbers_in_words, with_error

LARGE_BEND = 0.5  # rad


def usual_kind(starts: pd.DataFrame) -> str:
    """The kind of the commonest wave."""
    kinds = starts.loc[has_usual_wave(starts), "kind"]
    return kinds.value_counts().index[0] if len(kinds) else "none"


def usual_ties(starts: pd.DataFrame) -> str | None:
    """The directions that the commonest wave has alike, if it has no one direction."""
    ties = starts.loc[has_usual_wave(starts), "tied_directions"].dropna()
    return ties.value_counts().index[0] if len(ties) else None


def other_waves(starts: pd.DataFrame) -> str:
    """Those of the starts that reached another wave than the commonest, such as "1 laeoplectic"; or nothing."""
    return _counted(starts.loc[~has_usual_wave(starts) & (starts["kind"] != "none"), "kind"])


def coherence_in_words(lengths: Array) -> str:
    """From each start's coherence length, which is infinite if the coherence never falls."""
    finite = lengths[np.isfinite(lengths)]
    if not len(finite):
        return "longer than the tissue"
    stated = with_error(finite.mean(), finite.std(ddof=1) if len(finite) > 1 else np.nan, " µm")
    if len(finite) == len(lengths):
        return stated
    starts = "1 start" if len(finite) == 1 else f"{len(finite)} starts"
    return f"{stated} in {starts}, and longer than the tissue in {len(lengths) - len(finite)}"


def _wave(row: Mapping[str, Any], length_error: float = np.nan, direction_error: float = np.nan) -> str:
    if row["kind"] == "none":
        return "no steady wave" if row.get("state") == "unsteady" else "no wave"
    if row["kind"] == "in-phase":
        return "beating in phase" if row["order"] > 0.5 else "in phase between neighbours only"
    length = with_error(row["wavelength_um"], length_error, " µm")
    return f"{row['kind']}, {length} long, {heading(row, direction_error)}"


def _counted(column: pd.Series) -> str:
    return ", ".join(f"{count} {name}" for name, count in column.value_counts().items())


def _main_wave(table: pd.DataFrame, starts: pd.DataFrame) -> Iterator[str]:
    mean, with_wave = table["mean"], starts[has_usual_wave(starts)]
    where = " from cell to cell" if starts["between"].iloc[0] == "cells" else ""
    if with_wave.empty:
        yield f"No start has a steady wave{where} that stands out from chance."
    else:
        # The spread over the starts is the error bar, unless one start's own is larger.
        length_error = np.fmax(table["spread"]["wavelength_um"], mean["wavelength_error_um"])
        direction_error = np.fmax(table["spread"]["direction_deg"], mean["direction_error_deg"])
        named = {"kind": usual_kind(starts), "tied_directions": usual_ties(starts)}
        wave = _wave({**mean, **named}, length_error, direction_error)
        subject = "The cilia are" if named["kind"] == "in-phase" and not where else f"The wave{where} is"
        yield f"{subject} {wave}, in {len(with_wave)} of {len(starts)} starts."
        if "azimuthal_wave_number" in mean and named["kind"] != "in-phase":
            yield wave_numbers_in_words(mean.to_dict())
        if others := other_waves(starts):
            yield f"Other starts reach other waves ({others}): see tissue/starts.csv."
        yield from (caveat for known, caveat in CAVEATS.items() if (with_wave["known"] == known).any())
    yield f"Over their second halves, the starts are in these states: {_counted(starts['state'])}."


def _check(row: Mapping[str, Any]) -> str:
    beating = f"the order is {row['order']:.2f}, and the frequency {row['frequency_hz']:.1f} Hz"
    return f"{variant_name(row).capitalize()}: {_wave(row)}; {beating}."


def tissue_in_words(
    table: pd.DataFrame, starts: pd.DataFrame, checks: pd.DataFrame, smoothing: Mapping[str, Any] | None
) -> Iterator[str]:
    """From tissue.csv, starts.csv, checks.csv and, if the smoothing was halved, smoothing.json."""
    fluid, table = starts_in_words(table, starts), table.set_index("measure")

    def stated(name: str, digits: int, unit: str = "") -> str:
        return with_error(table.loc[name, "mean"], table.loc[name, "spread"], unit, digits)

    yield from _main_wave(table, starts)
    within = f" Within a cell it is {stated('within_cell_order', 2)}." if starts["between"].iloc[0] == "cells" else ""
    yield (
        f"On a scale from 0 for disorder to 1 for a perfect wave, the order is {stated('order', 2)} over all cilia, "
        f"and {stated('local_order', 2)} among neighbours.{within}"
    )
    yield (
        "The coherence length, over which cilia keep their phase differences, is "
        f"{coherence_in_words(starts['coherence_length_um'].to_numpy())}."
    )
    yield f"The frequency is {stated('frequency_hz', 1, ' Hz')}."
    if "entrained" in table.index:
        yield f"{table.loc['entrained', 'mean']:.0%} of the cilia keep step with the oscillating flow."
    yield from fluid
    yield f"A cilium overlaps another {table.loc['overlap', 'mean']:.0%} of the time."
    if "contact" in table.index:
        share, crossings = table.loc["contact", "mean"], stated("crossings", 1)
        yield f"It is in contact {share:.0%} of the time, and passes through another {crossings} times a cycle."
    if table.loc["backwards", "mean"] > 0.001 or table.loc["stalled", "mean"] > 0:
        backwards, stalled = table.loc[["backwards", "stalled"], "mean"]
        yield f"Cilia run backwards {backwards:.1%} of the time, and {stalled:.1%} of them have stalled."
    if "bend" in table.index and table.loc["bend", "mean"] > LARGE_BEND:
        yield (
            f"The cilia bend far from their traced beat: a mode's rms amplitude is {table.loc['bend', 'mean']:.2f} "
            "rad. A few modes describe such shapes only roughly, so compare a run with a higher mechanics.modes."
        )
    yield from map(_check, checks.to_dict("records"))
    if smoothing is not None:
        change = smoothing["speed_change"]
        yield (
            f"Halving the smoothing of {smoothing['smoothing_um']:g} µm moves the phase speeds by {change['rms']:.2g} "
            f"ω0 rms, and by {change['largest']:.2g} at most."
        )


def fate_of_start(placement: Placement, phases: Array | None, starts: pd.DataFrame) -> str:
    own = measure_waves(placement, [0], np.asarray(phases)).summary
    if own["kind"] == "none":
        return "The cilia are too few to tell the wave of tissue.start from chance."
    kept = sum(is_same_wave(own, row) for row in starts.to_dict("records"))
    verdict = "stable over this time" if kept == len(starts) else "not stable"
    return f"The wave of tissue.start is {verdict}: {kept} of {len(starts)} starts kept it, to within a tenth."


def scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    for row in table.to_dict("records"):
        wave = _wave(row, row["wavelength_um_spread"], row["direction_deg_spread"])
        share = f", in {row['waves']} of {row['trajectories']} starts" if row["waves"] else ""
        if isinstance(row.get("other_waves"), str) and row["other_waves"]:
            share += f" (also {row['other_waves']})"
        beating = f"the order is {row['order']:.2f}, and the frequency {row['frequency_hz']:.2f} Hz"
        yield f"{_point(row)}: {wave}{share}; {beating}."
    if "entrained" in table and table["key"].iloc[0] == "flow.frequency_hz":
        for name, rows in table.groupby("series", sort=False) if "series" in table else [("", table)]:
            locked, series = rows.loc[rows["entrained"] == 1, "value"], f" ({name})" if name else ""
            where = f"from {locked.min():g} to {locked.max():g} Hz" if len(locked) else "at none of these frequencies"
            yield (
                f"All cilia keep step with the flow {where}{series}. The target locking finds the edges of that range."
            )


def _point(row: Mapping[str, Any]) -> str:
    return f"At {row['key']} {row['value']:g}" + (f" ({row['series']})" if "series" in row else "")


def imposed_scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    said = {
        "transport_per_beat_um": "the transport is {} µm in a beat just above the cilia",
        "clearance_per_beat_um": "{} µm over the whole surface",
        "speed_um_per_s": "the body swims at {} µm/s",
        "power_pw": "and the power is {} pW",
    }
    for row in table.to_dict("records"):
        parts = [
            text.format(rounded(row[name], row[f"{name}_spread"]))
            for name, text in said.items()
            if pd.notna(row.get(name))
        ]
        yield f"{_point(row)}, {', '.join(parts)}."
    if "transport_per_beat_um" in table:
        yield "The fluid is one Newtonian liquid, with no layer of mucus on it."
