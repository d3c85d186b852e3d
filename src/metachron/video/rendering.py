"""A simulated tissue as a microscope would film it in bright field: from above with its focus on the tips, or
from the side with its focus on one row of cilia."""

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.interpolate import make_interp_spline

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.base.scales import FREQUENCY
from metachron.base.seeds import generator
from metachron.base.values import Count, NotNegative, Pair, Positive, Seed, checked
from metachron.beat.series import Beat
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import atomic
from metachron.geometry.kinds import motile, require_one_beat
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.measures.waves import checked_records
from metachron.video.deposit import deposit
from metachron.video.options import FilmView, FrameRate, PixelSize, Share
from metachron.video.reading import MIN_FRAMES, Video

_BACKGROUND = 4000  # counts
_SHADOW_UM = 0.5  # the width of light that a cilium in focus takes away
_MAX_PIXELS = 4096**2
_DEPTH_OF_FOCUS_UM, _TEXTURE_UM = 2.5, 1.0  # standard deviations
_MIN_SIDE = 8  # in pixels, as for reading
_MAX_GAP = 1.5  # between records in T0. Beyond it, cycles were left out.


@dataclass(frozen=True)
class Camera:
    """The microscope, with its flaws. The fields are the arguments of `render_video`."""

    fps: float
    um_per_pixel: float
    blur_um: float
    noise: float
    seed: int
    exposure: float = 1
    readout: float = 0
    flicker: float = 0
    flicker_hz: float = 100
    vibration_um: float = 0
    vibration_hz: float = 24.5
    drift_um_per_s: Sequence[float] = (0, 0)
    texture: float = 0
    view: str = "top"

    @property
    def moments(self) -> int:
        """How many even moments of each frame are drawn."""
        return 4 if self.exposure == 1 and not self.readout else 8

    @property
    def extra_frames(self) -> int:
        """A rolling shutter ends a frame's last row during the next frame."""
        return int(self.readout > 0)

    def shares(self, rows: int) -> Array:
        """(moments, rows): the share that each moment from the start of a frame has in each row's exposure."""
        moments = np.arange((1 + self.extra_frames) * self.moments)[:, None] / self.moments
        opens, step = self.readout * np.arange(rows) / rows, 1 / self.moments
        overlaps = np.minimum(moments + step, opens + max(self.exposure, step)) - np.maximum(moments, opens)
        return overlaps.clip(0) / overlaps.clip(0).sum(axis=0)

    def stage_um(self, seconds: Array) -> Array:
        """(..., 2): how far the sample has moved in the picture. It vibrates along a line 30° from x."""
        shaking = self.vibration_um * np.sin(2 * np.pi * self.vibration_hz * seconds)
        return np.multiply.outer(seconds, self.drift_um_per_s) + np.multiply.outer(shaking, [0.75**0.5, 0.5])

    def lamp(self, seconds: Array) -> Array:
        """Its brightness, averaged over an exposure whose middle is at these times."""
        depth = self.flicker * np.sinc(self.flicker_hz * self.exposure / self.fps)
        return 1 + depth * np.cos(2 * np.pi * self.flicker_hz * seconds)

    def points_on(self, length_um: float) -> int:
        """So many along a cilium that it shows as a line."""
        return int(np.clip(1.5 * length_um / max(self.blur_um, self.um_per_pixel), 12, 80))


def field_of(tissue: Tissue, length_um: float, view: str = "top") -> Array:
    """The lower left and the upper right corner: of all that the cilia reach, or of about one periodic box.

    From the side, the picture's axes are x and the height.
    """
    if view == "side":
        return np.column_stack([field_of(tissue, length_um)[:, 0], [-0.5 * length_um, 1.5 * length_um]])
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


