"""`measure_video`: from frames to the beat and its waves."""

import json
import math
import warnings
from contextlib import closing
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.files.stored import write_arrays, write_csv, write_json
from metachron.geometry.tissue import CLOSEST_UM, Tissue
from metachron.measures.coherence import coherence_length
from metachron.video.beating import FEWEST_CYCLES, Beating, find_beating
from metachron.video.options import Band
from metachron.video.patches import NO_WAVE, find_patches, patch_wave
from metachron.video.phases import block_phases, coherence_table, windows
from metachron.video.reading import Video
from metachron.video.spectra import Spectra, take_spectra
from metachron.video.words import video_in_words

_PATCH_COLUMNS = ["patch", "area_um2", "frequency_hz", *NO_WAVE, "order", "peak_height", "peak_by_chance"]
_COHERENCE_COLUMNS = ["distance_um", "coherence", "coherence_floor", "squared_coherence", "squared_coherence_floor"]


@dataclass(frozen=True, eq=False)
class MeasuredVideo:
    """The `summary`, maps with the video's own rows and columns, and tables. As text, it is the summary in words.

    Maps are NaN where they have no value, and `patch` is 0 there. `phase` is that at the middle of the recording.
    `spectrum` is the mean over the beating pixels, or over all if none beats. docs/videos.md defines each result.
    """

    summary: dict[str, Any]
    picture: Array
    frequency_hz: Array
    phase: Array
    wavelength_um: Array
    direction_deg: Array
    patch: Array
    patches: pd.DataFrame
    coherence: pd.DataFrame
    spectrum: pd.DataFrame

    @property
    def mask(self) -> Array:
        return np.isfinite(self.frequency_hz)

    def __str__(self) -> str:
        return " ".join(video_in_words(self.summary))

    def write(self, maps: Path, summary: Path, patches: Path, coherence: Path) -> None:
        """`maps` holds all that a figure needs."""
        stated = {name: None if value != value else value for name, value in self.summary.items()}  # NaN is no JSON
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        for table in (self.coherence, self.spectrum):
            arrays |= {name: table[name].to_numpy(dtype=float) for name in table}
        write_arrays(maps, mask=self.mask, summary=json.dumps(stated), **arrays)
        write_json(summary, stated)
        write_csv(patches, self.patches)
        write_csv(coherence, self.coherence)


