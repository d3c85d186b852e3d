"""Friction on the phase grid, and the Fourier tables fitted to it."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, rms
from metachron.base.fourier import on_grid, phase_grid, projector, series
from metachron.errors import InputError
from metachron.files.stored import read_arrays, write_arrays
from metachron.friction.table import MAX_ORDER, FrictionTable

THRESHOLD = 0.25  # of the strongest rms γ. Every offset that is stronger than this is kept.
FLOOR = 0.02  # of the strongest. Not even a nearest neighbour is kept below this, or hundreds would have to be.
_FOLLOWS = 0.2  # the largest relative miss of Γii that an automatic order accepts


@dataclass(frozen=True)
class Samples:
    """Solved values; b runs over the phases of the resting cilia, d over `offsets_um`.

    own[b, φ], own_flux[b, axis, φ], pairs[d, b, mover, φi, φj] (mover 0: Γji, mover 1: Γij) and
    pair_flux[d, b, mover, axis, φi, φj]. `used` marks the offsets of the carpet; the others were solved to be compared.
    `rank` is the coupling's, and `rank_error` its estimated error relative to the largest Γij.
    """

    offsets_um: Array
    used: Array
    own: Array
    own_flux: Array
    pairs: Array
    pair_flux: Array
    rank: Array
    rank_error: float

    def write(self, path: Path) -> None:
        write_arrays(path, **vars(self))

    @classmethod
    def read(cls, path: Path) -> "Samples":
        return cls(**read_arrays(path))


def strength(own: Array, pair: Array) -> float:
    """rms γ of one offset's samples, over both its directions."""
    own, pair = own.mean(axis=0), pair.mean(axis=(0, 1))
    return rms([pair / own[:, None], pair / own])


def weakest_kept(strengths: Array, nearest: int) -> float:
    """The one strength above which the automatic choice keeps every offset, so that none is dropped for a weaker one.

    It is low enough to keep the `nearest` neighbours, which come first among the `strengths`.
    """
    strongest = strengths.max()
    return float(np.clip(strengths[:nearest].min(), FLOOR * strongest, THRESHOLD * strongest))


def choose_order(own: Array, wanted: int | str = "auto") -> int:
    """The Fourier order for samples of Γii: if auto, the first from the paper's 4 on that follows every sample.

    A planar beat all but stops at the end of each stroke, and a low order would turn its small Γii negative.
    """
    highest = min(MAX_ORDER, (len(own) - 1) // 2)
    for order in range(min(4, highest), highest + 1) if isinstance(wanted, str) else [wanted]:
        fit = projector(len(own), order) @ own
        miss = np.abs(series(fit, phase_grid(len(own))) / own - 1).max()
        positive = series(fit, phase_grid(256)).min() > 0
        if positive and miss < _FOLLOWS:
            return order
    problem = f"At Fourier order {order} the self-friction misses a sample by {miss:.0%}"
    remedy = "Raise friction.phases, with friction.order: auto."
    if not positive:
        raise InputError(f"{problem} and turns negative. {remedy}")
    warnings.warn(f"{problem}. {remedy}", stacklevel=2)
    return order


def fit_table(samples: Samples, order: int | str = "auto", paper_beat: bool = False) -> FrictionTable:
    """The least-squares table of all sampled offsets, which averages over the background."""
    order = choose_order(samples.own.mean(axis=0), order)
    project = projector(samples.own.shape[-1], order)
    flux = project @ samples.pair_flux.mean(axis=1) @ project.T
    # What a mover pumps on average over the other's phase is already in its own flux.
    flux[:, 0, :, :, order] = flux[:, 1, :, order, :] = 0
    pairs = project @ samples.pairs.mean(axis=(1, 2)) @ project.T
    own, own_flux = samples.own.mean(axis=0) @ project.T, samples.own_flux.mean(axis=0) @ project.T
    return FrictionTable(own, samples.offsets_um, pairs, own_flux, flux, paper_beat)


def residuals(samples: Samples, table: FrictionTable) -> pd.DataFrame:
    """Relative rms errors for Γii (offset 0, 0) and each offset.

    `residual` is from the fit to all samples, `truncation` to their mean over the background, and `asymmetry` is the
    largest |Γij − Γji| over the largest |Γij|.
    """
    grid = phase_grid(samples.own.shape[-1])
    solved = [samples.own[:, None], *samples.pairs]
    fitted = [series(table.own, grid), *on_grid(table.pairs, grid)]
    offsets, in_use = [(0, 0), *samples.offsets_um], [True, *samples.used]
    rows = [
        (*offset, used, rms(values - fit) / rms(values), rms(values.mean(axis=0) - fit) / rms(values),
         np.abs(values[:, 0] - values[:, -1]).max() / np.abs(values).max())
        for offset, used, values, fit in zip(offsets, in_use, solved, fitted, strict=True)
    ]  # fmt: skip
    return pd.DataFrame(rows, columns=["dx_um", "dy_um", "used", "residual", "truncation", "asymmetry"])
