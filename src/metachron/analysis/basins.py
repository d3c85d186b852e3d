"""The share of uniformly random starts that ends in each wave."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.naming import describe
from metachron.analysis.settle import settle
from metachron.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.seeds import generator


def random_start(carpet: Carpet, seed: int, number: int) -> Array:
    return generator(seed, "starts", number).uniform(0, 2 * np.pi, carpet.lattice.count)


def settle_random(carpet: Carpet, seed: int, numbers: Sequence[int], max_cycles: int, **options: Any) -> pd.DataFrame:
    return settle(carpet, numbers, lambda number: (random_start(carpet, seed, number), 1.0), max_cycles, **options)


def count_basins(carpet: Carpet, ends: pd.DataFrame) -> pd.DataFrame:
    """Waves by falling share B of all n trajectories, with the Bernoulli error √(B(1 − B)/n)."""
    waves, counts = np.unique(ends.loc[ends["converged"], "wave"].to_numpy(dtype=int), return_counts=True)
    rank = np.argsort(-counts, kind="stable")
    waves, counts = waves[rank], counts[rank]
    share, columns = counts / len(ends), carpet.zone.columns(waves)
    labels = {name: columns.pop(name) for name in ("n1", "n2")}
    shares = {"count": counts, "fraction": share, "error": np.sqrt(share * (1 - share) / len(ends))}
    return pd.DataFrame(labels | shares | columns | describe(carpet.zone.k[waves]) | {"wave": waves})


def find_basins(carpet: Carpet, trajectories: int = 400, *, max_cycles: int = 4000, seed: int = 1) -> pd.DataFrame:
    """The waves that random starts converge to, the dominant one first, with the columns of basins.csv."""
    if trajectories < 1 or max_cycles < 1 or seed < 0:
        raise InputError("find_basins: trajectories and max_cycles must be positive, and seed not negative.")
    return count_basins(carpet, settle_random(carpet, seed, range(trajectories), max_cycles))


def leading_wave(basins: pd.DataFrame, waves: pd.DataFrame | None = None) -> int | None:
    """The dominant wave; failing that the one nearest to stability, if `waves` are given."""
    if len(basins):
        return int(basins["wave"].iloc[0])
    return None if waves is None else int(waves["max_exponent"].argmin())
