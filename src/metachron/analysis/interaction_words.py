"""The tables of the target `coupling`, in words. `interactions` defines the pull and the shift."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.report import offset_in_words, wave_in_words

NEAR_DEG = 10  # within which a lag is called in phase or antiphase
WEAK = 0.05  # of the largest restoring rate, below which a pair hardly matters to the wave
CLEAR_GAIN = 0.25  # in the median order, by which a removal counts as ordering the carpet or as spoiling that
CLEAR_FALL = 0.7  # the factor by which one pair's removal must lower the ratio of shift to pull, for it to be blamed


def pair_in_words(row: Any) -> str:
    return offset_in_words([row[f"d{axis}_um"] for axis in "xyz" if f"d{axis}_um" in row])


def _listed(rows: pd.DataFrame, joint: str = " and ") -> str:
    names = [pair_in_words(row) for _, row in rows.iterrows()]
    return joint.join(filter(None, [", ".join(names[:-1]), names[-1]])) + " µm"


def _lag(lag_rad: float) -> str:
    degrees = round(math.degrees(lag_rad))
    if abs(degrees) in (0, 180):
        return "antiphase" if degrees else "to beat in phase"
    near = ", nearly in phase" if abs(degrees) <= NEAR_DEG else ", nearly antiphase" * (abs(degrees) >= 180 - NEAR_DEG)
    return f"that the neighbour {'leads' if degrees > 0 else 'lags'} by {abs(degrees)}°{near}"


def _preference(row: Any) -> str:
    text = f"Alone, a cilium and its neighbour at {pair_in_words(row).lstrip('±')} µm "
    if not row["stable_lags"]:
        return text + "prefer no lag, to first order in the coupling."
    lag, relaxing = _lag(row["preferred_lag_rad"]), f"{row['lock_cycles']:.0f} beats"
    if row["stable_lags"] == 1:
        return f"{text}prefer {lag}, and relax to that in {relaxing}."
    return (
        f"{text}have {row['stable_lags']:.0f} stable lags. From {row['preferred_share']:.0%} of random starts they "
        f"prefer {lag}, to which they relax in {relaxing}; and next {_lag(row['other_lag_rad'])}."
    )


def _roles(neighbours: pd.DataFrame) -> str:
    rates = neighbours["restoring_per_cycle"]
    ranked, least = neighbours.loc[rates.abs().sort_values(ascending=False).index], WEAK * rates.abs().max()
    rates = ranked["restoring_per_cycle"]
    parts = [
        f"It is stabilised by the pairs at {_listed(ranked[rates >= least])}, the strongest first."
        if (rates >= least).any()
        else "No pair stabilises it.",
        f"It is frustrated by those at {_listed(ranked[rates <= -least])}, which push their lag away from the wave's."
        if (rates <= -least).any()
        else "No listed pair frustrates it much.",
    ]
    if (weak := rates.abs() < least).any():
        parts.append(f"Those at {_listed(ranked[weak])} hardly pull at its lags.")
    exponent = ranked["averaged_exponent"].iloc[0]
    if exponent < 0 and abs((listed := ranked["exponent_share"].sum() / exponent) - 1) > WEAK:
        parts.append(
            f"The listed pairs give {listed:.0%} of the decay of its slowest disturbance, and the others the rest."
        )
    if exponent >= 0:
        parts.append("To first order in the coupling the wave is not stable, so these roles do not explain it in full.")
    return " ".join(parts)


def stirring(neighbours: pd.DataFrame) -> float:
    """The rms shift over the rms pull, of all these pairs together."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.linalg.norm(neighbours["shift"]) / np.linalg.norm(neighbours["pull"]))


def blamed_pair(neighbours: pd.DataFrame) -> int | None:
    """The pair that stirs most for what it pulls, if one stands out. No simulation goes into this."""
    without = pd.Series([stirring(neighbours.drop(index=pair)) for pair in neighbours.index]).dropna()
    return int(without.argmin()) if len(without) and without.min() < CLEAR_FALL * stirring(neighbours) else None


def _outcome(row: Any) -> str:
    reached = f", and {row['fraction']:.0%} of the starts reach {wave_in_words(row)}" if row["fraction"] else ""
    return f"the median order is {row['median_order']:.2f}{reached or ', and no start reaches a wave'}"


def _blame(neighbours: pd.DataFrame, removals: pd.DataFrame) -> Iterator[str]:
    ratio, pair = stirring(neighbours), blamed_pair(neighbours)
    if 1 < ratio < math.inf:
        yield (
            f"The neighbours shift each other's frequency {ratio:.1f} times as much as they pull on their lag. From "
            "random phases, such shifts give each cilium another frequency, which works against order."
        )
    if pair is None:
        yield "No one pair stands out as the cause of the disorder."
        return
    text = (
        f"The pair at {pair_in_words(neighbours.loc[pair])} µm is the suspect: without it, the shifts would be "
        f"{stirring(neighbours.drop(index=pair)):.1f} times the pulls."
    )
    if pair not in removals.index:
        yield f"{text} That is not tested, since the carpet would fall apart without this pair."
        return
    gain = removals["median_order"][pair] - removals["median_order"][-1]
    verdict = "bears this out" if gain > CLEAR_GAIN else "does not bear this out"
    yield f"{text} Removing it {verdict}: {_outcome(removals.loc[pair])}."


def _removals(neighbours: pd.DataFrame, removals: pd.DataFrame, said: int | None) -> Iterator[str]:
    whole, others = removals.loc[-1], removals.drop(index=[-1, said], errors="ignore")
    if others.empty:
        return
    gains = others["median_order"] - whole["median_order"]
    is_other_wave = (others["fraction"] > 0) & (others[["n1", "n2"]] != whole[["n1", "n2"]]).any(axis=1)
    is_changed = (gains.abs() > CLEAR_GAIN) | is_other_wave
    for pair, row in others[is_changed].iterrows():
        yield f"Without the pair at {pair_in_words(neighbours.loc[pair])} µm, {_outcome(row)}."
    if not is_changed.all():
        yield f"Removing the pair at {_listed(neighbours.loc[others.index[~is_changed]], ' or ')} changes little."


def coupling_in_words(neighbours: pd.DataFrame, removals: pd.DataFrame, basins: pd.DataFrame) -> Iterator[str]:
    removals = removals.set_index("pair")
    yield "What follows of the pairs is true to first order in the coupling."
    yield from (_preference(row) for _, row in neighbours.iterrows())
    if len(basins):
        yield f"The dominant wave sets a lag for each pair. {_roles(neighbours)}"
    whole = removals.loc[-1]
    if len(removals) == 1:
        yield "No pair was removed as a test, since the carpet would fall apart without any one of them."
    else:
        yield (
            f"As a test, {len(removals) - 1} of these pairs were removed in turn from the averaged model, for the same "
            f"{int(whole['trajectories'])} starts of {int(whole['cilia'])} cilia. With all pairs, {_outcome(whole)}."
        )
    is_disordered = whole["median_order"] < 1 - CLEAR_GAIN
    if is_disordered:
        yield from _blame(neighbours, removals)
    yield from _removals(neighbours, removals, blamed_pair(neighbours) if is_disordered else None)
