"""The beat of a video: where it is, at which frequency, in which patches, and without what only looks like one."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.video.amplitudes import Amplitudes, take_amplitudes
from metachron.video.beating import FEWEST_CYCLES, Beating, find_beating
from metachron.video.flaws.artefacts import is_codec, is_vibration
from metachron.video.flaws.flicker import is_mains
from metachron.video.flaws.steadying import Steadied, survey
from metachron.video.frames import averaged, binned, enlarged
from metachron.video.lines import folded
from metachron.video.patches import find_patches
from metachron.video.reading import Video
from metachron.video.selection import Selection
from metachron.video.spectra import Spectra, segments_in, take_spectra
from metachron.video.tracking import frequency_course, frequency_range

_MOST_ATTEMPTS = 4  # to find a beat under impostors
_WELL_RESOLVED = 10  # cycles in a segment. With fewer, a longer segment is taken if the recording has one.


@dataclass(frozen=True, eq=False)
class Search:
    """What `measure_video` was asked for, as far as the beat needs it."""

    band_hz: list[float] | None
    block_um: float
    drift: str
    selection: Selection
    is_rounded: bool


@dataclass(frozen=True, eq=False)
class Rhythm:
    """`frequency_hz` is the map of the binned pixels, and `blocks` numbers the patches on the blocks, from 1.

    `patch` does that on the video's own pixels. `patch_hz` is each patch's frequency, and `course` the first one's
    against time. `artefacts` says, for each cause, the frequency of what was found to be no beat.
    `kept_flaw` is a flaw that was taken for the beat after all, its frequency, and the beat's without it.
    """

    steadied: Steadied
    spectra: Spectra
    beating: Beating
    frequency_hz: Array
    blocks: Array
    patch: Array
    patch_hz: Array
    course: pd.DataFrame
    amplitudes: Amplitudes | None
    artefacts: dict[str, float]
    kept_flaw: tuple[str, float, float] | None = None


def _block_frequencies(frequency_hz: Array, spectra: Spectra) -> Array:
    """The median of each block in which at least half of the pixels beat."""
    (rows, columns), side = spectra.series.shape, spectra.block
    blocks = frequency_hz[: rows * side, : columns * side].reshape(rows, side, columns, side)
    with warnings.catch_warnings(action="ignore"):  # of blocks without any
        medians = np.nanmedian(blocks, axis=(1, 3))
    return np.where(np.isfinite(blocks).mean(axis=(1, 3)) >= 0.5, medians, np.nan)


def _in_patches(steadied: Steadied, spectra: Spectra, beating: Beating, hertz: Array, search: Search) -> Rhythm:
    """`hertz` is the map of the frequencies in the first segment."""
    video, of_blocks = steadied.video, _block_frequencies(hertz, spectra)
    blocks = find_patches(of_blocks, spectra.bin_hz, connected=search.selection.line is None)
    patch = enlarged(blocks, spectra.block * spectra.binning, video.shape) * search.selection.pixels
    patch_hz = np.array([np.median(of_blocks[blocks == number]) for number in range(1, blocks.max() + 1)])
    course, amplitudes, pace = pd.DataFrame(columns=["time_s", "course_hz"]), None, np.ones(video.count)
    if patch.any():
        course = frequency_course(spectra, blocks == 1, patch_hz[0], video.fps)
        if frequency_range(course):
            known = course.dropna()
            pace = np.interp(np.arange(video.count) / video.fps, known["time_s"], known["course_hz"]) / patch_hz[0]
        amplitudes = take_amplitudes(steadied, patch, patch_hz / video.fps, pace)
    usual = float(np.median(pace) if np.ptp(pace) else np.median(spectra.stretches))
    return Rhythm(steadied, spectra, beating, hertz * usual, blocks, patch, patch_hz * usual, course, amplitudes, {})


def _artefacts(rhythm: Rhythm) -> dict[str, list[float]]:
    """The frequencies of the patches that are no beat, by cause. Patches of one frequency are judged together."""
    found: dict[str, list[float]] = {}
    amplitudes, video, left = rhythm.amplitudes, rhythm.steadied.video, np.ones(len(rhythm.patch_hz), dtype=bool)
    while amplitudes is not None and left.any():
        hertz = float(rhythm.patch_hz[left][0])
        alike = left & (np.abs(rhythm.patch_hz - hertz) < rhythm.spectra.bin_hz / 2)
        changes = amplitudes.changes[:, np.flatnonzero(alike[: amplitudes.changes.shape[1]])].sum(axis=1)
        pixels = np.append(False, alike)[rhythm.patch]
        if pixels.any() and is_codec(changes, amplitudes.frames, video.key_frames, video.fps / hertz):
            found.setdefault("key frames", []).append(hertz)
        elif pixels.any() and is_vibration(amplitudes.brightness, pixels, amplitudes.picture):
            found.setdefault("vibration", []).append(hertz)
        left &= ~alike
    return found


def _in_steadied(steadied: Steadied, search: Search, segments: int) -> Rhythm:
    video = steadied.video
    spectra = take_spectra(steadied, segments, search.block_um, search.is_rounded)
    for picture in spectra.power:
        picture[:] = ndimage.uniform_filter(picture, 3).clip(0) + 1e-3 * spectra.least_power
    usable = binned(steadied.usable() & search.selection.pixels, spectra.binning) > 0.99
    hertz, artefacts = np.arange(len(spectra.power)) * spectra.bin_hz, dict[str, float]()
    low, high = search.band_hz or (0, np.inf)
    in_band = (hertz >= low) & (hertz <= high)
    first = None
    for attempt in range(_MOST_ATTEMPTS + 1):
        beating = find_beating(spectra, in_band & (attempt < _MOST_ATTEMPTS), usable)
        rhythm = _in_patches(steadied, spectra, beating, beating.bins * spectra.bin_hz, search)
        if artefacts and not rhythm.blocks.any():  # only specks of them are left
            beating = replace(beating, bins=np.full(usable.shape, np.nan))
            rhythm = replace(rhythm, beating=beating, frequency_hz=beating.bins)
        found, first = _artefacts(rhythm), first or rhythm
        if not found:
            break
        is_false = np.isin(rhythm.patch_hz, np.concatenate(list(found.values())))
        for cause, frequencies in found.items():  # a true beat may lie under them, so the search is repeated
            artefacts.setdefault(cause, min(frequencies))
            multiples = np.arange(1, 2 + video.fps / 2 // min(frequencies) if cause == "key frames" else 3)
            lines = folded(np.outer(multiples, frequencies).ravel(), video.fps)
            if cause == "vibration" and not is_false[0]:  # the largest patch is a true beat, and keeps its frequency
                lines = lines[np.abs(lines - rhythm.patch_hz[0]) > 2 * spectra.bin_hz]
                usable &= binned(np.append(False, is_false)[rhythm.patch], spectra.binning) == 0
            in_band &= np.abs(hertz[:, None] - lines).min(axis=1, initial=np.inf) > 1.1 * spectra.bin_hz
    if first and "vibration" in artefacts and rhythm.blocks.any():
        # Cilia in phase move like a shaken picture. Only a beat leaves its higher harmonics behind, though.
        shake_hz, rest_hz = artefacts["vibration"], float(rhythm.patch_hz[0])
        harmonics = folded(np.arange(2, 5) * shake_hz, video.fps)
        if (
            abs(first.patch_hz[0] - shake_hz) < spectra.bin_hz
            and np.abs(harmonics - rest_hz).min() < spectra.bin_hz / 2
        ):
            return replace(first, kept_flaw=("vibration", shake_hz, rest_hz))
    return replace(rhythm, artefacts=artefacts)


def _at_this_rate(video: Video, search: Search, segments: int) -> Rhythm:
    """Cilia that beat together can pass for flicker, and a wave for vibration. What is left of their beat then lies at
    its harmonics. If so, the search is repeated with that flaw left in."""
    steadied = survey(video, search.drift)
    rhythm = _in_steadied(steadied, search, segments)
    if np.isfinite(rhythm.frequency_hz).mean() < 0.15:
        return rhythm
    found_hz, bin_hz = float(np.nanmedian(rhythm.frequency_hz)), rhythm.spectra.bin_hz
    for flaw, (hertz, size) in {"flicker": steadied.flicker(), "vibration": steadied.vibration()}.items():
        multiples = np.arange(1, 5) * hertz
        keeps_step = size > 0 and np.any(
            np.abs(folded(multiples, video.fps) - found_hz) < 0.3 * bin_hz + 0.015 * multiples
        )
        is_wanted = not search.band_hz or search.band_hz[0] <= hertz <= search.band_hz[1]
        if not (keeps_step and is_wanted) or (flaw == "flicker" and is_mains(hertz, video.fps, 0.3 * bin_hz + 0.1)):
            continue
        unmoved = replace(steadied, shake=0 * steadied.shake, drift=0 * steadied.drift)
        again = _in_steadied(survey(video, search.drift, hertz) if flaw == "flicker" else unmoved, search, segments)
        if again.blocks.any() and abs(again.patch_hz[0] - hertz) < bin_hz:
            rhythm.spectra.close()
            is_in_doubt = abs(found_hz - hertz) > 2 * bin_hz or flaw == "vibration"
            return replace(again, kept_flaw=(flaw, hertz, found_hz) if is_in_doubt else None)
        again.spectra.close()
    return rhythm


def find_rhythm(video: Video, search: Search) -> tuple[Rhythm, float]:
    """The beat, and the lowest frequency that was searched. The caller closes its `spectra`.

    A slow beat needs long segments. So that they fit into memory, frames are then averaged.
    """
    found = last = _at_this_rate(video, search, segments_in(video))
    together = 1
    while last.spectra.segments > 1:
        bins = last.beating.bins[np.isfinite(last.beating.bins)]
        lowest_hz = np.median(bins) * last.spectra.bin_hz if len(bins) else search.band_hz[0] if search.band_hz else 0
        if lowest_hz >= _WELL_RESOLVED * last.spectra.bin_hz:
            break
        factor = 2 if len(bins) or last.spectra.segments < 4 else 4
        together *= factor
        last = _at_this_rate(averaged(video, together), search, max(1, last.spectra.segments // factor))
        if np.isfinite(last.beating.bins).any():
            found.spectra.close()
            found = last
        else:
            last.spectra.close()
    return found, FEWEST_CYCLES * last.spectra.bin_hz
