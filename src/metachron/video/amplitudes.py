"""The complex amplitude of every single pixel at its patch's frequency, in some windows of time.

No pixels are averaged here, so no wave can be aliased. A brightness cos(ωt − k·x) has the amplitude exp(−i k·x).
"""

import math
from collections import deque
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.video.flaws.steadying import Steadied

_WINDOW_CYCLES = 8
_MAX_RECORDS, _MAX_FRAMES, _MAX_VALUES = 9, 1000, 5e6
_MIN_FULL_WINDOWS = 3  # a shorter recording gets windows half as long, so that it still has several
_MIN_ELONGATION = 2.5  # from which a region is divided along its length only
_MIN_MODULATION, _MIN_SYNCHRONY = 0.2, 0.9  # of the activity, where cilia beat in phase


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """`brightness` is (records, rows, columns), and `picture` the mean of their frames.

    The activity is the square of a pixel's change. `activity` (records, 3, rows, columns) has its mean, and its
    amplitudes at the frequency and at twice that. `changes` (frames, patches) is its sum over each patch from one
    frame to the next, at the `frames`.
    """

    brightness: Array
    activity: Array
    picture: Array
    changes: Array
    frames: Array


def window_length(count: int, frames_a_cycle: float, cycles: float) -> int:
    """Near the Nyquist rate it is longer, to tell the beat from its alias."""
    return min(count, math.ceil(max(cycles * frames_a_cycle, 2 / max(1 - 2 / frames_a_cycle, 1e-9))))


def take_amplitudes(steadied: Steadied, patch: Array, cycles_a_frame: Array, pace: Array) -> Amplitudes:
    """`patch` numbers each pixel's patch from 1, and `cycles_a_frame` has one value for each. `pace` is the factor on
    those in each frame."""
    count, period = steadied.video.count, 1 / cycles_a_frame[0]
    lag = max(1, round(period / 12))  # of the changes, so that those of a slow beat stand out from the noise
    cycles = _WINDOW_CYCLES if count > _MIN_FULL_WINDOWS * _WINDOW_CYCLES * period else _WINDOW_CYCLES / 2
    length = window_length(count - lag, 1 / cycles_a_frame.min(), cycles)
    most = min(_MAX_RECORDS, max(3, _MAX_FRAMES // length), max(2, int(_MAX_VALUES // patch.size)))
    records = min(most, count // (length + lag))
    starts = np.linspace(0, count - length - lag, records).astype(int) if records > 1 else [(count - length - lag) // 2]
    numbers = np.add.outer(starts, np.arange(length + lag))
    nearest = patch[tuple(ndimage.distance_transform_edt(patch == 0, return_distances=False, return_indices=True))] - 1
    window = np.hanning(length + 2)[1:-1] / np.hanning(length + 2).sum()

    brightness = np.zeros((records, *patch.shape), np.complex64)
    activity = np.zeros((records, 3, *patch.shape), np.complex64)
    picture, changes, frames = np.zeros(patch.shape, np.float32), [], steadied.frames(numbers.ravel())
    for record, own in enumerate(numbers[:, lag:]):
        turns = np.cumsum(pace[own]) - pace[own].sum() / 2
        phasors = np.exp(-2j * np.pi * np.multiply.outer(np.outer(turns, cycles_a_frame), [1, 2]))
        # Less their weighted mean, so that a constant gives no amplitude.
        weights = (2 * window[:, None, None] * (phasors - np.tensordot(window, phasors, 1))).astype(np.complex64)
        earlier = deque(islice(frames, lag), lag)
        for slot, frame in enumerate(islice(frames, length)):
            first, second = (row[0] if len(row) == 1 else row[nearest] for row in weights[slot].T)
            change = (frame - earlier[0]) ** 2
            brightness[record] += first * frame
            for total, weight in zip(activity[record], (np.float32(window[slot]), first, second), strict=True):
                total += weight * change
            picture += frame
            changes.append(np.bincount(patch.ravel(), ((frame - earlier[-1]) ** 2).ravel())[1:])
            earlier.append(frame)
    return Amplitudes(brightness, activity, picture / len(changes), np.array(changes), numbers[:, lag:].ravel())


def beats_in_phase(activity: Array, region: Array) -> bool:
    """Whether all parts of a region are busiest at the same moment.

    The brightness cannot show that: in phase, it rises on one side of each cilium as it falls on the other.
    """
    rows, columns = np.nonzero(region)
    places = np.column_stack([rows, columns]) - [rows.mean(), columns.mean()]
    across, along = (places @ np.linalg.eigh(places.T @ places)[1]).T
    sides = (8, 1) if along.std() > _MIN_ELONGATION * across.std() else (4, 3)
    parts = sum(
        factor * (np.argsort(np.argsort(values)) * side // len(values))
        for values, side, factor in zip((along, across), sides, (1, sides[0]), strict=True)
    )
    sums = np.stack(
        [activity[..., rows[parts == part], columns[parts == part]].sum(axis=-1) for part in np.unique(parts)]
    )
    whole, each = np.abs(sums.sum(axis=0)).sum(axis=0), np.abs(sums).sum(axis=(0, 1))
    depths, orders = whole[1:] / max(whole[0], 1e-30), whole[1:] / np.maximum(each[1:], 1e-30)
    return bool(depths.max() > _MIN_MODULATION and orders[depths.argmax()] > _MIN_SYNCHRONY)
