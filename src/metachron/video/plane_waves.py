"""Plane-wave fit and segmentation: the wave in a region of a video, or one in each of its parts."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from metachron.base.arrays import Array, wrap
from metachron.measures.structure import PeakSearch
from metachron.video.amplitudes import Amplitudes, beats_in_phase
from metachron.video.frames import binned
from metachron.video.patches import RegionWave

_ORDER_BY_CHANCE = 0.6  # rendered cilia at random phases reach 0.55, in a field of under three lengths
# One cilium's sweep looks like up to two thirds of a wave. So a wave must be longer than that, or repeat in a patch so
# narrow that it could be a few sweeps in a row. Only where the beat fills the field is there no edge to sweep over.
_MIN_WAVES, _MIN_IF_NARROW, _MIN_IF_FILLED = 0.85, 1.7, 0.3
_WIDER_THAN_A_SWEEP_UM = 15
_MAX_BLOCKS_A_SIDE = 400
_MAX_WAVES, _SMALLEST_PART = 5, 0.1
_MAX_PADDED_PIXELS = 500_000  # a larger field has fine enough bins without padding
_MIN_PEAK = 0.04  # of the highest. Side lobes reach nearly that.
_DISTINCT_WIDTHS, _DISTINCT_SHARE = 1.8, 0.25  # peaks that are nearer, in their widths or as a share of k, are one
_RING_WIDTHS = 3.5  # the outer radius of the ring that gives a peak's surroundings
_MIN_BLOCK_SHARE, _MIN_BLOCKS = 0.5, 9  # of a block within the region, and the blocks that give a slope
_SAME_WAVE = 0.2  # the share of k by which two fits of one wave may differ
_FILLED, _HIGH_ORDER = 0.85, 0.85  # of the field that beats, and of a wave that holds all over it
_MAX_WAVES_IN_PHASE, _IN_PHASE_ORDER = 0.15, 0.8  # across a region whose phase counts as even
_CLEAR_ORDER = 0.75  # well above that by chance
_NOTABLE_RIVAL = 0.4  # the height of a second peak, over the first's, that gets a warning
_MIN_PART_WAVES, _MIN_PART_UM2 = 3, 150  # a part's area, in squared wavelengths and in µm²


def amplitude_normalised(amplitudes: Array, region: Array) -> Array:
    """Zero outside the region. Within it, strong pixels count alike, and those with little but noise count less."""
    sizes = np.abs(amplitudes)
    return np.where(region, amplitudes / (sizes + 0.5 * np.median(sizes[..., region]) + 1e-30), 0).astype(np.complex64)


def _box(region: Array) -> tuple[slice, slice]:
    return ndimage.find_objects(region.astype(np.int8))[0]


def _places(region: Array) -> Array:
    """(x, y) in pixels, with y upwards."""
    rows, columns = np.nonzero(region)
    return np.column_stack([columns, -rows]).astype(float)


def _structure(fields: Array, padding: float) -> tuple[Array, Array]:
    """The structure factor of fields (records, rows, columns), and its (kx, ky) in radians a pixel."""
    shape = [fft.next_fast_len(round(padding * side)) for side in fields.shape[1:]]
    structure = np.asarray(sum(np.abs(fft.fft2(field, shape)) ** 2 for field in fields))
    ky, kx = np.meshgrid(*(2 * np.pi * fft.fftfreq(side) for side in shape), indexing="ij")
    return structure, np.stack([-kx, ky], axis=-1)


def _strongest_waves(fields: Array) -> list[tuple[Array, float]]:
    """The k of the highest distinct peaks at full resolution, each with its height over the first's."""
    structure, k = _structure(fields[:4], 2 if fields[0].size < _MAX_PADDED_PIXELS else 1)
    found: list[tuple[Array, float]] = []
    highest = structure.max()
    while len(found) < _MAX_WAVES and structure.max() > _MIN_PEAK * highest:
        top = np.unravel_index(structure.argmax(), structure.shape)
        found.append((k[top], float(structure[top] / highest)))
        apart = k - k[top]
        in_widths = np.linalg.norm(apart * fields.shape[:0:-1] / (2 * np.pi), axis=-1)
        structure[
            (in_widths < _DISTINCT_WIDTHS) | (np.linalg.norm(apart, axis=-1) < _DISTINCT_SHARE * np.linalg.norm(k[top]))
        ] = 0
    return found or [(np.zeros(2), 1.0)]


