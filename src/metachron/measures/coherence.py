"""Coherence against distance."""

from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, integer_grid
from metachron.geometry.layout import MappedPlacement

_BANDS = 24
_PAIRS = 10**6  # about so many are sampled

MAX_FLOOR = 0.3  # a higher chance floor, from under nine records, hides the fall to 1/e
# Fewer records can still show that the coherence stays near 1, if they hold so many changes of a phase difference.
_FULL_COHERENCE, _MIN_CHANGES = 0.95, 4

# The values of `coherence_falls`.
WITHIN, BEYOND, BELOW_SPACING, UNKNOWN = "within the tissue", "beyond the tissue", "below the spacing", "unknown"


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


def sampled_pairs(tissue: MappedPlacement) -> tuple[Array, Array]:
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


def coherence(tissue: MappedPlacement, signals: Array) -> pd.DataFrame:
    """|⟨exp i(φi − φj)⟩| over time, averaged over the pairs in each band of distance."""
    references, distances = sampled_pairs(tissue)
    signals = signals.astype(np.complex64)
    values = np.abs(signals[:, references].T @ signals.conj()) / len(signals)
    return by_distance(distances, values, tissue.nearest_um)


def chance_floor(records: int) -> float:
    """The mean coherence of unrelated phases, which is that of a random walk's end."""
    return 1.0 if records == 1 else float(np.sqrt(np.pi / 4 / records))


def coherence_length(bands: pd.DataFrame, level: float = 1 / np.e) -> float:
    """The distance at which the coherence first falls to the `level`.

    It is infinite if the coherence never falls so far, and NaN if it has done so in the first band already.
    """
    distances, values = bands["distance_um"].to_numpy(), bands["coherence"].to_numpy()
    below = np.flatnonzero(values < level)
    if not len(below):
        return np.inf
    if below[0] == 0:
        return np.nan
    around = [below[0], below[0] - 1]
    return float(np.interp(np.log(level), np.log(np.maximum(values[around], 1e-9)), distances[around]))


def _resolved_length(tissue: MappedPlacement, bands: pd.DataFrame, records: int) -> tuple[float, str]:
    floor = chance_floor(records)
    if floor >= MAX_FLOOR:
        is_full = bands["coherence"].min() > _FULL_COHERENCE and (records - 1) * (tissue.count - 1) >= _MIN_CHANGES
        return (np.inf, BEYOND) if is_full else (np.nan, UNKNOWN)
    bands = bands[bands["distance_um"] >= 0.999 * tissue.nearest_um]  # a few closer pairs do not speak for the tissue
    # Chance adds to a true coherence c in quadrature, so that c² + (1 − c²) floor² is measured.
    length = coherence_length(bands, np.sqrt(np.exp(-2) + (1 - np.exp(-2)) * floor**2))
    if np.isnan(length):
        return np.nan, BELOW_SPACING
    independent_pairs = np.clip(bands["pairs"].iloc[0] / 2, 1, tissue.count - 1)
    chance_scatter = np.sqrt((1 / records - floor**2) / independent_pairs)
    if bands["coherence"].iloc[0] < floor + 3 * chance_scatter:
        return np.nan, UNKNOWN
    return length, WITHIN if np.isfinite(length) else BEYOND


def coherence_summary(tissue: MappedPlacement, bands: pd.DataFrame, records: int) -> dict[str, Any]:
    """The coherence length if so many `records` and the spacing resolve it, and where the coherence falls to 1/e."""
    length, falls = _resolved_length(tissue, bands, records)
    return {"coherence_length_um": length, "coherence_falls": falls}
