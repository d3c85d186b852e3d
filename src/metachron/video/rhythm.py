"""The beat of a video: where it is, at which frequency, in which patches, and without what only looks like one.

`detect_beat` is the sequence of steps at one frame rate. `find_rhythm` repeats it at lower rates for a slow beat.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.video.amplitudes import Amplitudes, take_amplitudes
from metachron.video.beating import MIN_CYCLES, BeatMap, find_beating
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

_MAX_RETRIES = 4  # after masking the frequencies of artefacts
_MASKED_BINS = 1.1  # on either side of such a frequency, which is the core of its line
_MIN_BLOCK_SHARE = 0.5  # of a block's pixels that must beat
_WHOLLY_USABLE = 0.99  # the share of a binned pixel that counts as all of it, despite rounding
_MIN_FIELD_SHARE = 0.15  # cilia on less of the field cannot pass for a flaw of the whole picture
_IN_STEP_BINS, _IN_STEP_SHARE = 0.3, 0.015  # the tolerance of a beat at a flaw's harmonic, and its growth with that
_MAINS_TOLERANCE_HZ = 0.1  # by which the mains may be off
_FAST_AVERAGING = 4  # frames at once while no beat is seen, if there are as many segments
_WELL_RESOLVED = 10  # cycles in a segment. With fewer, a longer segment is taken if the recording has one.


@dataclass(frozen=True, eq=False)
class SearchOptions:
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
    beating: BeatMap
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
    return np.where(np.isfinite(blocks).mean(axis=(1, 3)) >= _MIN_BLOCK_SHARE, medians, np.nan)


def _in_patches(steadied: Steadied, spectra: Spectra, beating: BeatMap, search: SearchOptions) -> Rhythm:
    hertz = beating.bins * spectra.bin_hz  # in the first segment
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


def artefact_lines(cause: str, frequencies: list[float], fps: float) -> Array:
    """Where an artefact shows in the spectrum. Key frames give every harmonic, and a vibration the first two."""
    multiples = np.arange(1, 2 + fps / 2 // min(frequencies) if cause == "key frames" else 3)
    return folded(np.outer(multiples, frequencies).ravel(), fps)


def _masked(rhythm: Rhythm, found: dict[str, list[float]], in_band: Array, usable: Array) -> tuple[Array, Array]:
    """The bins and the pixels that are left to search without the artefacts that were `found`."""
    spectra, is_false = rhythm.spectra, np.isin(rhythm.patch_hz, np.concatenate(list(found.values())))
    for cause, frequencies in found.items():
        lines = artefact_lines(cause, frequencies, rhythm.steadied.video.fps)
        if cause == "vibration" and not is_false[0]:  # the largest patch is a true beat, and keeps its frequency
            lines = lines[np.abs(lines - rhythm.patch_hz[0]) > 2 * spectra.bin_hz]
            usable = usable & (binned(np.append(False, is_false)[rhythm.patch], spectra.binning) == 0)
        distances = np.abs(spectra.hertz[:, None] - lines).min(axis=1, initial=np.inf)
        in_band = in_band & (distances > _MASKED_BINS * spectra.bin_hz)
    return in_band, usable


def leaves_a_harmonic(shake_hz: float, rest_hz: float, fps: float, bin_hz: float) -> bool:
    """Cilia in phase move like a shaken picture. Only a beat leaves a higher harmonic behind when that is masked."""
    return bool(np.abs(folded(np.arange(2, 5) * shake_hz, fps) - rest_hz).min() < bin_hz / 2)


def detect_beat_in_stabilised_video(steadied: Steadied, search: SearchOptions, segments: int) -> Rhythm:
    """A true beat may lie under an artefact, so the search is repeated after masking the artefact's frequencies."""
    spectra = take_spectra(steadied, segments, search.block_um, search.is_rounded)
    spectra.smooth()
    usable = binned(steadied.usable() & search.selection.pixels, spectra.binning) > _WHOLLY_USABLE
    low, high = search.band_hz or (0, np.inf)
    in_band, artefacts = (spectra.hertz >= low) & (spectra.hertz <= high), dict[str, float]()
    first = rhythm = _in_patches(steadied, spectra, find_beating(spectra, in_band, usable), search)
    for retry in range(1, _MAX_RETRIES + 1):
        if not (found := _artefacts(rhythm)):
            break
        artefacts = {cause: min(frequencies) for cause, frequencies in found.items()} | artefacts
        in_band, usable = _masked(rhythm, found, in_band, usable)
        beating = find_beating(spectra, in_band & (retry < _MAX_RETRIES), usable)  # at last, nothing is searched
        rhythm = _in_patches(steadied, spectra, beating, search)

    if artefacts and not rhythm.blocks.any():  # only specks of them are left
        nowhere = np.full(usable.shape, np.nan)
        rhythm = replace(rhythm, beating=replace(rhythm.beating, bins=nowhere), frequency_hz=nowhere)
    elif (shake_hz := artefacts.get("vibration")) and abs(first.patch_hz[0] - shake_hz) < spectra.bin_hz:
        rest_hz = float(rhythm.patch_hz[0])
        if leaves_a_harmonic(shake_hz, rest_hz, steadied.video.fps, spectra.bin_hz):
            return replace(first, kept_flaw=("vibration", shake_hz, rest_hz))
    return replace(rhythm, artefacts=artefacts)