def _enlarged(picture: Array, side: int, shape: tuple[int, ...]) -> Array:
    """Each value as a square of pixels. The last row and column fill what was left over."""
    rows, columns = (
        np.minimum(np.arange(wanted) // side, has - 1) for wanted, has in zip(shape, picture.shape, strict=True)
    )
    return picture[rows[:, None], columns]


def _block_frequencies(frequency_hz: Array, spectra: Spectra) -> Array:
    """The median of each block in which at least half of the pixels beat."""
    (rows, columns), side = spectra.series.shape, spectra.block
    blocks = frequency_hz[: rows * side, : columns * side].reshape(rows, side, columns, side)
    with warnings.catch_warnings(action="ignore"):  # of blocks without any
        medians = np.nanmedian(blocks, axis=(1, 3))
    return np.where(np.isfinite(blocks).mean(axis=(1, 3)) >= 0.5, medians, np.nan)


def _require_resolved(video: Video, hertz: float, peak_hz: float, bin_hz: float) -> None:
    path, frames_a_cycle = video.account.path, video.fps / hertz
    if hertz < FEWEST_CYCLES * bin_hz:
        raise InputError(
            f"{path}: it seems to beat at {hertz:.2g} Hz, which makes too few cycles, {hertz / bin_hz:.1f} in "
            f"{1 / bin_hz:.2g} s. It takes {FEWEST_CYCLES}. Record for longer, or check video.fps; if that is drift, "
            "set video.band_hz."
        )
    alias = f"one of {video.fps - hertz:.3g} Hz would look the same, with its wave reversed"
    if hertz > video.fps / 2 - 2 * bin_hz:
        raise InputError(
            f"{path}: its beat of {hertz:.3g} Hz lies at the Nyquist rate, where it has no phase, and {alias}. Record "
            "at four or more frames a cycle."
        )
    if frames_a_cycle < 3:
        video.account.warn(
            f"its beat of {hertz:.3g} Hz is near the Nyquist rate, with {frames_a_cycle:.1f} frames a cycle: {alias}. "
            "Record faster to be sure."
        )
    elif peak_hz > video.fps / 3:
        video.account.warn(
            f"its strongest peak, at {peak_hz:.3g} Hz, is near the Nyquist rate. It was taken for a harmonic of "
            f"{hertz:.3g} Hz, but that may be its alias instead. Record faster, or choose with video.band_hz."
        )


def _beat_summary(video: Video, spectra: Spectra, beating: Beating) -> dict[str, Any]:
    mask = np.isfinite(beating.frequency_hz)
    summary = {
        "frames": video.count,
        "fps": video.fps,
        "um_per_pixel": video.um_per_pixel,
        "lowest_hz": FEWEST_CYCLES * spectra.bin_hz,
        "drift_um": spectra.drift_px * video.um_per_pixel,
        "beating_share": float(mask.mean()),
        "peak_over_noise": float(np.median(beating.height[mask] if mask.any() else beating.height)),
        "peak_by_chance": beating.threshold,
        "harmonic_share": beating.harmonic_share,
    }
    if not mask.any():
        return summary | dict.fromkeys(["frequency_hz", "frequency_error_hz", "frequency_spread_hz"], math.nan)
    low, median, high = np.quantile(beating.frequency_hz[mask], [0.16, 0.5, 0.84]).tolist()
    _require_resolved(video, median, beating.peak_hz, spectra.bin_hz)
    # Pixels share their cilia, so the error is from the medians of eight parts. A peak is placed to a tenth of a bin.
    parts = [np.median(part) for part in np.array_split(beating.frequency_hz[mask], 8)]
    error = math.hypot(float(np.std(parts, ddof=1)) / 8**0.5, 0.1 * spectra.bin_hz)
    return summary | {"frequency_hz": median, "frequency_error_hz": error, "frequency_spread_hz": (high - low) / 2}


def _wave_summary(patches: pd.DataFrame, coherence: pd.DataFrame) -> dict[str, Any]:
    """The wave is that of the largest patch that has one, if such patches make up a tenth of the area."""
    ordered = patches[patches["wave"].isin(["travelling", "in-phase"])]
    share = float(ordered["area_um2"].sum() / patches["area_um2"].sum()) if len(ordered) else 0.0
    wave = NO_WAVE | {"order": math.nan}
    if share >= 0.1:
        wave = ordered[list(wave)].to_dict("records")[0]
    elif (patches["wave"] == "unsteady").any():
        wave["wave"] = "unsteady"
    length, falls = math.nan, "unknown"
    if len(coherence) and coherence["coherence_floor"].iloc[0] < 0.3:
        length = coherence_length(coherence)
        length, falls = (length, "within the field") if math.isfinite(length) else (math.nan, "beyond the field")
    return wave | {
        "patches": len(patches),
        "wave_share": share,
        "coherence_length_um": length,
        "coherence_falls": falls,
    }


def _measure_blocks(
    video: Video, spectra: Spectra, hertz: Array
) -> tuple[dict[str, Array], pd.DataFrame, pd.DataFrame]:
    """The maps over the blocks, whose frequencies are `hertz`; a row for each patch; and the coherence."""
    patch, side_um = find_patches(hertz, spectra.bin_hz), spectra.block * spectra.binning * video.um_per_pixel
    maps = {name: np.full(hertz.shape, np.nan) for name in ("phase", "wavelength_um", "direction_deg")}
    if not patch.any():
        return maps | {"patch": patch}, pd.DataFrame(columns=_PATCH_COLUMNS), pd.DataFrame(columns=_COHERENCE_COLUMNS)
    regions = [patch == number for number in range(1, patch.max() + 1)]
    for region in regions:  # phases can be compared only at one frequency
        hertz = np.where(region, np.median(hertz[region]), hertz)
    beats = np.isfinite(hertz)
    blocks, rates = np.flatnonzero(beats), hertz[beats] / video.fps
    rows, columns = np.nonzero(beats)
    places = side_um * np.column_stack([columns, -rows])  # rows count downwards
    starts, length = windows(spectra.series.count, 1 / np.median(rates))
    phases = block_phases(spectra.series, blocks, rates, starts, length)
    maps["phase"][beats] = phases[len(phases) // 2] % (2 * np.pi)

    table = []
    for number, region in enumerate(regions, 1):
        own, frequency = region[beats], hertz[region][0]
        found = patch_wave(region, places[own], starts * frequency / video.fps, phases[:, own])
        maps["wavelength_um"][region] = 2 * np.pi / np.maximum(np.linalg.norm(found.k, axis=1), 1e-9)
        maps["direction_deg"][region] = np.degrees(np.arctan2(found.k[:, 1], found.k[:, 0]))
        table.append({"patch": number, "area_um2": own.sum() * side_um**2, "frequency_hz": frequency} | found.summary)
    coherence = coherence_table(Tissue(places), phases, spectra.series, blocks, rates)
    return maps | {"patch": patch}, pd.DataFrame(table), coherence


@checked
def measure_video(video: Video, *, band_hz: Band | None = None, block_um: Positive = 1.0) -> MeasuredVideo:
    """Where the video beats, how fast, and in which waves. It is read once, in bounded memory.

    The beat is looked for within `band_hz`. Phases are those of squares `block_um` wide, so a wave must be some three
    times longer. Directions are anticlockwise from +x, as the picture is seen.
    """
    if not isinstance(video, Video):
        raise InputError("measure_video: give it what read_video or render_video returns.")
    if band_hz is not None and not band_hz[0] < min(band_hz[1], video.fps / 2):
        raise InputError(f"video.band_hz: give the lower end first, below half the frame rate ({video.fps / 2:g} Hz).")
    spectra = take_spectra(video, max(block_um, 2 * CLOSEST_UM))
    with closing(spectra.series):
        beating = find_beating(spectra, band_hz)
        summary = _beat_summary(video, spectra, beating)
        maps, patches, coherence = _measure_blocks(video, spectra, _block_frequencies(beating.frequency_hz, spectra))

    frequency_hz = _enlarged(beating.frequency_hz, spectra.binning, video.shape)
    mask = np.isfinite(beating.frequency_hz)
    power = [picture[mask].mean() if mask.any() else picture.mean() for picture in spectra.power]
    for name, values in maps.items():
        enlarged = _enlarged(values, spectra.block * spectra.binning, video.shape)
        maps[name] = np.where(np.isfinite(frequency_hz), enlarged, 0 if name == "patch" else np.nan)
    return MeasuredVideo(
        summary=summary | _wave_summary(patches, coherence),
        picture=_enlarged(spectra.mean, spectra.binning, video.shape),
        frequency_hz=frequency_hz,
        patches=patches,
        coherence=coherence,
        spectrum=pd.DataFrame({"spectrum_hz": np.arange(len(power)) * spectra.bin_hz, "power": power}),
        **maps,
    )
