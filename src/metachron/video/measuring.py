"""`measure_video`: from frames to the beat and its waves."""

import math
import tempfile
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.geometry.tissue import CLOSEST_UM
from metachron.measures.coherence import coherence_length
from metachron.video import remarks
from metachron.video.amplitudes import Amplitudes
from metachron.video.bands import band_wave, find_band, kymograph
from metachron.video.centrelines import Line
from metachron.video.frames import enlarged, evenly_spaced, find_copies, read_through, without_copies
from metachron.video.options import Band, Drift, Points, Readout, View
from metachron.video.patches import WAVE_KEYS, RegionWave
from metachron.video.phases import coherence_table
from metachron.video.plane_waves import plane_waves
from metachron.video.reading import FEWEST_FRAMES, Video
from metachron.video.results import COHERENCE_COLUMNS, PATCH_COLUMNS, MeasuredVideo
from metachron.video.rhythm import Rhythm, Search, find_rhythm
from metachron.video.selection import select
from metachron.video.tracking import frequency_range
from metachron.video.words import wave_in_words

_KYMOGRAPH_CYCLES, _KYMOGRAPH_FRAMES = 6, 600
_SMALLEST_IN_PHASE_UM = 17  # a smaller patch may be the sweep of one cilium, which is in phase with itself
_NAMED_REGIONS = 3  # beside the largest, in the summary's words


@dataclass(frozen=True)
class _Region:
    wave: RegionWave
    hertz: float

    @property
    def is_ordered(self) -> bool:
        return self.wave.kind in ("travelling", "in-phase")


def _without_readout(amplitudes: Amplitudes, hertz: float, readout_ms: float) -> Amplitudes:
    """A rolling shutter sees each row a little later than the one above it, and so at a later phase."""
    rows = amplitudes.picture.shape[0]
    lead = np.exp(-2j * np.pi * hertz * readout_ms / 1e3 * np.arange(rows) / rows).astype(np.complex64)[:, None]
    activity = amplitudes.activity * np.array([lead**0, lead, lead**2])
    return replace(amplitudes, brightness=amplitudes.brightness * lead, activity=activity)


def _waves_in(amplitudes: Amplitudes, region: Array, um: float, search: Search, view: str) -> list[RegionWave]:
    drawn = search.selection.line
    if drawn is not None:
        return [band_wave(amplitudes, region, drawn, um, search.block_um, is_drawn=True)]
    line = None if view == "top" else find_band(region, um, is_known=view == "side")
    if line is None:
        return plane_waves(amplitudes, region, um, search.block_um)
    band = band_wave(amplitudes, region, line, um, search.block_um, is_drawn=False)
    if view == "side" or band.kind == "in-phase":
        return [band]
    planes = plane_waves(amplitudes, region, um, search.block_um)
    plane = planes[0]
    if plane.kind != "travelling":
        return [band]
    offsets, normal = line.locate(np.argwhere(region))[1], line.normals.mean(axis=0)
    width_um = 12**0.5 * np.std(offsets) * um
    across = [abs(one.mean_k @ [normal[1], -normal[0]]) * width_um / (2 * np.pi) for one in planes]
    # From base to tip a bend can be two waves long. More than that across the band is a wave that is seen from above.
    is_from_above = len(planes) == 1 and (across[0] > 2.5 or (line.is_closed and plane.order > band.order))
    has_waves_both_ways = len(planes) > 1 and band.kind == "none" and max(across) < 1
    if is_from_above or has_waves_both_ways:
        return planes
    if np.linalg.norm(plane.mean_k - band.mean_k) > 0.15 * np.linalg.norm(plane.mean_k) and not line.is_closed:
        band.remarks.append(
            "The beating region is long and narrow, so it was taken for a band that is seen from the side. If it is "
            f"seen from above, it shows {wave_in_words(plane.row(0))}: set video.view to top."
        )
    return [band]


def _regions(rhythm: Rhythm, search: Search, view: str, readout_ms: float | None) -> list[_Region]:
    """The largest first."""
    found, steadied, um = [], rhythm.steadied, rhythm.steadied.video.um_per_pixel
    for number, hertz in enumerate(rhythm.patch_hz.tolist(), 1):
        amplitudes, region = rhythm.amplitudes, rhythm.patch == number
        if amplitudes is None or region.sum() < 16:
            continue
        if readout_ms:
            amplitudes = _without_readout(amplitudes, hertz, readout_ms)
        for wave in _waves_in(amplitudes, region, um, search, view):
            if wave.kind == "in-phase" and np.ptp(np.argwhere(region), axis=0).max() * um < _SMALLEST_IN_PHASE_UM:
                wave.kind = "none"
            shift = remarks.doppler_hz(wave, steadied.velocity, steadied.video) if steadied.glides else 0
            found.append(_Region(wave, hertz - shift if abs(shift) < 0.7 * hertz else hertz))
    return sorted(found, key=lambda region: -region.wave.region.sum())