def flaws_in_step(
    flaws: dict[str, tuple[float, float]], found_hz: float, fps: float, bin_hz: float, band_hz: list[float] | None
) -> Iterator[tuple[str, float]]:
    """Those of the `flaws`, given by frequency and size, at one of whose first harmonics a beat was found."""
    for flaw, (hertz, size) in flaws.items():
        multiples = np.arange(1, 5) * hertz
        tolerances = _IN_STEP_BINS * bin_hz + _IN_STEP_SHARE * multiples
        keeps_step = size > 0 and np.any(np.abs(folded(multiples, fps) - found_hz) < tolerances)
        is_lamp = flaw == "flicker" and is_mains(hertz, fps, _IN_STEP_BINS * bin_hz + _MAINS_TOLERANCE_HZ)
        if keeps_step and not is_lamp and (not band_hz or band_hz[0] <= hertz <= band_hz[1]):
            yield flaw, hertz


def _with_mistaken_flaw_restored(rhythm: Rhythm, search: SearchOptions, segments: int) -> Rhythm:
    """Cilia that beat together can pass for flicker, and a wave for vibration. What is left of their beat then lies at
    its harmonics. If so, the search is repeated with that flaw left in."""
    if np.isfinite(rhythm.frequency_hz).mean() < _MIN_FIELD_SHARE:
        return rhythm
    steadied, video = rhythm.steadied, rhythm.steadied.video
    found_hz, bin_hz = float(np.nanmedian(rhythm.frequency_hz)), rhythm.spectra.bin_hz
    flaws = {"flicker": steadied.flicker(), "vibration": steadied.vibration()}
    for flaw, hertz in flaws_in_step(flaws, found_hz, video.fps, bin_hz, search.band_hz):
        unmoved = replace(steadied, shake=0 * steadied.shake, drift=0 * steadied.drift)
        with_flaw = survey(video, search.drift, hertz) if flaw == "flicker" else unmoved
        again = detect_beat_in_stabilised_video(with_flaw, search, segments)
        if again.blocks.any() and abs(again.patch_hz[0] - hertz) < bin_hz:
            rhythm.spectra.close()
            is_in_doubt = abs(found_hz - hertz) > 2 * bin_hz or flaw == "vibration"
            return replace(again, kept_flaw=(flaw, hertz, found_hz) if is_in_doubt else None)
        again.spectra.close()
    return rhythm


def detect_beat(video: Video, search: SearchOptions, segments: int) -> Rhythm:
    steadied = survey(video, search.drift)
    rhythm = detect_beat_in_stabilised_video(steadied, search, segments)
    return _with_mistaken_flaw_restored(rhythm, search, segments)


def frames_to_average(bins: Array, segments: int, lowest_bin: float) -> int:
    """For the next search, or 1 if none is needed. `bins` are the beating pixels', and `lowest_bin` the band's."""
    if segments == 1 or (np.median(bins) if len(bins) else lowest_bin) >= _WELL_RESOLVED:
        return 1
    return 2 if len(bins) or segments < _FAST_AVERAGING else _FAST_AVERAGING


def find_rhythm(video: Video, search: SearchOptions) -> tuple[Rhythm, float]:
    """The beat, and the lowest frequency that was searched. The caller closes its `spectra`.

    A slow beat needs long segments. So that they fit into memory, frames are then averaged.
    """
    found = last = detect_beat(video, search, segments_in(video))
    together, lowest_hz = 1, search.band_hz[0] if search.band_hz else 0
    while (factor := frames_to_average(last.beating.found, last.spectra.segments, lowest_hz / last.spectra.bin_hz)) > 1:
        together *= factor
        last = detect_beat(averaged(video, together), search, max(1, last.spectra.segments // factor))
        found, dropped = (last, found) if len(last.beating.found) else (found, last)
        dropped.spectra.close()
    return found, MIN_CYCLES * last.spectra.bin_hz
