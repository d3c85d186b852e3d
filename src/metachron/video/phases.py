"""The phases of a video's blocks over time, and their coherence."""

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.geometry.tissue import Tissue
from metachron.measures.coherence import by_distance, chance_floor, coherence, sampled_pairs
from metachron.video.amplitudes import window_length
from metachron.video.spectra import Series

_WINDOW_CYCLES = 4
_MAX_RECORDS = 64
# Welch's method as Ringers et al. (2023) use it: Hamming windows of 100 frames, of which 80 overlap.
_WELCH_FRAMES, _WELCH_WINDOWS = 100, 200


def windows(count: int, frames_a_cycle: float) -> tuple[Array, int]:
    """The first frames of the windows in which phases are taken, and their length.

    They lie unevenly, so that no difference in frequency can keep step with them.
    """
    length = window_length(count, frames_a_cycle, _WINDOW_CYCLES)
    records = min(_MAX_RECORDS, count // length)
    room = count - records * length
    return length * np.arange(records) + np.sort(generator(0, "camera").integers(0, room + 1, records)), length


def block_phases(series: Series, blocks: Array, cycles_a_frame: Array, starts: Array, length: int) -> Array:
    """(records, blocks): the phase φ of a brightness cos φ in the middle of each window, at each block's frequency."""
    offsets = np.arange(length) - (length - 1) / 2
    weights = np.hanning(length + 2)[1:-1, None] * np.exp(-2j * np.pi * offsets[:, None] * cycles_a_frame)
    phases = []
    for start in starts:
        brightness = series.read(int(start), length)[:, blocks]
        phases.append(np.angle(np.sum(weights * (brightness - brightness.mean(axis=0)), axis=0)))
    return np.array(phases)


def _welch(series: Series, blocks: Array, cycles_a_frame: Array, references: Array) -> tuple[Array, float]:
    """The magnitude-squared coherence (references, blocks) at each reference's frequency, and what noise gives."""
    length = min(_WELCH_FRAMES, series.count)
    starts = np.arange(0, series.count - length + 1, length // 5)[:_WELCH_WINDOWS]
    bins, bin_of = np.unique(np.rint(cycles_a_frame[references] * length), return_inverse=True)
    window = np.hamming(length)
    waves = (window * np.exp(-2j * np.pi * bins[:, None] * np.arange(length) / length)).astype(np.complex64)
    amplitudes = np.empty((len(bins), len(starts), len(blocks)), dtype=np.complex64)
    for number, start in enumerate(starts):
        brightness = series.read(int(start), length)[:, blocks]
        amplitudes[:, number] = waves @ (brightness - brightness.mean(axis=0))
    amplitudes /= np.linalg.norm(amplitudes, axis=1, keepdims=True) + 1e-30
    squared = np.empty((len(references), len(blocks)))
    for number, own in enumerate(amplitudes):
        squared[bin_of == number] = np.abs(own[:, references[bin_of == number]].conj().T @ own) ** 2
    overlaps = np.append(np.correlate(window, window, "full")[length - 1 :] / (window @ window), 0)
    return squared, float(np.mean(overlaps[np.abs(starts[:, None] - starts).clip(0, length)] ** 2))


def coherence_table(series: Series, cycles_a_frame: Array, side_um: float) -> pd.DataFrame:
    """Our modulus and Welch's squared coherence against distance, each with the floor that unrelated phases give.

    `cycles_a_frame` is the map of the blocks' frequencies, NaN where they do not beat.
    """
    beats = np.isfinite(cycles_a_frame)
    blocks, rates, (rows, columns) = np.flatnonzero(beats), cycles_a_frame[beats], np.nonzero(beats)
    places = Tissue(side_um * np.column_stack([columns, -rows]))
    phases = block_phases(series, blocks, rates, *windows(series.count, 1 / np.median(rates)))
    table = coherence(places, np.exp(1j * phases))
    references, distances = sampled_pairs(places)
    squared, floor = _welch(series, blocks, rates, references)
    return table.assign(
        coherence_floor=chance_floor(len(phases)),
        squared_coherence=by_distance(distances, squared, places.nearest_um)["coherence"],
        squared_coherence_floor=floor,
    )
