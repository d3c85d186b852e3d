"""Quenched disorder of the intrinsic frequencies, by the paper's protocol."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads each of its parts on first use

from metachron.analysis.basins import random_start
from metachron.analysis.settle import COHERENT_ORDER, OF_DEFECTS, settle, sorted_by_trajectory
from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.carpet.carpet import Carpet

SPREAD_TOLERANCE = 0.01
_RESAMPLES = 2000
PILOTS = 2  # starts of a set that must agree for its others to be skipped


def frequency_set(count: int, spread: float, seed: int, number: int) -> tuple[Array, int]:
    """Normal frequencies in ω0 whose own standard deviation is within 1 % of `spread`, and the draws that took."""
    random, draws = generator(seed, "frequencies", round(spread * 1e12), number), 0
    while True:
        deviates, draws = random.standard_normal(count), draws + 1
        if abs(deviates.std() - 1) <= SPREAD_TOLERANCE:
            return 1 + spread * deviates, draws


def representative_starts(basin_ends: pd.DataFrame, count: int) -> Array:
    """A stratified sample of `count` random starts: without disorder, they reach each wave in the same shares as all
    starts did.
    """
    fate = basin_ends["wave"].where(basin_ends["converged"], -1)
    # Sainte-Laguë apportionment: a wave's n-th start has priority (its size)/(n − ½).
    priority = fate.groupby(fate).transform("size") / (fate.groupby(fate).cumcount() + 0.5)
    return np.sort(basin_ends["trajectory"].to_numpy()[np.argsort(-priority.to_numpy(), kind="stable")[:count]])


def settle_disordered(
    carpet: Carpet,
    seed: int,
    spreads: Sequence[float],
    sets: int,
    starts: Array,
    numbers: Sequence[int],
    max_cycles: int,
    shortcut: bool = False,
) -> pd.DataFrame:
    """Trajectories are numbered through spreads, then frequency sets, then starts.

    The starts of one frequency set mostly end alike. With the `shortcut`, only a few of them are simulated at first,
    different ones for each set. The others are simulated only if those few end differently, and a start that was not
    simulated gets no row.
    """
    cases = pd.MultiIndex.from_product([spreads, range(sets), starts], names=["spread", "set", "start"])
    draws = {}

    def start(number: int) -> tuple[Array, Array]:
        spread, which, first = cases[number]
        frequencies, draws[number] = frequency_set(carpet.lattice.count, spread, seed, which)
        return random_start(carpet, seed, first), frequencies

    def follow(chosen: Sequence[int]) -> pd.DataFrame:
        ends = settle(carpet, chosen, start, max_cycles, stop_when_locked=True)
        ends = ends.drop(columns=["converged", "stopped_early", *OF_DEFECTS]).join(
            cases.to_frame(index=False), on="trajectory"
        )
        ordered = ends["order"] > COHERENT_ORDER
        fates = {"synchronized": ordered & ends["locked"], "partial": ordered & ~ends["locked"]}
        return ends.assign(draws=ends["trajectory"].map(draws), **fates)

    if not shortcut:
        return follow(numbers)
    group, place = np.divmod(numbers, len(starts))
    is_pilot = (place - PILOTS * group) % len(starts) < PILOTS
    pilots = follow(np.array(numbers)[is_pilot].tolist())
    disagree = (
        pilots.groupby(pilots["trajectory"] // len(starts))[["synchronized", "partial"]].nunique().max(axis=1) > 1
    )
    others = np.array(numbers)[~is_pilot & disagree[group].to_numpy()].tolist()
    return sorted_by_trajectory([pilots, follow(others)]) if others else pilots


def _weights(ends: pd.DataFrame) -> pd.Series:
    """Each trajectory's share of its spread. Every set counts alike, however many of its starts were followed."""
    return 1 / (
        ends.groupby(["spread", "set"])["set"].transform("size") * ends.groupby("spread")["set"].transform("nunique")
    )


def by_spread(ends: pd.DataFrame) -> pd.DataFrame:
    shares = ends.groupby(["spread", "set"])[["synchronized", "partial"]].mean().groupby("spread").mean()
    return pd.concat([ends.groupby("spread").size().rename("trajectories"), shares], axis=1).reset_index()


def by_wave(ends: pd.DataFrame) -> pd.DataFrame:
    """The fraction of each spread's trajectories that synchronized to each wave."""
    groups = ends.assign(weight=_weights(ends))[ends["synchronized"]].groupby(["spread", "wave", "n1", "n2"])
    return groups["weight"].agg(count="size", fraction="sum").reset_index()


def _crossing(spreads: Array, fractions: Array) -> float:
    """Where an isotonic regression of the fractions passes ½; ∓∞ if that is before or after all spreads."""
    falling = scipy.optimize.isotonic_regression(fractions, increasing=False).x
    after = int(np.sum(falling >= 0.5))
    if after in (0, len(spreads)):
        return np.inf if after else -np.inf
    return float(np.interp(0.5, falling[[after, after - 1]], spreads[[after, after - 1]]))


def summarise_disorder(ends: pd.DataFrame, seed: int) -> dict[str, Any]:
    """The threshold with its 95 % bootstrap interval, and the share of rejected frequency sets.

    Whole sets are resampled, since the starts of one set mostly share their fate. If all sets agree, resampling
    tells nothing, and the interval is the two spreads around the threshold. A value outside the sampled spreads is
    None.
    """
    shares = ends.pivot_table("synchronized", "spread", "set", aggfunc="mean").astype(float)
    spreads, values = shares.index.to_numpy(), shares.to_numpy()
    picks = generator(seed, "bootstrap").integers(values.shape[1], size=(_RESAMPLES, *values.shape))
    resampled = [_crossing(spreads, curve) for curve in np.take_along_axis(values[None], picks, 2).mean(axis=2)]
    low, high = np.quantile(resampled, [0.025, 0.975], method="nearest")
    if low == high and np.isfinite(low):
        low, high = spreads[spreads < low].max(initial=-np.inf), spreads[spreads > high].min(initial=np.inf)
    found = {"threshold": _crossing(spreads, values.mean(axis=1)), "low": low, "high": high}
    draws = ends.groupby(["spread", "set"])["draws"].first()
    rejected = 1 - len(draws) / draws.sum()
    return {name: float(value) if np.isfinite(value) else None for name, value in found.items()} | {
        "rejected": rejected,
        "rejected_error": (rejected * (1 - rejected) / draws.sum()) ** 0.5,
        "sets": values.shape[1],
        "starts": ends["start"].nunique(),
    }
