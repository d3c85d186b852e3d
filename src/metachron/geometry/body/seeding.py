"""Where a number of cilia stand on a shape: evenly, in bands or rings, or in rows along the meridians."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.body.meridian import Meridian
from metachron.geometry.body.shape import Shape
from metachron.geometry.body.spreading import spread

Band = tuple[float, float]  # the polar angles of its two edges, the front one first
_ROUNDS = 30


@lru_cache(maxsize=8)
def meridian_of(shape: Shape) -> Meridian:
    return Meridian(shape)


def _whole_shares(count: int, weights: Array) -> Array:
    return np.diff(np.round(count * np.append(0, np.cumsum(weights)) / weights.sum())).astype(int)


def _in_rows(meridian: Meridian, count: int, bands: tuple[Band, ...], rows: int) -> Array:
    if count % rows:
        raise InputError(f"body.rows: {count} cilia do not fill {rows} equal rows. Make cilia a multiple of rows.")
    counts = _whole_shares(count // rows, np.array([rear - front + 1e-9 for front, rear in bands]))
    along = [front + (rear - front) * (np.arange(n) + 0.5) / n for (front, rear), n in zip(bands, counts, strict=True)]
    return np.stack([meridian.ring(angle, rows) for angle in np.concatenate(along)], axis=1).reshape(-1, 3)


def _in_bands(meridian: Meridian, count: int, bands: tuple[Band, ...], seed: int) -> Array:
    """All have one spacing. A band with no room for two rows is one even ring."""
    widths = meridian.radius_um * np.array([rear - front for front, rear in bands])
    around = 2 * np.pi * np.array([meridian.circle_radii_um(np.linspace(*band, 64)).mean() for band in bands]) + 1e-9
    spacing = around.sum() / count
    for _ in range(30):
        spacing = (np.sum(around * np.maximum(widths, spacing)) / count) ** 0.5
    counts, found = _whole_shares(count, around * np.maximum(widths, spacing)), []
    for (front, rear), width, own in zip(bands, widths, counts, strict=True):

        def within(places: Array, front: float = front, rear: float = rear) -> Array:
            angles = meridian.polar_angles(places)
            return 1.0 * ((angles >= front) & (angles <= rear + 1e-9))

        if own and width <= spacing:
            found.append(meridian.ring((front + rear) / 2, own))
        elif own:
            found.append(spread(meridian.shape, own, within, _ROUNDS, seed).points)
    points = np.vstack(found)
    return points[np.argsort(meridian.polar_angles(points).round(6), kind="stable")]


@lru_cache(maxsize=8)
def seeded(shape: Shape, count: int, bands: tuple[Band, ...], rows: int | None, seed: int = 0) -> Array:
    """The bases (count, 3). Evenly spread ones run from the front to the rear, and rows follow each other."""
    if any(later[0] < earlier[1] for earlier, later in pairwise(bands)):
        raise InputError("body.latitudes_deg: two of the bands overlap. Join them into one.")
    meridian = meridian_of(shape)
    return _in_rows(meridian, count, bands, rows) if rows else _in_bands(meridian, count, bands, seed)
