"""What beating cilia do to the fluid, in words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from metachron.measures.words import rounded


def _swimming(mean: Mapping[str, Any], spread: Mapping[str, Any]) -> Iterator[str]:
    speed, spin = mean["speed_um_per_s"], mean["spin_rad_per_s"]
    way, sense = "forwards" if speed >= 0 else "backwards", "anticlockwise" if spin >= 0 else "clockwise"
    yield (
        f"The body swims {way} at {rounded(abs(speed), spread.get('speed_um_per_s'))} µm/s, and spins at "
        f"{rounded(abs(spin), spread.get('spin_rad_per_s'))} rad/s, {sense} as seen from the front. Its swimming "
        f"efficiency is {mean['swimming_efficiency']:.2g}."
    )
    radius, pitch = (rounded(mean[name], spread.get(name)) for name in ("helix_radius_um", "helix_pitch_um"))
    if mean["handedness"] in ("left", "right"):
        yield f"Its path is a {mean['handedness']}-handed helix with a radius of {radius} µm and a pitch of {pitch} µm."
    elif mean["handedness"] == "mixed":
        yield "The starts do not agree on the handedness of its path."
    elif math.isinf(mean["helix_pitch_um"]):
        yield "It does not turn measurably, so its path is straight."
    else:
        yield f"It makes no measurable headway, and goes round a circle with a radius of {radius} µm."


def beating_in_words(mean: Mapping[str, Any], spread: Mapping[str, Any] | None = None) -> Iterator[str]:
    """From the summary of a `Beating`, or from the mean and the spread of several."""
    spreads = spread or {}

    def stated(name: str) -> str:
        return rounded(mean[name], spreads.get(name))

    if "transport_um_per_s" in mean:
        yield (
            f"The transport speed just above the cilia is {stated('transport_um_per_s')} µm/s, or "
            f"{stated('transport_per_beat_um')} µm in a beat, towards {mean['transport_deg']:z.0f}° from +x."
        )
    if "clearance_um_per_s" in mean:
        yield (
            f"Averaged over the whole surface, the cilia move the fluid above them at {stated('clearance_um_per_s')} "
            "µm/s."
        )
    if "force_pn" in mean:
        yield f"The cilia push the fluid with a mean force of {stated('force_pn')} pN."
    if "thrust_pn" in mean:
        yield (
            f"The body is held against a forward thrust of {stated('thrust_pn')} pN and a torque of "
            f"{stated('torque_pn_um')} pN·µm about its axis."
        )
    if "swimming_efficiency" in mean:
        yield from _swimming(mean, spreads)
    pumping = f", at a pumping efficiency of {mean['pumping_efficiency']:.2g}" if "pumping_efficiency" in mean else ""
    yield f"The cilia give {stated('power_pw')} pW to the fluid, or {stated('power_per_cilium_pw')} pW each{pumping}."


def starts_in_words(table: pd.DataFrame, starts: pd.DataFrame) -> Iterator[str]:
    """From a table of each measure's mean and spread, and that of the starts behind it."""
    mean, spread = (dict(zip(table["measure"], table[column], strict=True)) for column in ("mean", "spread"))
    if "handedness" in starts:
        mean["handedness"] = starts["handedness"].iloc[0] if starts["handedness"].nunique() == 1 else "mixed"
    return beating_in_words(mean, spread)


def fields_in_words(profile: pd.DataFrame) -> str:
    """From fields/profile.csv."""
    flow, drift = (profile.filter(regex=f"^{name}_").pow(2).sum(axis=1) ** 0.5 for name in ("flow", "drift"))
    fastest, furthest = flow.idxmax(), (drift - flow).abs().idxmax()
    is_level = flow.iloc[-1] > 0.95 * flow[fastest]
    where = profile["height_um"][(flow > 0.95 * flow[fastest]).idxmax() if is_level else fastest]
    return (
        f"The mean flow along the surface reaches {rounded(flow[fastest])} µm/s, {'from' if is_level else 'at'} about "
        f"{where:.3g} µm above it. Tracers depart most from the mean flow at {profile['height_um'][furthest]:.3g} µm, "
        f"where they drift at {rounded(drift[furthest])} µm/s and the mean flow is {rounded(flow[furthest])} µm/s."
    )


def wave_map_in_words(table: pd.DataFrame) -> Iterator[str]:
    """From pumping/imposed.csv."""
    waves, formed = table[~table["forms"]], table[table["forms"]]

    def named(row: Any) -> str:
        return "beating in phase" if row["kind"] == "in-phase" else f"{row['kind']}, {row['wavelength_um']:.3g} µm long"

    fastest, best = (waves.loc[waves[name].idxmax()] for name in ("transport_um_per_s", "pumping_efficiency"))
    yield (
        f"The {len(waves)} imposed waves transport at {rounded(waves['transport_um_per_s'].min())} to "
        f"{rounded(fastest['transport_um_per_s'])} µm/s. The fastest is {named(fastest)}, and the most efficient is "
        f"{named(best)}."
    )
    if formed.empty:
        yield "No plane wave with one direction formed by itself, so none is marked."
    for row in formed.to_dict("records"):
        yield (
            f"Imposed, the wave that forms by itself ({named(row)}) has "
            f"{row['transport_um_per_s'] / fastest['transport_um_per_s']:.0%} of the highest transport and "
            f"{row['pumping_efficiency'] / best['pumping_efficiency']:.0%} of the highest efficiency."
        )


AMPLITUDE_UNITS = {"shear_per_s": "1/s", "speed_um_per_s": "µm/s", "none": ""}


def locking_in_words(table: pd.DataFrame) -> Iterator[str]:
    """From locking/locking.csv."""
    yield f"Left to themselves, the cilia beat at {table['frequency_hz'].iloc[0]:.4g} Hz."
    for row in table.to_dict("records"):
        flow = f"an oscillating flow of the amplitude {row['amplitude']:g} {AMPLITUDE_UNITS[row['key']]}"
        partner = "each other" if row["key"] == "none" else flow
        if row["half_width_hz"]:
            yield f"They lock to {partner} for detunings from {row['lowest_hz']:+.3g} to {row['highest_hz']:+.3g} Hz."
        else:
            yield f"No range was found in which they all lock to {partner}."
