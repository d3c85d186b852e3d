"""A tissue from a video's mask and frequencies, with intrinsic frequencies at which it beats as the video does."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from metachron.analysis.tissue.starts import starting_phases
from metachron.analysis.tissue.tables import frequencies
from metachron.base.arrays import Array, integer_grid
from metachron.carpet.carpet import Carpet
from metachron.carpet.simulate import simulate
from metachron.errors import InputError
from metachron.geometry.tissue import MAX_CILIA, Tissue

_FILLED = 0.9  # of the field, from which on the tissue is taken to go on beyond it


def place_cilia(hertz: Array, um_per_pixel: float, cilia_per_um2: float, stroke_deg: float, beat_hz: float) -> Tissue:
    """Cilia in triangular rows wherever the map `hertz` beats, each at its pixel's frequency, in units of `beat_hz`.

    The picture's lower left corner is the origin. If the beat fills the field, that is a periodic box.
    """
    is_beating = np.isfinite(hertz)
    mask = ndimage.binary_closing(np.pad(is_beating, 3, "edge"), iterations=3)[3:-3, 3:-3]
    expected = mask.sum() * um_per_pixel**2 * cilia_per_um2
    if not 4 <= expected <= MAX_CILIA:
        raise InputError(
            f"video.cilia_per_um2: gives {expected:,.0f} cilia where the video beats, and a prediction takes 4 to "
            f"{MAX_CILIA:,}. Check it and video.um_per_pixel, or crop the video."
        )
    height, width = np.array(hertz.shape) * um_per_pixel
    spacing = (2 / 3**0.5 / cilia_per_um2) ** 0.5
    rows = 2 * max(1, round(height / (3**0.5 * spacing)))
    columns = max(1, round(width * height * cilia_per_um2 / rows))
    column, row = integer_grid(range(columns), range(rows)).T
    bases = np.column_stack([(column + 0.25 + row % 2 / 2) * width / columns, (row + 0.5) * height / rows])

    pixels = ((height - bases[:, 1]) // um_per_pixel).astype(int), (bases[:, 0] // um_per_pixel).astype(int)
    nearest = ndimage.distance_transform_edt(~is_beating, return_distances=False, return_indices=True)
    own = ndimage.median_filter(hertz[tuple(nearest)], 5)[pixels] / beat_hz
    is_filled = mask.mean() > _FILLED
    kept = mask[pixels] | is_filled
    if not 0.2 < np.median(own[kept]) < 5:
        raise InputError(
            f"beat.frequency_hz: it is far from the frequency in the video. Set it to about {np.nanmedian(hertz):.2g}."
        )
    periods = np.diag([width, height]) if is_filled else None
    return Tissue(bases[kept], stroke_deg, own[kept].clip(0.1, 10), periods_um=periods)


def _smoothed(tissue: Tissue, values: Array, length_um: float) -> Array:
    others, steps = tissue.neighbours(min(48, tissue.count - 1))
    weights = np.exp(-2 * np.sum(steps**2, axis=-1) / length_um**2)
    return (values + np.sum(weights * values[others], axis=1)) / (1 + weights.sum(axis=1))


def with_intrinsic_frequencies(carpet: Carpet, tissue: Tissue, cycles: int, seed: int) -> Tissue:
    """The carpet's `tissue` has the measured frequencies, which coupling has already shifted.

    A trial run shows by what factor it shifts them. Each is divided by that factor, averaged over a cilium's length.
    The factor changes as a wave forms, so it is taken from the last quarter of the `cycles`.
    """
    times, phases = simulate(carpet, starting_phases(tissue.count, seed, 0, None), cycles)
    late, length_um = slice(3 * cycles // 4, None), carpet.coupling.cilia.length_um
    factors = frequencies(times[late], phases[late]) / tissue.frequencies
    return replace(tissue, frequencies=(tissue.frequencies / _smoothed(tissue, factors, length_um)).clip(0.1, 10))