def _background(camera: Camera, shape: tuple[int, int]) -> Callable[[Array], Array]:
    """The still texture of the sample, once each row has moved by (rows, 2) µm. It repeats far outside the picture."""
    if not camera.texture:
        return lambda moved_um: np.ones(1, dtype=np.float32)
    rough = generator(camera.seed + 1, "camera").standard_normal(3 * np.array(shape))
    rough = ndimage.gaussian_filter(rough, np.hypot(_TEXTURE_UM, camera.blur_um / 2) / camera.um_per_pixel, mode="wrap")
    spline = ndimage.spline_filter(1 + camera.texture * rough / rough.std(), mode="grid-wrap")
    rows, columns = np.indices(shape)

    def moved(moved_um: Array) -> Array:
        right, up = moved_um.T[..., None] / camera.um_per_pixel
        return ndimage.map_coordinates(
            spline, [rows + up, columns - right], np.float32, mode="grid-wrap", prefilter=False
        )

    return moved


def _in_the_picture(lines: Array, length_um: float, view: str, focus_y_um: float) -> tuple[Array, Array, Array]:
    """Points (..., 3) as their places to the right and upwards, and how sharply each is seen."""
    x, y, z = np.moveaxis(lines, -1, 0)
    if view == "side":
        return x, z, 0.5 * np.exp(-0.5 * ((y - focus_y_um) / _DEPTH_OF_FOCUS_UM) ** 2)
    return x, y, (z / length_um) ** 2


