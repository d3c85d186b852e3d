"""A GIF of the carpet in three dimensions."""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.files.stored import atomic
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.plot import style

FRAMES_PER_BEAT = 12
MAX_CILIA = 2500
_SHAPES = 120
_TURN, _TILT = np.radians(70), np.radians(32)
_VIEW = np.array(
    [
        [np.cos(_TURN), -np.sin(_TURN) * np.sin(_TILT)],
        [np.sin(_TURN), np.cos(_TURN) * np.sin(_TILT)],
        [0, np.cos(_TILT)],
    ]
)


def write_animation(path: Path, beat: Beat, layout: Lattice | Tissue, times: Array, phases: Array) -> None:
    """One frame for each row of `phases`, as under a strobe: many cycles apart, and a twelfth of a beat further on.

    Of a large carpet only the cilia nearest to its middle are drawn.
    """
    bases_um, placed = layout.positions, layout.placed if isinstance(layout, Tissue) else np.asarray
    shown = np.argsort(np.linalg.norm(bases_um - bases_um.mean(axis=0), axis=1))[:MAX_CILIA]
    shown = shown[np.argsort(-bases_um[shown] @ _VIEW[:2, 1])]  # far ones first
    feet = bases_um[shown] @ _VIEW[:2]
    shapes = beat.positions(phase_grid(_SHAPES), np.linspace(0, 1, 12))
    width = np.clip(2.4 * layout.nearest_um / beat.length_um, 1.2, 2.4)
    low, high = feet.min(axis=0) - 1.2 * beat.length_um, feet.max(axis=0) + 1.2 * beat.length_um
    drawing = Figure(figsize=(6.4, np.clip(6.4 * (high - low)[1] / (high - low)[0], 1, 6.4)), dpi=100)
    canvas, ax = FigureCanvasAgg(drawing), drawing.add_axes((0, 0, 1, 1))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1)
    ax.axis("off")
    cilia, clock = LineCollection([], lw=width, capstyle="round"), drawing.text(0.015, 0.03, "")
    ax.add_collection(cilia)
    frames = []
    for number, (time, now) in enumerate(zip(times, phases, strict=True)):
        now = (now + 2 * np.pi * number / FRAMES_PER_BEAT) % (2 * np.pi)
        curves = placed(shapes[(now * _SHAPES / (2 * np.pi)).astype(int) % _SHAPES])
        cilia.set_segments(list(feet[:, None] + curves[shown] @ _VIEW))
        cilia.set_color(list(style.PHASE.to_rgba(now[shown])))
        clock.set_text(f"{time:.0f} beats")
        canvas.draw()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))
    palette = frames[0].quantize(16)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    with atomic(path) as scratch:
        first.save(scratch, save_all=True, append_images=rest, duration=90, loop=0, optimize=True)
