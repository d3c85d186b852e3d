"""A simulated tissue as a microscope would film it from above, in bright field and with its focus on the tips."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.interpolate import make_interp_spline

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.base.seeds import generator
from metachron.base.values import NotNegative, Positive, Seed, checked
from metachron.beat.series import Beat
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import atomic
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.measures.waves import checked_records
from metachron.video.options import FrameRate, PixelSize
from metachron.video.reading import FEWEST_FRAMES, Video

_BACKGROUND = 4000  # counts
_SHADOW_UM = 0.5  # the width of light that a cilium in focus takes away
_MOST_PIXELS = 4096**2
EXPOSURES = 4  # the shutter is open for the whole frame, which is the mean of so many moments


@dataclass(frozen=True)
class Camera:
    """`blur_um` is the standard deviation of the optics' blur, and `noise` that of a pixel, over the background."""

    fps: float
    um_per_pixel: float
    blur_um: float
    noise: float
    seed: int

    def points_on(self, length_um: float) -> int:
        """So many along a cilium that it shows as a line."""
        return int(np.clip(1.5 * length_um / max(self.blur_um, self.um_per_pixel), 12, 80))


def field_of(tissue: Tissue, length_um: float) -> Array:
    """The lower left and the upper right corner: of all that the cilia reach, or of about one periodic cell."""
    if tissue.periodic and np.ptp(tissue.positions, axis=0).min() > length_um:
        width = np.abs(tissue.periods_um[:, 0]).max()
        size = np.array([width, abs(np.linalg.det(tissue.periods_um)) / width])
        return tissue.positions.mean(axis=0) + np.array([-size, size]) / 2
    return np.array([tissue.positions.min(axis=0) - length_um, tissue.positions.max(axis=0) + length_um])


def _seen(tissue: Tissue, field: Array, reach_um: float) -> tuple[Array, Array]:
    """The cilia that can reach into the field, periodic images included, and the shift of each."""
    shifts = tissue.shifts(2 * np.linalg.norm(np.ptp(field, axis=0)) + reach_um)
    bases = shifts[:, None] + tissue.positions
    image, cilium = np.nonzero(np.all((bases > field[0] - reach_um) & (bases < field[1] + reach_um), axis=-1))
    return cilium, shifts[image]


def _spread(rows: Array, columns: Array, weights: Array, shape: tuple[int, int]) -> Array:
    """Each weight shared among the four pixels around its place."""
    inside = (rows >= 0) & (rows < shape[0] - 1) & (columns >= 0) & (columns < shape[1] - 1)
    (down, row), (across, column) = np.modf(rows[inside]), np.modf(columns[inside])
    pixel, total = (row * shape[1] + column).astype(int), np.zeros(math.prod(shape))
    for row_step, row_share in ((0, 1 - down), (shape[1], down)):
        for column_step, column_share in ((0, 1 - across), (1, across)):
            total += np.bincount(pixel + row_step + column_step, weights[inside] * row_share * column_share, total.size)
    return total.reshape(shape).astype(np.float32)


def film(
    tissue: Tissue, length_um: float, curves: Callable[[], Iterator[Array]], count: int, field: Array, camera: Camera
) -> Video:
    """`curves()` gives the centrelines (N, points, 3) at each of the EXPOSURES even moments of `count` frames."""
    pixel, blur = camera.um_per_pixel, camera.blur_um / camera.um_per_pixel
    width, height = np.rint(np.ptp(field, axis=0) / pixel).astype(int).tolist()
    if width * height > _MOST_PIXELS or min(width, height) < 8:
        raise InputError(f"film.um_per_pixel: gives frames of {width} × {height}, not of 8² to 4096². Change it.")
    if count < FEWEST_FRAMES:
        raise InputError(f"The film would have {count} frames, not {FEWEST_FRAMES}. Raise film.cycles or film.fps.")
    margin = math.ceil(3 * blur) + 1
    cilia, shifts = _seen(tissue, field, length_um + margin * pixel)

    def frames() -> Iterator[Array]:
        random = generator(camera.seed, "camera")
        moments = curves()
        for _ in range(count):
            lines = np.concatenate(list(islice(moments, EXPOSURES)), axis=1)
            x, y = np.moveaxis(lines[cilia, :, :2] + shifts[:, None], -1, 0)
            in_focus = (lines[cilia, :, 2] / length_um) ** 2
            shadows = in_focus * _SHADOW_UM * length_um / lines.shape[1] / pixel**2
            rows, columns = (field[1, 1] - y) / pixel + margin - 0.5, (x - field[0, 0]) / pixel + margin - 0.5
            covered = _spread(rows, columns, shadows, (height + 2 * margin, width + 2 * margin))
            light = np.exp(-ndimage.gaussian_filter(covered, blur, truncate=3)[margin:-margin, margin:-margin])
            light += camera.noise * random.standard_normal(light.shape, dtype=np.float32)
            yield np.rint(_BACKGROUND * light).clip(0, 2**16 - 1).astype(np.uint16)

    account = Account(Path("the rendered film"), [f"{count} frames of {width} × {height}"])
    return Video(frames, count, (height, width), camera.fps, pixel, account)


@checked
def render_video(
    layout: Lattice | Tissue,
    beat: Beat,
    times: ArrayLike,
    phases: ArrayLike,
    *,
    frequency_hz: Positive = 32.0,
    fps: FrameRate = 300.0,
    um_per_pixel: PixelSize = 0.3,
    blur_um: NotNegative = 1.0,
    noise: NotNegative = 0.01,
    seed: Seed = 1,
) -> Video:
    """A film of unbent cilia, from `times` and `phases` as `simulate` gives them with one record a cycle.

    `frequency_hz` is that of ω0. Frames are made when they are asked for, so a long film takes no memory.
    """
    tissue, camera = Tissue.of(layout), Camera(fps, um_per_pixel, blur_um, noise, seed)
    times, phases = checked_records("render_video", tissue, times, phases)
    moments = np.arange(times[0], times[-1], frequency_hz / fps / EXPOSURES)
    turns = phases + 2 * np.pi * np.arange(len(times))[:, None]
    grid = np.linspace(0, 2 * np.pi, 257)
    shapes = make_interp_spline(grid, beat.positions(grid, np.linspace(0, 1, camera.points_on(beat.length_um))), k=1)

    def curves() -> Iterator[Array]:
        course, bases = make_interp_spline(times, turns, k=1), np.pad(tissue.positions, ((0, 0), (0, 1)))
        for moment in moments:
            yield bases[:, None] + tissue.placed(shapes(course(moment) % (2 * np.pi)))

    return film(tissue, beat.length_um, curves, len(moments) // EXPOSURES, field_of(tissue, beat.length_um), camera)


def write_tiff(path: Path, video: Video) -> None:
    """An ImageJ stack, with its frame rate and pixel size."""
    import tifffile

    notes = {"axes": "TYX", "finterval": 1 / video.fps, "unit": "um"}
    with atomic(path) as scratch:
        tifffile.imwrite(
            scratch,
            iter(progress(video.frames(), "frames", video.count)),
            shape=(video.count, *video.shape),
            dtype=np.uint16,
            imagej=True,
            resolution=(1 / video.um_per_pixel,) * 2,
            metadata=notes,
        )
