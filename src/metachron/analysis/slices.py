"""A two-dimensional slice through the basins: the starts φj = −m·xj with m off the reciprocal lattice."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from metachron.analysis.settle import OF_DEFECTS, settle
from metachron.base.arrays import Array, integer_grid
from metachron.carpet.carpet import Carpet
from metachron.geometry.zone import outline

INSET_HALF_WIDTH = 2.5  # in spacings of the allowed wave vectors


def slice_starts(carpet: Carpet, waves: pd.DataFrame | None, points: int, inset_points: int) -> pd.DataFrame:
    """A grid of m over the box around the zone, then a finer one for the inset. A chain gets as many along a line.

    The inset surrounds the wave that relaxes fastest, where the basins of many stable waves meet. With no stable wave
    it surrounds m = 0.
    """
    lattice, corners = carpet.regular, outline(carpet.regular)
    centre = np.zeros(2)
    if waves is not None and waves["stable"].any():
        centre = carpet.zone.k[waves["tau"].argmin(), :2]
    reach = INSET_HALF_WIDTH * 2 * np.pi / lattice.length_um
    grids = []
    for inset, count in enumerate((points, inset_points)):
        if lattice.dimension == 1:
            along = np.linspace(-1, 1, count**2)[:, None] * corners[1]
            m = centre + along * reach / np.linalg.norm(corners[1]) if inset else along
        else:
            box = integer_grid(*[np.linspace(-1, 1, count)] * 2)
            m = centre + reach * box if inset else box * corners.max(axis=0)
        grids.append(pd.DataFrame({"mx_per_um": m[:, 0], "my_per_um": m[:, 1], "inset": bool(inset)}))
    return pd.concat(grids, ignore_index=True)


def off_lattice_start(carpet: Carpet, m: Array) -> Array:
    return -carpet.regular.positions[:, :2] @ m


def _first_alike(carpet: Carpet, m: Array) -> Array:
    """For each start, the first with the same phases: their m differ by a vector of the reciprocal lattice."""
    turns = np.round(m @ carpet.regular.vectors[:, :2].T / (2 * np.pi) * 1e9).astype(np.int64) % 10**9
    _, first, which = np.unique(turns, axis=0, return_index=True, return_inverse=True)
    return first[which.ravel()]


def settle_slice(
    carpet: Carpet,
    waves: pd.DataFrame | None,
    starts: pd.DataFrame,
    numbers: Sequence[int],
    max_cycles: int,
    shortcut: bool = False,
) -> pd.DataFrame:
    """With the `shortcut`, trajectories stop when their fate is certain, and equal starts are followed once.

    All of them then get their rows from the job that holds the first.
    """
    m = starts[["mx_per_um", "my_per_um"]].to_numpy()
    followed = pd.Series(_first_alike(carpet, m) if shortcut else range(len(m)))
    followed = followed[followed.isin(numbers)]
    ends = settle(
        carpet,
        list(followed.unique()),
        lambda number: (off_lattice_start(carpet, m[number]), 1.0),
        max_cycles,
        stable=None if waves is None else waves["stable"].to_numpy(),
        shortcut_from=0 if shortcut else np.inf,
    )
    ends = (
        ends.drop(columns=OF_DEFECTS)
        .set_index("trajectory")
        .loc[followed]
        .set_axis(followed.index.rename("trajectory"))
        .reset_index()
    )
    return ends.join(starts, on="trajectory")