def _peak_over_surroundings(region: Array, fields: Array) -> tuple[Array, float, float]:
    """The k of the structure factor's peak, its height over the ring around it, and the height that chance stays below.

    Pixels near each other see the same cilium, so they are not independent. Unrelated cilia give speckles under a broad
    envelope, whose heights are exponentially distributed about their surroundings; a wave gives one sharp peak.
    """
    structure, k = _structure(fields, 3)
    top = np.unravel_index(structure.argmax(), structure.shape)
    sides_squared = 12 * np.cov(_places(region).T, bias=True) + np.eye(2)
    apart = wrap(k - k[top]) / (2 * np.pi)
    widths = np.sqrt(np.sum(apart @ sides_squared * apart, axis=-1))
    ring = structure[(widths > 1) & (widths < _RING_WIDTHS)]
    level = np.sum(ring**2) / max(2 * ring.sum(), 1e-30)  # the mean of speckles, where their envelope is high
    everywhere, in_ring = (part.sum() ** 2 / max(np.sum(part**2), 1e-30) / 9 for part in (structure, ring))
    trials, in_ring = 1000 * max(everywhere, 20), max(in_ring, 4.5)
    chance = math.log(trials)
    if (structure[top] / structure.mean() / region.sum()) ** 0.5 < _ORDER_BY_CHANCE:
        # The level is from a few speckles, so the ratio has Fisher's distribution; and the envelope has a peak too.
        chance = 2.5 * in_ring * (trials ** (1 / in_ring) - 1)
    return k[top], float(structure[top] / max(level, 1e-30)), float(chance)


@dataclass(frozen=True, eq=False)
class _Blocks:
    """The `signals` exp(iφ) (records, blocks) of a `region` of blocks, each `side` pixels wide."""

    region: Array
    signals: Array
    side: int

    @property
    def places(self) -> Array:
        return self.side * _places(self.region)

    def fields(self) -> Array:
        fields = np.zeros((len(self.signals), *self.region.shape), np.complex64)
        fields[:, self.region] = self.signals
        return fields

    def fit(self, k: Array, weights: Array | float = 1, records: slice = slice(None)) -> tuple[Array, float]:
        """The plane wave nearest to k, and its order."""
        signals, search = self.signals[records] * weights / np.mean(weights), PeakSearch(self.places, 1, np.zeros(2))
        for _ in range(1 if np.isscalar(weights) else 3):  # Newton's steps are too short for a tapered region
            k = search.refine_peak(signals, k)
        return k, search.value(signals, k) ** 0.5


