"""The wave in each patch of a video, or in each of its parts, and the maps and the table of those regions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.video import remarks
from metachron.video.amplitudes import Amplitudes
from metachron.video.bands import band_wave, find_band
from metachron.video.frames import enlarged
from metachron.video.patches import RegionWave
from metachron.video.plane_waves import plane_waves
from metachron.video.results import PATCH_COLUMNS
from metachron.video.rhythm import Rhythm, SearchOptions
from metachron.video.words import wave_in_words

_SMALLEST_IN_PHASE_UM = 17  # a smaller patch may be the sweep of one cilium, which is in phase with itself
_MAX_BEND_WAVES = 2.5  # across a band that is seen from the side
_SAME_WAVE = 0.15  # the share of k by which the two views may differ without a remark
_MIN_PIXELS = 16  # that give a wave's slope
_MAX_DOPPLER = 0.7  # of the frequency. A larger shift comes from a misjudged drift.


@dataclass(frozen=True)
class BeatingRegion:
    wave: RegionWave
    hertz: float
    doppler_hz: float = 0.0  # by which the frequency that a gliding sample shows was lowered

    @property
    def is_ordered(self) -> bool:
        return self.wave.kind in ("travelling", "in-phase")


def _without_readout(amplitudes: Amplitudes, hertz: float, readout_ms: float) -> Amplitudes:
    """A rolling shutter sees each row a little later than the one above it, and so at a later phase."""
    rows = amplitudes.picture.shape[0]
    lead = np.exp(-2j * np.pi * hertz * readout_ms / 1e3 * np.arange(rows) / rows).astype(np.complex64)[:, None]
    activity = amplitudes.activity * np.array([lead**0, lead, lead**2])
    return replace(amplitudes, brightness=amplitudes.brightness * lead, activity=activity)


def _waves_in(amplitudes: Amplitudes, region: Array, um: float, search: SearchOptions, view: str) -> list[RegionWave]:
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
    is_from_above = len(planes) == 1 and (across[0] > _MAX_BEND_WAVES or (line.is_closed and plane.order > band.order))
    has_waves_both_ways = len(planes) > 1 and band.kind == "none" and max(across) < 1
    if is_from_above or has_waves_both_ways:
        return planes
    if np.linalg.norm(plane.mean_k - band.mean_k) > _SAME_WAVE * np.linalg.norm(plane.mean_k) and not line.is_closed:
        band.remarks.append(
            "The beating region is long and narrow, so it was taken for a band that is seen from the side. If it is "
            f"seen from above, it shows {wave_in_words(plane.row(0))}: set video.view to top."
        )
    return [band]


def find_regions(rhythm: Rhythm, search: SearchOptions, view: str, readout_ms: float | None) -> list[BeatingRegion]:
    """The largest first."""
    found, steadied, um = [], rhythm.steadied, rhythm.steadied.video.um_per_pixel
    for number, hertz in enumerate(rhythm.patch_hz.tolist(), 1):
        amplitudes, region = rhythm.amplitudes, rhythm.patch == number
        if amplitudes is None or region.sum() < _MIN_PIXELS:
            continue
        if readout_ms:
            amplitudes = _without_readout(amplitudes, hertz, readout_ms)
        for wave in _waves_in(amplitudes, region, um, search, view):
            if wave.kind == "in-phase" and np.ptp(np.argwhere(region), axis=0).max() * um < _SMALLEST_IN_PHASE_UM:
                wave.kind = "none"
            shift = remarks.doppler_hz(wave, steadied.velocity, steadied.video) if steadied.glides else 0
            shift = shift if abs(shift) < _MAX_DOPPLER * hertz else 0
            found.append(BeatingRegion(wave, hertz - shift, shift))
    return sorted(found, key=lambda region: -region.wave.region.sum())


def region_maps(rhythm: Rhythm, regions: list[BeatingRegion], block_um: float) -> dict[str, Array]:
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


def patch_table(regions: list[BeatingRegion], um_per_pixel: float) -> pd.DataFrame:
    rows = []
    for number, region in enumerate(regions, 1):
        y, x = np.argwhere(region.wave.region).mean(axis=0)
        place = {"patch": number, "area_um2": region.wave.region.sum() * um_per_pixel**2, "x_px": x, "y_px": y}
        rows.append(place | {"frequency_hz": region.hertz} | region.wave.row(region.hertz))
    return pd.DataFrame(rows, columns=PATCH_COLUMNS)
