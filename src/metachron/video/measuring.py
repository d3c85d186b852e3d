"""`measure_video`: from frames to the beat and its waves."""

import math
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.geometry.tissue import CLOSEST_UM
from metachron.measures.coherence import BELOW_SPACING, MAX_FLOOR, UNKNOWN, coherence_length
from metachron.video import remarks
from metachron.video.bands import kymograph
from metachron.video.centrelines import Line
from metachron.video.frames import enlarged, evenly_spaced, find_copies, read_through, without_copies
from metachron.video.options import Band, Drift, Points, Readout, View
from metachron.video.patches import WAVE_KEYS, RegionWave
from metachron.video.phases import coherence_table
from metachron.video.reading import MIN_FRAMES, Video
from metachron.video.regions import BeatingRegion, find_regions, patch_table, region_maps
from metachron.video.results import COHERENCE_COLUMNS, MeasuredVideo
from metachron.video.rhythm import Rhythm, SearchOptions, find_rhythm
from metachron.video.selection import select
from metachron.video.tracking import frequency_range
from metachron.video.words import wave_in_words

_KYMOGRAPH_CYCLES, _KYMOGRAPH_FRAMES = 6, 600
_NAMED_REGIONS = 3  # beside the largest, in the summary's words
_NOTABLE_AREA = 0.1  # of all that beats. A wave on less of it does not describe the video.


def _coherence(rhythm: Rhythm) -> pd.DataFrame:
    """Phases can be compared only at one frequency, so each block takes its patch's."""
    spectra, video = rhythm.spectra, rhythm.steadied.video
    if not rhythm.blocks.any():
        return pd.DataFrame(columns=COHERENCE_COLUMNS)
    cycles_a_frame = np.append(np.nan, rhythm.patch_hz / video.fps)[rhythm.blocks]
    return coherence_table(spectra.series, cycles_a_frame, spectra.block * spectra.binning * video.um_per_pixel)


def _beat_summary(rhythm: Rhythm, frequency_hz: Array, chosen: Array) -> dict[str, Any]:
    beating, values = rhythm.beating, frequency_hz[np.isfinite(frequency_hz)]
    mask = np.isfinite(beating.bins)
    summary = {
        "beating_share": len(values) / int(chosen.sum()) if len(values) < chosen.sum() else 1.0,
        "peak_over_noise": float(np.median(beating.height[mask] if mask.any() else beating.height)),
        "peak_by_chance": beating.threshold,
        "harmonic_share": float(np.mean(beating.bins[mask] != beating.peaks[mask])) if mask.any() else 0.0,
    }
    names = [f"frequency{part}_hz" for part in ("", "_error", "_spread", "_low", "_high")]
    if not mask.any():
        return summary | dict.fromkeys(names, math.nan)
    low, median, high = np.quantile(values, [0.16, 0.5, 0.84]).tolist()
    # Pixels share their cilia, so the error is from the medians of eight parts. A peak is placed to a tenth of a bin.
    parts = [np.median(part) for part in np.array_split(values, 8)]
    error = math.hypot(float(np.std(parts, ddof=1)) / 8**0.5, 0.1 * rhythm.spectra.bin_hz)
    lowest = highest = median
    if extremes := frequency_range(rhythm.course):
        lowest, highest = (np.array(extremes) + median - rhythm.course["course_hz"].median()).tolist()
        error = math.hypot(error, float(rhythm.course["course_hz"].std()))
    return summary | dict(zip(names, [median, error, (high - low) / 2, lowest, highest], strict=True))


def _leading(regions: list[BeatingRegion]) -> tuple[BeatingRegion | None, float]:
    """The largest region with a wave, if such regions make up a tenth of the area; and their share of it."""
    areas = np.array([region.wave.region.sum() for region in regions])
    share = float(areas[[region.is_ordered for region in regions]].sum() / areas.sum()) if regions else 0.0
    if share >= _NOTABLE_AREA:
        return next(region for region in regions if region.is_ordered), share
    unsteady = [region for region in regions if region.wave.kind == "unsteady"]
    return next(iter(unsteady + [region for region in regions if not region.is_ordered]), None), share


def _coherence_summary(coherence: pd.DataFrame) -> dict[str, Any]:
    length, falls = math.nan, UNKNOWN
    if len(coherence) and coherence["coherence_floor"].iloc[0] < MAX_FLOOR:
        length = coherence_length(coherence)
        falls = BELOW_SPACING if math.isnan(length) else "within the field"
        if math.isinf(length):
            length, falls = math.nan, "beyond the field"
    return {"coherence_length_um": length, "coherence_falls": falls}


def _other_waves(patches: pd.DataFrame, leading: RegionWave) -> list[str]:
    """Of large regions whose wave is not the leading one."""
    others = patches[
        (patches["wave"] == "travelling") & (patches["area_um2"] > _NOTABLE_AREA * patches["area_um2"].sum())
    ]
    others = others[others["wavelength_um"] != leading.wavelength_um].head(_NAMED_REGIONS)
    return [
        f"Patch {row['patch']}, around the pixel ({row['x_px']:.0f}, {row['y_px']:.0f}), has {wave_in_words(row)} at "
        f"{row['frequency_hz']:.1f} Hz."
        for row in others.to_dict("records")
    ]