def _in_blocks(fields: Array, region: Array, k: Array, block_px: float) -> _Blocks:
    """Blocks average the noise away. They are at most a fifth of the wavelength, so they cannot alias it."""
    side = int(max(1, min(block_px, 2 * np.pi / max(float(np.linalg.norm(k)), 1e-9) / 5, min(region.shape) / 4)))
    middle = tuple(
        slice(max(0, size - _MAX_BLOCKS_A_SIDE * side) // 2, (size + _MAX_BLOCKS_A_SIDE * side) // 2)
        for size in region.shape
    )
    inside = binned(region[middle], side) >= _MIN_BLOCK_SHARE
    return _Blocks(inside, np.exp(1j * np.angle(binned(fields[:, middle[0], middle[1]], side)[:, inside])), side)


def _covariance(blocks: _Blocks, k: Array) -> Array:
    """Of k as a least-squares slope, from how far the phase strays from the plane wave in 4 × 4 parts of the region."""
    places = blocks.places
    left = blocks.signals * np.exp(1j * places @ k)
    left = np.sum(left * left.sum(axis=1, keepdims=True).conj(), axis=0)
    part = np.floor(3.999 * (places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-9)).astype(int) @ [1, 4]
    sums, sizes = np.bincount(part, left.real) + 1j * np.bincount(part, left.imag), np.bincount(part)
    variance = np.average(np.angle(sums) ** 2, weights=sizes) / max(np.count_nonzero(sizes) - 3, 1)
    return variance * np.linalg.pinv(np.cov(places.T, bias=True))


def _is_unsteady(blocks: _Blocks, k: Array) -> bool:
    """Whether the wave vector moves on from the first record to the last, as it does if unequal cilia are uncoupled."""
    if len(blocks.signals) < 2:
        return False
    ends = [_peak_over_surroundings(blocks.region, blocks.fields()[[record]]) for record in (0, -1)]
    if not all(height > chance for _, height, chance in ends):
        return False
    first, last = (
        blocks.fit(end[0] / blocks.side, records=records)[0]
        for end, records in zip(ends, (slice(1), slice(-1, None)), strict=True)
    )
    return bool(
        np.linalg.norm(last - first) > _SAME_WAVE * np.linalg.norm(k) and np.ptp(blocks.places @ (last - first)) > 1
    )


def _local_k(fields: Array, region: Array, k: Array) -> Array:
    """(pixels, 2): k, and the slope of the phase that is left over half a wavelength once k is taken out."""
    rows, columns = np.indices(region.shape)
    left = fields[len(fields) // 2] * np.exp(1j * (k[0] * columns - k[1] * rows)).astype(np.complex64)
    width = min(np.pi / np.linalg.norm(k) / 2, min(region.shape) / 4)
    left = ndimage.gaussian_filter(left, width / 2, mode="constant")
    slopes = [ndimage.gaussian_filter((left.conj() * slope).imag * region, width) for slope in np.gradient(left)]
    power = ndimage.gaussian_filter(np.abs(left) ** 2 * region, width) + 1e-30
    return k + np.column_stack([-(slopes[1] / power)[region], (slopes[0] / power)[region]])


def _fewest_waves(region: Array, um_per_pixel: float, order: float) -> float:
    if region.mean() > _FILLED and order > _HIGH_ORDER:
        return _MIN_IF_FILLED
    narrowest = np.linalg.eigvalsh(12 * np.cov(_places(region).T, bias=True))[0] ** 0.5 * um_per_pixel
    return _MIN_WAVES if narrowest > _WIDER_THAN_A_SWEEP_UM else _MIN_IF_NARROW


def plane_wave(amplitudes: Amplitudes, region: Array, um_per_pixel: float, block_um: float) -> RegionWave:
    box = _box(region)
    fields, found = amplitude_normalised(amplitudes.brightness[:, box[0], box[1]], region[box]), RegionWave(region)
    (k, _), *rivals = _strongest_waves(fields)
    blocks = _in_blocks(fields, region[box], k, block_um / um_per_pixel)
    if blocks.region.sum() < _MIN_BLOCKS:
        return found
    k, found.peak_height, found.peak_by_chance = _peak_over_surroundings(blocks.region, blocks.fields())
    k, found.order = blocks.fit(k / blocks.side)
    waves = float(np.std(blocks.places @ k) * 4 / (2 * np.pi))  # across a disc; across a square, a seventh more
    is_ordered = found.peak_height > found.peak_by_chance
    is_flat = is_ordered and waves < _MAX_WAVES_IN_PHASE and found.order > _IN_PHASE_ORDER
    is_clear = is_ordered and waves > _MIN_IF_NARROW and found.order > _CLEAR_ORDER
    if is_flat or (not is_clear and beats_in_phase(amplitudes.activity, region)):
        found.kind = "in-phase"
    elif _is_unsteady(blocks, k):
        found.kind = "unsteady"
    elif is_ordered and waves < _fewest_waves(region, um_per_pixel, found.order):
        found.remarks.append(
            f"The phase changes by only {waves:.1f} of a cycle across the region. The sweep of cilia that beat "
            "together does that too, so it was not taken for a wave. A longer wave needs a wider field."
        )
    elif is_ordered:
        _describe(found, blocks, k, um_per_pixel)
        found.k = _local_k(fields, region[box], k) / um_per_pixel
        if rivals and rivals[0][1] > _NOTABLE_RIVAL:
            length, angle = _polar(rivals[0][0], um_per_pixel)
            found.doubts.append(
                f"a wave of {length:.1f} µm towards {angle % 360:.0f}° fits nearly as well as the one that is given. "
                "If they lie in different places, choose one with video.region."
            )
    return found


def _polar(k: Array, um_per_pixel: float) -> tuple[float, float]:
    return 2 * np.pi * um_per_pixel / max(float(np.linalg.norm(k)), 1e-9), math.degrees(math.atan2(k[1], k[0]))


def _describe(found: RegionWave, blocks: _Blocks, k: Array, um_per_pixel: float) -> None:
    """Cilia sweep beyond the edge of their patch, where the phase is that of the sweep. So the middle counts most, and
    the difference that this makes goes into the error."""
    depth = ndimage.distance_transform_edt(np.pad(ndimage.binary_fill_holes(blocks.region), 1))[1:-1, 1:-1]
    inner = blocks.fit(k, (depth[blocks.region] / depth.max()).clip(0, 0.7) ** 2)[0]
    covariance, size = _covariance(blocks, inner) + np.outer(inner - k, inner - k), float(np.linalg.norm(inner))
    along, across = inner / size, np.array([-inner[1], inner[0]]) / size
    errors = [math.hypot(float(way @ covariance @ way) ** 0.5 / size, 0.002) for way in (along, across)]
    found.kind, (found.wavelength_um, found.direction_deg) = "travelling", _polar(inner, um_per_pixel)
    found.wavelength_error_um, found.direction_error_deg = errors[0] * found.wavelength_um, math.degrees(errors[1])


def _parts(fields: Array, region: Array, waves: list[Array]) -> list[Array]:
    """The connected parts of the region in which each of the waves fits best."""
    rows, columns = np.indices(region.shape)
    width = min(max(np.pi / max(float(np.linalg.norm(k)), 1e-9) for k in waves), min(region.shape) / 8)
    fits = [
        sum(
            np.abs(ndimage.gaussian_filter(field * carrier, width, mode="constant", truncate=2.5)) ** 2
            for field in fields[:2]
        )
        for carrier in (np.exp(1j * (k[0] * columns - k[1] * rows)).astype(np.complex64) for k in waves)
    ]
    best, parts = np.argmax(fits, axis=0), []
    for number in range(len(waves)):
        pieces, _ = ndimage.label(region & (best == number), np.ones((3, 3)))
        sizes = np.bincount(pieces[pieces > 0])
        parts += [pieces == piece for piece in np.flatnonzero(sizes > _SMALLEST_PART * region.sum())]
    return parts


def plane_waves(amplitudes: Amplitudes, region: Array, um_per_pixel: float, block_um: float) -> list[RegionWave]:
    """One for the whole region, or one for each of its parts if they have different waves."""
    whole, box = plane_wave(amplitudes, region, um_per_pixel, block_um), _box(region)
    if whole.kind in ("in-phase", "unsteady") or (whole.kind == "travelling" and whole.order > _HIGH_ORDER):
        return [whole]
    fields, found = amplitude_normalised(amplitudes.brightness[:, box[0], box[1]], region[box]), []
    waves = [k for k, _ in _strongest_waves(fields)]
    for part in _parts(fields, region[box], waves) if len(waves) > 1 else []:
        placed = np.zeros_like(region)
        placed[box] = part
        wave = plane_wave(amplitudes, placed, um_per_pixel, block_um)
        # The parts were chosen to fit, so more is asked of them: a high order over several wavelengths each way.
        in_waves = part.sum() * (um_per_pixel / wave.wavelength_um) ** 2
        if (
            wave.kind == "travelling"
            and wave.order > _CLEAR_ORDER
            and in_waves > _MIN_PART_WAVES
            and part.sum() * um_per_pixel**2 > _MIN_PART_UM2
        ):
            found.append(wave)
    if len(found) < (2 if whole.kind == "travelling" else 1):
        return [whole]
    if whole.kind == "travelling" and all(
        np.linalg.norm(wave.mean_k - whole.mean_k) < _SAME_WAVE * np.linalg.norm(whole.mean_k) for wave in found
    ):
        return [whole]
    rest = region & ~np.any([wave.region for wave in found], axis=0)
    return found + ([RegionWave(rest)] if rest.sum() > _SMALLEST_PART * region.sum() else [])