def _maps(rhythm: Rhythm, regions: list[_Region], block_um: float) -> dict[str, Array]:
    video = rhythm.steadied.video
    hertz = enlarged(rhythm.frequency_hz, rhythm.spectra.binning, video.shape)
    maps = {name: np.full(video.shape, np.nan) for name in ("phase", "wavelength_um", "direction_deg")}
    patch = np.zeros(video.shape, dtype=int)
    for number, region in enumerate(regions, 1):
        wave, pixels = region.wave, region.wave.region
        assert rhythm.amplitudes is not None
        patch[pixels] = number
        hertz[pixels] += region.hertz - rhythm.patch_hz[rhythm.patch[pixels][0] - 1]
        box = ndimage.find_objects(pixels.astype(np.int8))[0]
        middle = rhythm.amplitudes.brightness[len(rhythm.amplitudes.brightness) // 2][box] * pixels[box]
        width = np.fmin(block_um / 3, wave.wavelength_um / 12) / video.um_per_pixel
        maps["phase"][pixels] = np.angle(ndimage.gaussian_filter(middle, width))[pixels[box]] % (2 * np.pi)
        if wave.k is not None:
            maps["wavelength_um"][pixels] = 2 * np.pi / np.maximum(np.linalg.norm(wave.k, axis=1), 1e-9)
            maps["direction_deg"][pixels] = np.degrees(np.arctan2(wave.k[:, 1], wave.k[:, 0]))
    beats = np.isfinite(hertz)
    return {name: np.where(beats, values, np.nan) for name, values in maps.items()} | {
        "frequency_hz": hertz,
        "patch": patch * beats,
    }


def _patch_table(regions: list[_Region], um_per_pixel: float) -> pd.DataFrame:
    rows = []
    for number, region in enumerate(regions, 1):
        y, x = np.argwhere(region.wave.region).mean(axis=0)
        place = {"patch": number, "area_um2": region.wave.region.sum() * um_per_pixel**2, "x_px": x, "y_px": y}
        rows.append(place | {"frequency_hz": region.hertz} | region.wave.row(region.hertz))
    return pd.DataFrame(rows, columns=PATCH_COLUMNS)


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


def _leading(regions: list[_Region]) -> tuple[_Region | None, float]:
    """The largest region with a wave, if such regions make up a tenth of the area; and their share of it."""
    areas = np.array([region.wave.region.sum() for region in regions])
    share = float(areas[[region.is_ordered for region in regions]].sum() / areas.sum()) if regions else 0.0
    if share >= 0.1:
        return next(region for region in regions if region.is_ordered), share
    unsteady = [region for region in regions if region.wave.kind == "unsteady"]
    return next(iter(unsteady + [region for region in regions if not region.is_ordered]), None), share


def _coherence_summary(coherence: pd.DataFrame) -> dict[str, Any]:
    length, falls = math.nan, "unknown"
    if len(coherence) and coherence["coherence_floor"].iloc[0] < 0.3:
        length = coherence_length(coherence)
        length, falls = (length, "within the field") if math.isfinite(length) else (math.nan, "beyond the field")
    return {"coherence_length_um": length, "coherence_falls": falls}


def _other_waves(patches: pd.DataFrame, leading: RegionWave) -> list[str]:
    """Of large regions whose wave is not the leading one."""
    others = patches[(patches["wave"] == "travelling") & (patches["area_um2"] > 0.1 * patches["area_um2"].sum())]
    others = others[others["wavelength_um"] != leading.wavelength_um].head(_NAMED_REGIONS)
    return [
        f"Patch {row['patch']}, around the pixel ({row['x_px']:.0f}, {row['y_px']:.0f}), has {wave_in_words(row)} at "
        f"{row['frequency_hz']:.1f} Hz."
        for row in others.to_dict("records")
    ]


def _kymograph(rhythm: Rhythm, leading: _Region | None) -> dict[str, Array]:
    if leading is None or leading.wave.line is None:
        return {"line": np.empty((0, 2)), "kymograph": np.empty((0, 0))}
    video, line = rhythm.steadied.video, Line(leading.wave.line, leading.wave.geometry == "ring")
    count = min(_KYMOGRAPH_FRAMES, round(_KYMOGRAPH_CYCLES * video.fps / leading.hertz))
    return {"line": line.points[:, ::-1], "kymograph": kymograph(rhythm.steadied, line, count, 1 / video.um_per_pixel)}


def _results(video: Video, rhythm: Rhythm, search: Search, view: str, readout_ms: float | None) -> MeasuredVideo:
    spectra, sampled, mask = rhythm.spectra, rhythm.steadied.video, np.isfinite(rhythm.beating.bins)
    doubts: list[str] = []
    if mask.any():
        hertz, peak_hz = (
            float(np.nanmedian(rhythm.frequency_hz)),
            np.median(rhythm.beating.peaks[mask]) * spectra.bin_hz,
        )
        doubts += remarks.sampling_doubts(sampled, hertz, peak_hz, spectra.bin_hz)
    regions = _regions(rhythm, search, view, readout_ms)
    leading, share = _leading(regions)
    maps, coherence = _maps(rhythm, regions, search.block_um), _coherence(rhythm)
    patches, flaws = _patch_table(regions, video.um_per_pixel), remarks.flaws_of(rhythm)
    beat = _beat_summary(rhythm, maps["frequency_hz"], search.selection.pixels)
    wave, hertz = (leading.wave, leading.hertz) if leading else (RegionWave(rhythm.patch), beat["frequency_hz"])
    if mask.any():
        doubts += remarks.motion_doubts(rhythm, wave, hertz, is_decided=search.drift != "auto")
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
        if is_copy.any() and np.sum(~is_copy) >= FEWEST_FRAMES:
            frames = without_copies(frames, changes, is_copy)
        search = Search(band_hz, max(block_um, 2 * CLOSEST_UM), drift, selection, is_rounded)
        rhythm, lowest_hz = find_rhythm(evenly_spaced(frames), search)
        with closing(rhythm.spectra):
            found = _results(video, rhythm, search, view, readout_ms)
    found.summary["lowest_hz"] = lowest_hz
    return found