def _kymograph(rhythm: Rhythm, leading: BeatingRegion | None) -> dict[str, Array]:
    if leading is None or leading.wave.line is None:
        return {"line": np.empty((0, 2)), "kymograph": np.empty((0, 0))}
    video, line = rhythm.steadied.video, Line(leading.wave.line, leading.wave.geometry == "ring")
    count = min(_KYMOGRAPH_FRAMES, round(_KYMOGRAPH_CYCLES * video.fps / leading.hertz))
    return {"line": line.points[:, ::-1], "kymograph": kymograph(rhythm.steadied, line, count, 1 / video.um_per_pixel)}


def _results(video: Video, rhythm: Rhythm, search: SearchOptions, view: str, readout_ms: float | None) -> MeasuredVideo:
    spectra, sampled, mask = rhythm.spectra, rhythm.steadied.video, np.isfinite(rhythm.beating.bins)
    doubts: list[str] = []
    if mask.any():
        hertz = float(np.nanmedian(rhythm.frequency_hz))
        peak_hz = np.median(rhythm.beating.peaks[mask]) * spectra.bin_hz
        doubts += remarks.sampling_doubts(sampled, hertz, peak_hz, spectra.bin_hz)
    regions = find_regions(rhythm, search, view, readout_ms)
    leading, share = _leading(regions)
    maps, coherence = region_maps(rhythm, regions, search.block_um), _coherence(rhythm)
    patches, flaws = patch_table(regions, video.um_per_pixel), remarks.flaws_of(rhythm)
    beat = _beat_summary(rhythm, maps["frequency_hz"], search.selection.pixels)
    wave, hertz = (leading.wave, leading.hertz) if leading else (RegionWave(rhythm.patch), beat["frequency_hz"])
    if mask.any():
        doubts += remarks.motion_doubts(
            rhythm, wave, hertz, leading.doppler_hz if leading else 0, is_decided=search.drift != "auto"
        )
        doubts += remarks.kept_flaw_doubts(rhythm)
        doubts += remarks.subharmonic_doubts(rhythm, beat["frequency_hz"])
        doubts += remarks.wave_doubts(wave, hertz, video, knows_readout=readout_ms is not None)
    for doubt in doubts:
        video.account.warn(doubt)

    row = wave.row(hertz)
    summary = {"frames": video.count, "fps": video.fps, "um_per_pixel": video.um_per_pixel} | flaws | beat
    summary |= {
        name: row[name] for name in ("wave", *WAVE_KEYS, "order", "geometry", "wave_speed_um_per_s", "waves_around")
    }
    summary |= {"patches": len(patches), "wave_share": share, "sampled_fps": sampled.fps} | _coherence_summary(
        coherence
    )
    summary["remarks"] = [*wave.remarks, *_other_waves(patches, wave), *remarks.flaws_in_words(rhythm, flaws)]
    power = [picture[mask].mean() if mask.any() else picture.mean() for picture in spectra.power]
    bin_hz = spectra.bin_hz * np.median(spectra.stretches)
    return MeasuredVideo(
        summary=summary,
        picture=enlarged(spectra.mean, spectra.binning, video.shape),
        patches=patches,
        coherence=coherence,
        spectrum=pd.DataFrame({"spectrum_hz": np.arange(len(power)) * bin_hz, "power": power}),
        course=rhythm.course,
        **maps,
        **_kymograph(rhythm, leading),
    )


@checked
def measure_video(
    video: Video,
    *,
    band_hz: Band | None = None,
    block_um: Positive = 1.0,
    region: Points | str | Path | None = None,
    line: Points | str | Path | None = None,
    view: View = "auto",
    drift: Drift = "auto",
    readout_ms: Readout | None = None,
) -> MeasuredVideo:
    """Where the video beats, how fast, and in which waves, in bounded memory.

    The options are the config keys of the same names under `video`. Directions are anticlockwise from +x, as the
    picture is seen.
    """
    if not isinstance(video, Video):
        raise InputError("measure_video: give it what read_video or render_video returns.")
    if band_hz is not None and not band_hz[0] < min(band_hz[1], video.fps / 2):
        raise InputError(f"video.band_hz: give the lower end first, below half the frame rate ({video.fps / 2:g} Hz).")
    selection = select(video, region, line)
    with tempfile.TemporaryFile() as scratch:
        frames, changes = read_through(video, scratch)
        is_rounded = next(frames.frames()).dtype.kind in "iu"
        is_copy = find_copies(changes, is_rounded)
        if is_copy.any() and np.sum(~is_copy) >= MIN_FRAMES:
            frames = without_copies(frames, changes, is_copy)
        search = SearchOptions(band_hz, max(block_um, 2 * CLOSEST_UM), drift, selection, is_rounded)
        rhythm, lowest_hz = find_rhythm(evenly_spaced(frames), search)
        with closing(rhythm.spectra):
            found = _results(video, rhythm, search, view, readout_ms)
    found.summary["lowest_hz"] = lowest_hz
    return found
