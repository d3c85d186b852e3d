"""The wave along a band of cilia that is seen from the side: an edge, straight or curved, or a ring.

The bend that runs from a cilium's base to its tip is no part of that wave. So each strip at one distance from the
band's line is Fourier transformed by itself, and only the strips' powers are added.
"""

import math
from itertools import islice

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array
from metachron.video.amplitudes import Amplitudes, beats_in_phase
from metachron.video.centrelines import Line, centreline
from metachron.video.flaws.steadying import Steadied
from metachron.video.patches import RegionWave
from metachron.video.plane_waves import amplitude_normalised

_SLENDER = 2.6  # the least length of a band over its width
_WIDEST_UM = 30
_MIN_WAVES = 1.2
_ORDERED = 0.8  # unrelated cilia reach 0.75 along a few lengths
_PADDING = 32
_MAX_FIELD_SHARE = 0.9  # a region that fills more of the picture has no edge in it
_MAX_WAVES_IN_PHASE = 0.15  # along a band whose phase counts as even
_MIN_ORDER = 0.4  # below which even a significant peak is no wave
_MIN_WAVES_ON_RING = 0.9  # a ring holds a whole number, less what its gaps hide
_NOTABLE_EDGE_RATIO = 1.04  # of a curved band's two edges, from which the wavelength depends on the choice


def find_band(region: Array, um_per_pixel: float, is_known: bool) -> Line | None:
    """The region's line, if it `is_known` to be a band, or is long and narrow and has an edge in the picture."""
    if not is_known and (
        region.mean() > _MAX_FIELD_SHARE or ndimage.distance_transform_edt(region).max() * um_per_pixel > _WIDEST_UM
    ):
        return None
    line = centreline(ndimage.binary_closing(np.pad(region, 2, "edge"), iterations=2)[2:-2, 2:-2] | region)
    width = 12**0.5 * np.std(line.locate(np.argwhere(region))[1])
    return line if is_known or (line.length > _SLENDER * width and width * um_per_pixel < _WIDEST_UM) else None


def _straightened(fields: Array, line: Line, offsets: Array) -> Array:
    """(records, offsets, points)"""
    places = np.moveaxis(line.points + offsets[:, None, None] * line.normals, -1, 0)
    return np.array([ndimage.map_coordinates(field, places, order=1) for field in fields])


def _power(strips: Array, size: int) -> Array:
    """Against the wave number, in the order of `fftfreq`. A wave that runs along the line has a positive one."""
    return np.sum(np.abs(fft.ifft(strips, size, norm="forward")) ** 2, axis=(0, 1))


def _wave_number(strips: Array, is_closed: bool) -> float:
    """In radians a point. A whole number of waves fits round a ring."""
    size = strips.shape[-1] * (1 if is_closed else 4)
    coarse = 2 * np.pi * fft.fftfreq(size)[_power(strips, size).argmax()]
    if is_closed:
        return float(coarse)
    near = coarse + 2 * np.pi / size * np.linspace(-1, 1, 2 * _PADDING + 1)
    sums = strips @ np.exp(1j * np.outer(np.arange(strips.shape[-1]), near)).astype(np.complex64)
    return float(near[np.sum(np.abs(sums) ** 2, axis=(0, 1)).argmax()])


def _order(strips: Array, number: float, block_px: float) -> tuple[float, float]:
    """The order of the strips about this wave, once noise is averaged away over blocks; and how many independent
    phases they have along their length."""
    left = strips * np.exp(1j * number * np.arange(strips.shape[-1]))
    width = max(1, round(min(block_px, 2 * np.pi / max(abs(number), 1e-9) / 5)))
    left = ndimage.uniform_filter(left, (1, width, width), mode="constant")
    order = (np.sum(np.abs(left.sum(axis=-1)) ** 2) / max(np.sum(np.abs(left).sum(axis=-1) ** 2), 1e-30)) ** 0.5
    rest = np.sort(_power(left, left.shape[-1]))[:-3]  # without the wave's own peak
    return float(order), float(rest.sum() ** 2 / max(np.sum(rest**2), 1e-30))