def film(
    tissue: Tissue, length_um: float, curves: Callable[[], Iterator[Array]], count: int, field: Array, camera: Camera
) -> Video:
    """`curves()` gives the centrelines (N, points, 3) at the camera's moments in `count` frames and its extra."""
    pixel, blur = camera.um_per_pixel, camera.blur_um / camera.um_per_pixel
    width, height = np.rint(np.ptp(field, axis=0) / pixel).astype(int).tolist()
    if width * height > _MAX_PIXELS or min(width, height) < _MIN_SIDE:
        raise InputError(f"film.um_per_pixel: gives frames of {width} × {height}, not of 8² to 4096². Change it.")
    if count < MIN_FRAMES:
        raise InputError(f"The film would have {count} frames, not {MIN_FRAMES}. Raise film.cycles or film.fps.")
    margin = math.ceil(3 * blur) + 1
    travel_um = camera.vibration_um + float(np.linalg.norm(camera.drift_um_per_s)) * count / camera.fps
    focus_y_um = float(tissue.positions[:, 1].mean())
    on_the_wall = field if camera.view == "top" else np.column_stack([field[:, 0], [focus_y_um] * 2])
    cilia, shifts = _seen(tissue, on_the_wall, length_um + margin * pixel + travel_um)
    shares, background = camera.shares(height), _background(camera, (height, width))
    used, (left, top) = np.flatnonzero(shares.any(axis=1)), np.diag(field).tolist()
    middles = (np.arange(len(shares)) / camera.moments) @ shares  # of each row's exposure, in frames

    offsets = np.pad(shifts, ((0, 0), (0, 1)))[:, None].astype(np.float32)

    def with_images(lines: Array) -> Array:
        return lines.astype(np.float32)[cilia] + offsets

    def frames() -> Iterator[Array]:
        random, moments = generator(camera.seed, "camera"), map(with_images, curves())
        window = deque(islice(moments, len(shares) - camera.moments), len(shares))
        for number in range(count):
            window.extend(islice(moments, camera.moments))
            lines = np.array([window[moment] for moment in used])
            x, y, in_focus = _in_the_picture(lines, length_um, camera.view, focus_y_um)
            right, up = (
                camera.stage_um((number + used / camera.moments) / camera.fps).T[..., None, None].astype(np.float32)
            )
            rows, columns = (top - y - up) / pixel - 0.5, (x + right - left) / pixel - 0.5
            own_rows = np.rint(rows).astype(int).clip(0, height - 1) if camera.readout else 0
            exposed = shares[used[:, None, None], own_rows].astype(np.float32)
            shadows = exposed * in_focus * (_SHADOW_UM * length_um / lines.shape[2] / pixel**2)
            covered = np.zeros((height + 2 * margin, width + 2 * margin))
            deposit(covered, rows.ravel() + margin, columns.ravel() + margin, shadows.ravel())
            light = np.exp(-ndimage.gaussian_filter(covered, blur, truncate=3)[margin:-margin, margin:-margin])
            seconds = (number + middles) / camera.fps
            light *= background(camera.stage_um(seconds)) * camera.lamp(seconds)[:, None]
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
    frequency_hz: Positive | None = None,
    fps: FrameRate = 300.0,
    um_per_pixel: PixelSize = 0.3,
    blur_um: NotNegative = 1.0,
    noise: NotNegative = 0.01,
    seed: Seed = 1,
    exposure: Share = 1.0,
    readout: Share = 0.0,
    flicker: Share = 0.0,
    flicker_hz: Positive = 100.0,
    vibration_um: NotNegative = 0.0,
    vibration_hz: Positive = 24.5,
    drift_um_per_s: Pair = (0.0, 0.0),
    texture: Share = 0.0,
    view: FilmView = "top",
    field_um: Pair | None = None,
    every: Count | None = None,
) -> Video:
    """A film of unbent cilia, from `times` and `phases` as `simulate` gives them.

    With times from elsewhere, `every` is the number of cycles from one record to the next, which is one by default.
    `frequency_hz` is that of ω0; by default it is that of the layout's table, or else of the beat, or else 32.
    The other options are the config keys of the same names under `film`.
    `field_um` is the width and the height of a picture of the middle alone.
    Frames are made when they are asked for, so a long film takes no memory.
    """
    if not isinstance(layout, Lattice | Tissue):
        raise InputError("render_video: only flat cilia can be filmed. Give a Lattice or a Tissue first.")
    tissue = Tissue.of(layout)
    require_one_beat(tissue, "the target film")
    camera = Camera(fps, um_per_pixel, blur_um, noise, seed, exposure, readout, texture=texture, view=view)
    camera = replace(camera, flicker=flicker, flicker_hz=flicker_hz, drift_um_per_s=drift_um_per_s)
    camera = replace(camera, vibration_um=vibration_um, vibration_hz=vibration_hz)
    times, phases, cycles = checked_records("render_video", tissue, times, phases, every)
    if cycles is None:
        cycles = np.arange(len(times))
        if len(times) > 1 and (gap := np.median(np.diff(times))) > _MAX_GAP:
            warnings.warn(
                f"render_video: the records are {gap:.3g} T0 apart, and were taken to be one slow cycle apart. Give "
                "the number of cycles between them as every=.",
                stacklevel=3,
            )
    frequency_hz = frequency_hz or tissue.frequency_hz or beat.frequency_hz or FREQUENCY.default
    moments = np.arange(times[0], times[-1], frequency_hz / fps / camera.moments)
    turns = phases + 2 * np.pi * cycles[:, None]
    grid = np.linspace(0, 2 * np.pi, 257)
    fractions = np.linspace(0, 1, camera.points_on(beat.length_um))
    shapes = make_interp_spline(grid, beat.positions(grid, fractions), k=1)

    def curves() -> Iterator[Array]:
        course, bases = make_interp_spline(times, turns, k=1), tissue.bases
        is_motile, at_rest = motile(tissue)[:, None, None], beat.at_rest().positions(0, fractions)
        for moment in moments:
            now = np.where(is_motile, shapes(course(moment) % (2 * np.pi)), at_rest)
            yield bases[:, None] + tissue.placed(now)

    count = len(moments) // camera.moments - camera.extra_frames
    field = field_of(tissue, beat.length_um, view)
    if field_um is not None:
        field = field.mean(axis=0) + np.outer([-0.5, 0.5], field_um)
    return film(tissue, beat.length_um, curves, count, field, camera)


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
