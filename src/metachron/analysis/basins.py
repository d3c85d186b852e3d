"""The share of uniformly random starts that ends in each wave."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from metachron.analysis.settle import settle
from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.base.values import Count, Seed, checked, relative_frequencies
from metachron.carpet.carpet import Carpet
from metachron.measures.naming import NO_TIE, describe, either_kind

IN_FULL = 64  # the first starts never take the shortcut, and so can be put to the paper's step test


def random_start(carpet: Carpet, seed: int, number: int) -> Array:
    return generator(seed, "starts", number).uniform(0, 2 * np.pi, carpet.lattice.count)


def settle_random(
    carpet: Carpet, seed: int, numbers: Sequence[int], max_cycles: int, frequencies: Any = 1.0, **options: Any
) -> pd.DataFrame:
    return settle(carpet, numbers, lambda n: (random_start(carpet, seed, n), frequencies), max_cycles, **options)


def in_full(ends: pd.DataFrame) -> pd.DataFrame:
    """Starts that ran to their end. Which later ones stop early depends on their course, so they are no fair sample."""
    return ends if not ends["stopped_early"].any() else ends[ends["trajectory"] < IN_FULL]


def count_basins(carpet: Carpet, ends: pd.DataFrame) -> pd.DataFrame:
    """Waves by falling share B of all n trajectories, with the Bernoulli error √(B(1 − B)/n).

    `order` is the median of those that reached the wave, and `locked` the share of them that had locked by their end.
    """
    waves, counts = np.unique(ends.loc[ends["converged"], "wave"].to_numpy(dtype=int), return_counts=True)
    rank = np.argsort(-counts, kind="stable")
    waves, counts = waves[rank], counts[rank]
    share, columns = counts / len(ends), carpet.zone.columns(waves)
    labels = {name: columns.pop(name) for name in ("n1", "n2")}
    shares = {"count": counts, "fraction": share, "error": np.sqrt(share * (1 - share) / len(ends))}
    names = describe(carpet.sites.lattice, carpet.zone.k[waves])
    ties = {name: names.pop(name) for name in NO_TIE}
    reached = in_full(ends).query("converged").astype({"order": float, "locked": float}).groupby("wave")
    quality = {
        "order": reached["order"].median().reindex(waves).to_numpy(),
        "locked": reached["locked"].mean().reindex(waves).to_numpy(),
    }
    return pd.DataFrame(labels | shares | columns | names | {"wave": waves} | ties | quality)


@checked
def find_basins(
    carpet: Carpet, trajectories: Count = 400, *, max_cycles: Count = 4000, seed: Seed = 1, frequencies: ArrayLike = 1.0
) -> pd.DataFrame:
    """The waves that random starts converge to, the dominant one first, with the columns of basins.csv.

    `frequencies` are the cilia's own, in ω0, and multiply those of a `Tissue`. The wave vectors of a tissue are given
    in the frame in which its stroke points along +y.
    """
    intrinsic = relative_frequencies("find_basins: frequencies", frequencies, carpet.layout.count)
    return count_basins(carpet, settle_random(carpet, seed, range(trajectories), max_cycles, intrinsic))


def leading_wave(basins: pd.DataFrame, waves: pd.DataFrame | None = None) -> int | None:
    """The dominant wave; failing that the one nearest to stability, if `waves` are given."""
    if len(basins):
        return int(basins["wave"].iloc[0])
    return None if waves is None else int(waves["max_exponent"].argmin())


def _rivals(basins: pd.DataFrame) -> str:
    """The other kinds of wave whose count is within two standard errors of the dominant one's, so that chance may have
    put them second. A symmetric carpet favours a wave and its mirror image alike."""
    most = basins["count"].iloc[0]
    is_close = most - basins["count"] <= 2 * np.sqrt(most + basins["count"])
    return either_kind(set(basins.loc[is_close, "kind"]) - {basins["kind"].iloc[0]})


def dominant_row(basins: pd.DataFrame, trajectories: int, waves: pd.DataFrame | None) -> dict[str, Any]:
    """The dominant wave with its share and, given the `waves`, its relaxation time. The share is 0 if there is none."""
    row: dict[str, Any] = {"trajectories": trajectories, "fraction": 0.0, "error": 0.0}
    if len(basins):
        row |= basins.iloc[0].to_dict() | {"rivals": _rivals(basins)}
        if waves is not None:
            row["tau"] = waves["tau"][row["wave"]]
    return row