def _measured_length(line: Line, offsets: Array, is_drawn: bool) -> tuple[float, float]:
    """The length along which a wave is given, and that of the band's other edge.

    Cilia stand on a convex body, so in a band that we found, that is the inner edge.
    """
    edges = sorted(line.length - line.turning * offset for offset in np.quantile(offsets, [0.05, 0.95]))
    return (line.length, line.length) if is_drawn else (max(edges[0], 1.0), edges[1])


def band_wave(
    amplitudes: Amplitudes, region: Array, line: Line, um_per_pixel: float, block_um: float, is_drawn: bool
) -> RegionWave:
    """`is_drawn` says that the user gave the line."""
    found = RegionWave(region, geometry="ring" if line.is_closed else "band", line=line.points)
    nearest, offsets = line.locate(np.argwhere(region))
    first, last = np.quantile(offsets, [0.02, 0.98])
    across = np.arange(first, last + 1, max(1, np.ptp(offsets) / 40))
    strips = _straightened(amplitude_normalised(amplitudes.brightness, region), line, across)
    number = _wave_number(strips, line.is_closed)
    found.order, independent = _order(strips, number, block_um / um_per_pixel)
    waves = number * line.length / line.step / (2 * np.pi)
    covered = abs(number) * len(np.unique(nearest)) / (2 * np.pi)
    # Unrelated cilia give a peak whose height is exponentially distributed. One sweep is at most a wave long.
    found.peak_height = found.order**2 * min(independent, covered) / max(1 - found.order**2, 1e-3)
    found.peak_by_chance = math.log(1000 * max(independent, 3))
    is_flat, is_clear = (found.order > _ORDERED and has for has in (abs(waves) < _MAX_WAVES_IN_PHASE, covered > 2))
    if is_flat or (not is_clear and beats_in_phase(amplitudes.activity, region)):
        found.kind = "in-phase"
        return found
    is_ordered = found.order > _ORDERED or (found.order > _MIN_ORDER and found.peak_height > found.peak_by_chance)
    if is_ordered and covered < (_MIN_WAVES_ON_RING if line.is_closed else _MIN_WAVES):
        found.remarks.append(
            f"The phase changes by only {covered:.1f} of a cycle along the band, too little to be sure of a wave."
        )
    elif is_ordered:
        length, other_length = _measured_length(line, offsets, is_drawn)
        found.kind, found.wavelength_um = "travelling", length * um_per_pixel / abs(waves)
        _describe(found, line, strips, number, waves)
        found.k = np.sign(waves) * 2 * np.pi / found.wavelength_um * line.tangents[nearest][:, ::-1] * [1, -1]
        if other_length > _NOTABLE_EDGE_RATIO * length:
            found.wavelength_error_um = math.hypot(
                found.wavelength_error_um, 0.2 * found.wavelength_um * (other_length / length - 1)
            )
            found.remarks.append(
                "That wavelength is along the inner edge of the band, where the bases are if the cilia point outwards. "
                f"Along the outer edge it is {found.wavelength_um * other_length / length:.1f} µm. To measure it along "
                "a line of your own, set video.line."
            )
    return found


def _describe(found: RegionWave, line: Line, strips: Array, number: float, waves: float) -> None:
    """The error is from the band's two halves, and from how far its direction changes."""
    halves = [_wave_number(half, is_closed=False) for half in np.array_split(strips, 2, axis=-1)]
    found.wavelength_error_um = found.wavelength_um * math.hypot((halves[0] - halves[1]) / 3 / number, 0.005)
    if line.is_closed:
        found.waves_around = round(waves)
        return
    down, across = np.sign(waves) * line.tangents.mean(axis=0)
    found.direction_deg = math.degrees(math.atan2(-down, across))
    found.direction_error_deg = math.hypot(math.degrees(line.turning) / 12**0.5, 1)


def kymograph(steadied: Steadied, line: Line, count: int, half_width_px: float) -> Array:
    """The brightness (frames, points) along the line, less its mean over time, in the first `count` frames."""
    offsets = np.linspace(-half_width_px, half_width_px, 2 * math.ceil(half_width_px) + 1)
    rows = [_straightened(frame[None], line, offsets)[0].mean(axis=0) for frame in islice(steadied.frames(), count)]
    return np.array(rows) - np.mean(rows, axis=0)
