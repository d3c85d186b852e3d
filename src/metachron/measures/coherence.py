"""Coherence against distance."""

from functools import reduce

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, integer_grid
from metachron.geometry.layout import Placement

_BANDS = 24
_PAIRS = 10**6  # about so many are sampled


def _nearest_image(steps: Array, periods: Array) -> Array:
    """The least length of each step (..., 2) among its periodic images.

    In a skewed box rounding may miss it, but with the two shortest periods (Lagrange's reduction) by one at most.
    """
    short, long = sorted(periods, key=lambda period: period @ period)
    while multiple := round(long @ short / (short @ short) * (1 - 1e-9)):
        short, long = sorted([short, long - multiple * short], key=lambda period: period @ period)
    periods = np.array([short, long])
    steps = steps - np.round(steps @ np.linalg.inv(periods)) @ periods
    shifts = integer_grid(range(-1, 2), range(-1, 2)) @ periods
    return np.asarray(reduce(np.minimum, (np.linalg.norm(steps - shift, axis=-1) for shift in shifts)))


def sampled_pairs(tissue: Placement) -> tuple[Array, Array]:
    """The cilia from which distances are taken, and their distances (references, N) to all."""
    most = int(np.clip(_PAIRS // tissue.count, 40, 400))
    references = np.arange(0, tissue.count, 1 + tissue.count // most)
    steps = tissue.positions[references, None] - tissue.positions
    if tissue.periods_um is not None:
        return references, _nearest_image(steps, tissue.periods_um)
    return references, np.linalg.norm(steps, axis=-1)


def by_distance(distances: Array, values: Array, nearest_um: float) -> pd.DataFrame:
    """The mean of the pairs' `values` in bands that widen with distance, which resolves both a cell and a tissue."""
    apart = distances > 0
    pairs = pd.DataFrame({"distance_um": distances[apart], "coherence": values[apart].astype(float)})
    edges = np.geomspace(0.999 * nearest_um, 1.001 * max(distances.max(), nearest_um), _BANDS)
    bands = pairs.groupby(np.digitize(pairs["distance_um"], edges))
    return bands.mean().assign(pairs=bands.size()).reset_index(drop=True)


def coherence(tissue: Placement, signals: Array) -> pd.DataFrame:
    """|⟨exp i(φi − φj)⟩| over time, averaged over the pairs in each band of distance."""
    references, distances = sampled_pairs(tissue)
    signals = signals.astype(np.complex64)
    values = np.abs(signals[:, references].T @ signals.conj()) / len(signals)
    return by_distance(distances, values, tissue.nearest_um)


def coherence_length(bands: pd.DataFrame) -> float:
    """The distance at which the coherence first falls to 1/e; infinite if it does not within the tissue."""
    distances, values = np.append(0, bands["distance_um"]), np.append(1, bands["coherence"])
    below = np.flatnonzero(values < 1 / np.e)
    if not len(below):
        return np.inf
    around = [below[0], below[0] - 1]
    return float(np.interp(-1, np.log(np.maximum(values[around], 1e-9)), distances[around]))
