"""The tables of a tissue run in words."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.words import (
    LEFT_THE_RANGE,
    Numbers,
    beat_caveats,
    effect_in_words,
    has_left_the_range,
    numbers_of_starts,
    swimming_speed,
)
from metachron.analysis.tissue.starts import is_same_wave
from metachron.analysis.tissue.statements import variant_name
from metachron.analysis.tissue.tables import has_usual_wave
from metachron.base.arrays import Array
from metachron.base.display import capitalised
from metachron.geometry.layout import Placement
from metachron.measures.coherence import BELOW_SPACING, UNKNOWN
from metachron.measures.waves import measure_waves
from metachron.measures.words import CAVEATS, travelling_wave_in_words, wave_numbers_in_words, with_error

NO_MUCUS = "The fluid is one Newtonian liquid, with no layer of mucus on it."
NO_DIAGNOSIS = "This is how a model answers to these changes. It does not describe a patient, and is no diagnosis."
LARGE_BEND = 0.5  # rad
_NOTABLE_OVERLAP = 0.05  # the share of the time from which a scan mentions it
_WITHOUT_A_WAVE = {"unsteady": "no steady wave", "stalled": "the cilia stall"}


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


def coherence_in_words(lengths: Array, falls: Iterable[str] = ()) -> str:
    """From each start's coherence length, and where its coherence `falls` if that gives no length."""
    finite, falls = lengths[np.isfinite(lengths)], list(falls)
    counts = {
        "longer than the tissue": int(np.isinf(lengths).sum()),
        "below the spacing of the cilia": falls.count(BELOW_SPACING),
        "not known from this run": falls.count(UNKNOWN),
    }
    if len(finite):
        length = with_error(finite.mean(), finite.std(ddof=1) if len(finite) > 1 else np.nan, " µm")
        counts = {length: len(finite)} | counts
    (first, count), *others = [(text, count) for text, count in counts.items() if count]
    if not others:
        return first
    return ", and ".join(
        [f"{first} in {count} start{'s' if count > 1 else ''}", *(f"{text} in {n}" for text, n in others)]
    )


def _wave(row: Mapping[str, Any], length_error: float = np.nan, direction_error: float = np.nan) -> str:
    if row["kind"] == "none":
        return _WITHOUT_A_WAVE.get(row.get("state", ""), "no wave")
    if row["kind"] == "in-phase":
        return "beating in phase" if row["order"] > 0.5 else "in phase between neighbours only"
    return travelling_wave_in_words(row, length_error, direction_error)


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


def _in_brief(row: Mapping[str, Any], wave: str) -> str:
    """A check, or a point of a scan."""
    numbers = Numbers.of_row(row)
    if has_left_the_range(numbers):
        return "the cilia left the range in which the model holds, so no conclusion is drawn"
    if numbers["stalled"].value == 1:
        return "the cilia stall"
    return f"{wave}; the order is {row['order']:.2f}, and the frequency {numbers.stated('frequency_hz')} Hz"


def _check(row: Mapping[str, Any]) -> str:
    name = variant_name(row)
    return f"{capitalised(name)}: {_in_brief(row, _wave(row))}."


def _order_and_coherence(table: pd.DataFrame, starts: pd.DataFrame) -> Iterator[str]:
    def stated(name: str) -> str:
        return with_error(table.loc[name, "mean"], table.loc[name, "spread"], "", 2)

    within = f" Within a cell it is {stated('within_cell_order')}." if starts["between"].iloc[0] == "cells" else ""
    yield (
        f"On a scale from 0 for disorder to 1 for a perfect wave, the order is {stated('order')} over all cilia, "
        f"and {stated('local_order')} among neighbours.{within}"
    )
    yield (
        "The coherence length, over which cilia keep their phase differences, is "
        f"{coherence_in_words(starts['coherence_length_um'].to_numpy(), starts['coherence_falls'])}."
    )


def _large_bends(numbers: Numbers) -> Iterator[str]:
    if numbers["bend"].value > LARGE_BEND:
        yield (
            f"The cilia bend far from their traced beat: a mode's rms amplitude is {numbers.stated('bend')} rad. A few "
            "modes describe such shapes only roughly, so compare a run with a higher mechanics.modes."
        )


def _encounters(numbers: Numbers) -> Iterator[str]:
    def percent(name: str) -> str:
        value, error = (round(100 * part) for part in numbers[name])
        return f"{value} ± {error}" if value and error else f"under {error}" if error else str(value)

    yield f"A cilium overlaps another {percent('overlap')}% of the time."
    if "contact" in numbers:
        yield (
            f"It is in contact {percent('contact')}% of the time, and passes through another "
            f"{numbers.stated('crossings')} times a cycle."
        )


