"""A GIF of the carpet in three dimensions."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image

from metachron.base.arrays import Array
from metachron.beat.series import Beat
from metachron.files.stored import atomic
from metachron.geometry.kinds import shown_phases
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.plot import style

FRAMES_PER_BEAT = 12
MAX_CILIA = 2500
POINTS = 12  # on each cilium
_TURN, _TILT = np.radians(70), np.radians(32)
_VIEW = np.array(
    [
        [np.cos(_TURN), -np.sin(_TURN) * np.sin(_TILT)],
        [np.sin(_TURN), np.cos(_TURN) * np.sin(_TILT)],
        [0, np.cos(_TILT)],
    ]
)


@dataclass(frozen=True, eq=False)
class Frame:
    """The `phases` and the centrelines `curves` of all cilia at a `time` in T0."""

    time: float
    phases: Array
    curves: Array


def strobed(curves_at: Callable[[Array], Array], times: Array, phases: Array) -> Iterator[Frame]:
    """Rigid cilia as under a strobe: records lie whole cycles apart, and each is put a twelfth of a beat further on."""
    for number, (time, now) in enumerate(zip(times, phases, strict=True)):
        now = now + 2 * np.pi * number / FRAMES_PER_BEAT
        yield Frame(time, now, curves_at(now))


def traced_curves(beat: Beat, layout: Lattice | Tissue, phases: Array) -> Array:
    """The centrelines (N, points, 3) of rigid cilia."""
    tissue = Tissue.of(layout)
    curves = tissue.placed(beat.positions(phases, np.linspace(0, 1, POINTS)))
    curves[..., :2] += tissue.positions[:, None]
    return curves


def write_animation(path: Path, layout: Lattice | Tissue, length_um: float, frames: Iterable[Frame]) -> None:
    """Of a large carpet only the cilia nearest to its middle are drawn."""
    bases_um = layout.positions
    shown = np.argsort(np.linalg.norm(bases_um - bases_um.mean(axis=0), axis=1))[:MAX_CILIA]
    shown = shown[np.argsort(-bases_um[shown] @ _VIEW[:2, 1])]  # far ones first
    feet = bases_um[shown] @ _VIEW[:2]
    width = np.clip(2.4 * layout.nearest_um / length_um, 1.2, 2.4)
    low, high = feet.min(axis=0) - length_um, feet.max(axis=0) + length_um
    drawing = Figure(figsize=(6.4, np.clip(6.4 * (high - low)[1] / (high - low)[0], 1, 6.4)), dpi=100)
    ax = drawing.add_axes((0, 0, 1, 1))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1)
    ax.axis("off")
    cilia, clock = LineCollection([], lw=width, capstyle="round"), drawing.text(0.015, 0.03, "")
    ax.add_collection(cilia)

    def poses() -> Iterator[None]:
        for frame in frames:
            cilia.set_segments(list(frame.curves[shown] @ _VIEW))
            cilia.set_color(list(style.phase_colours(shown_phases(frame.phases, layout)[shown])))
            clock.set_text(f"{frame.time:.0f} beats")
            yield None

    write_gif(path, drawing, poses())


def write_gif(path: Path, drawing: Figure, poses: Iterable[None]) -> None:
    """A frame of the drawing after each of the `poses`, which change it."""
    canvas, pictures = FigureCanvasAgg(drawing), []
    for _ in poses:
        canvas.draw()
        pictures.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))
    # Cilia that beat in phase show one colour at a time, so the palette is taken from a whole beat.
    palette = Image.fromarray(np.vstack([np.asarray(one) for one in pictures[:FRAMES_PER_BEAT]])).quantize(
        32, Image.Quantize.MAXCOVERAGE
    )
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    with atomic(path) as scratch:
        first.save(scratch, save_all=True, append_images=rest, duration=90, loop=0, optimize=True)