def tissue_in_words(
    table: pd.DataFrame, starts: pd.DataFrame, checks: pd.DataFrame, smoothing: Mapping[str, Any] | None
) -> Iterator[str]:
    """From tissue.csv, starts.csv, checks.csv and, if the smoothing was halved, smoothing.json."""
    numbers, table = numbers_of_starts(table, starts), table.set_index("measure")
    if has_left_the_range(numbers):
        yield f"{(starts['out_of_range'] > 0).sum()} of {len(starts)} starts left the model's range. {LEFT_THE_RANGE}"
        return
    if (starts["state"] != "stalled").any():
        yield from _main_wave(table, starts)
        yield from _order_and_coherence(table, starts)
    over = f" and over the {len(starts)} starts" if len(starts) > 1 else ""
    errors = ", each with its standard error" if np.isfinite(numbers["frequency_hz"].error) else ""
    yield f"What follows are means over the second half of the run{over}{errors}."
    if 0 < has_usual_wave(starts).sum() < len(starts):
        yield "The starts do not all reach one wave, so these means mix unlike states. tissue/starts.csv has each one."
    if numbers["stalled"].value < 1:
        yield f"The frequency is {numbers.stated('frequency_hz')} Hz."
    yield from beat_caveats(numbers)
    if "entrained" in numbers:
        yield f"{numbers['entrained'].value:.0%} of the cilia keep step with the oscillating flow."
    yield from effect_in_words(numbers)
    yield from _encounters(numbers)
    yield from _large_bends(numbers)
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


def _effects(numbers: Numbers) -> Iterator[str]:
    """The main ones of a point of a scan, as clauses."""
    if "transport_um_per_s" in numbers:
        in_a_beat = f", or {numbers.stated('transport_per_beat_um')} µm in a beat" * (
            "transport_per_beat_um" in numbers
        )
        yield f"the transport is {numbers.vector('transport_um_per_s', 'µm/s', 'transport_deg')}{in_a_beat}"
    if "pumped_clearance_um_per_s" in numbers:
        pumped = numbers.vector("pumped_clearance_um_per_s", "µm/s", "pumped_clearance_deg")
        yield f"apart from the outside flow and their drag in it, the cilia pump {pumped}"
    elif "clearance_per_beat_um" in numbers:
        yield f"over the whole surface it is {numbers.stated('clearance_per_beat_um')} µm in a beat"
    if "force_pn" in numbers:
        yield f"the force on the fluid is {numbers.stated('force_pn')} pN"
    if "thrust_pn" in numbers:
        yield f"the held body has a forward thrust of {numbers.stated('thrust_pn')} pN"
    if "swimming_efficiency" in numbers:
        yield f"the body {swimming_speed(numbers)}"
    if "tracer_rate_um3_per_s" in numbers:
        flow, tracers = numbers.stated("flow_rate_um3_per_s"), numbers.stated("tracer_rate_um3_per_s")
        yield f"{flow} µm³/s flow into the mouth, and tracers reach it at {tracers} µm³/s"
    if numbers["helix_radius_um"].is_resolved:
        yield (
            f"its path curves with a radius of {numbers.stated('helix_radius_um')} µm, so its headway is "
            f"{numbers.stated('progress_um_per_s')} µm/s"
        )


def _about_a_point(numbers: Numbers) -> Iterator[str]:
    """What a point of a scan does to the fluid, and every caveat that its own summary would have."""
    if has_left_the_range(numbers):
        return
    if effects := "; ".join(_effects(numbers)):
        yield f"{capitalised(effects)}."
    if numbers["stalled"].value != 1:
        yield from beat_caveats(numbers)
    if numbers["overlap"].value > _NOTABLE_OVERLAP or numbers["crossings"].value > 0:
        yield from _encounters(numbers)
    yield from _large_bends(numbers)


def point_in_words(row: Mapping[Any, Any]) -> str:
    """Of a scan or a comparison. The wave is given with its spread, or else with its error."""
    wave = _wave(row, *(row.get(f"{name}_spread", row[f"{name}_error"]) for name in ("wavelength_um", "direction_deg")))
    share = f", in {row['waves']} of {row['trajectories']} starts" if row["waves"] else ""
    if isinstance(row.get("other_waves"), str) and row["other_waves"]:
        share += f" (also {row['other_waves']})"
    return " ".join([f"{_in_brief(row, wave + share)}.", *_about_a_point(Numbers.of_row(row))])


def imposed_point_in_words(row: Mapping[Any, Any]) -> str:
    numbers = Numbers.of_row(row)
    return "; ".join([*_effects(numbers), f"the power is {numbers.stated('power_pw')} pW"]) + "."


def is_about_defects(scan: pd.DataFrame) -> bool:
    """Whether a scan of transport varies what a disease would, so that it might be taken for a diagnosis."""
    keys = [scan[column].iloc[0] for column in ("key", "second_key") if column in scan]
    return "transport_um_per_s" in scan and any(key.endswith(("immotile_share", "amplitude")) for key in keys)


def scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    yield from (f"{_point(row)}: {point_in_words(row)}" for row in table.to_dict("records"))
    if "entrained" in table and table["key"].iloc[0] == "flow.frequency_hz":
        for name, rows in table.groupby("series", sort=False) if "series" in table else [("", table)]:
            locked, series = rows.loc[rows["entrained"] == 1, "value"], f" ({name})" if name else ""
            where = f"from {locked.min():g} to {locked.max():g} Hz" if len(locked) else "at none of these frequencies"
            where = f"only at {locked.min():g} Hz" if len(locked) == 1 else where
            yield (
                f"All cilia keep step with the flow {where}{series}. The target locking finds the edges of that range."
            )


def _point(row: Mapping[str, Any]) -> str:
    return f"At {row['key']} {row['value']:g}" + (f" ({row['series']})" if "series" in row else "")


def imposed_scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    yield from (f"{_point(row)}, {imposed_point_in_words(row)}" for row in table.to_dict("records"))
    if "transport_per_beat_um" in table:
        yield NO_MUCUS
