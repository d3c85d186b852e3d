"""Videos with known answers, made from formulas and not by our renderer."""

from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from metachron import measure_video
from metachron.files.account import Account
from metachron.video.reading import Video

FPS, PIXEL_UM, SHAPE = 108.0, 0.5, (48, 64)


def texture(shape=SHAPE, seed=5):
    rough = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), 1.5)
    return 110 + 15 * rough / rough.std()


def wave(hertz=21.0, wavelength_um=9.0, direction_deg=30.0, count=400, shape=SHAPE, harmonics=(8,), fps=FPS):
    """The change in brightness (time, rows, columns). The direction is as seen, so rows count against y."""
    time, row, column = np.ogrid[:count, : shape[0], : shape[1]]
    angle = np.radians(direction_deg)
    along = PIXEL_UM * (column * np.cos(angle) - row * np.sin(angle))
    phase = 2 * np.pi * (hertz * time / fps - along / wavelength_um)
    return sum(size * np.cos(n * phase) for n, size in enumerate(harmonics, 1))


def disc(shape=SHAPE, radius=19):
    row, column = np.ogrid[: shape[0], : shape[1]]
    return np.hypot(row - shape[0] / 2, column - shape[1] / 2) < radius


def recorded(light, noise=2.0, seed=0):
    noisy = light + noise * np.random.default_rng(seed).standard_normal(light.shape)
    return np.rint(noisy).clip(0, 255).astype(np.uint8)


def in_memory(frames, fps=FPS):
    return Video(lambda: iter(frames), len(frames), frames.shape[1:], fps, PIXEL_UM, Account(Path("film")))


def cilia(bases_um, tips_um, phases, hertz, count=256, shape=SHAPE, fps=FPS, sweep_um=(4, 0), moved_um=None):
    """The shadow (time, rows, columns) of rods whose tips swing quickly one way and slowly back. Places are (x, y) as
    seen, from the lower left. `sweep_um` may be one vector for each rod, and `moved_um` one for each frame."""
    time, along = np.arange(count)[:, None, None] / fps, np.linspace(0.1, 1, 12)
    phase = 2 * np.pi * hertz * time + np.asarray(phases)[:, None] - 1.5 * along
    swing = (along**1.5 * np.sin(phase + 0.6 * np.cos(phase)))[..., None] * np.reshape(sweep_um, (-1, 1, 2))
    points = np.asarray(bases_um)[:, None] + along[:, None] * np.reshape(tips_um, (-1, 1, 2)) + swing
    if moved_um is not None:
        points = points + moved_um[:, None, None]
    edges = [np.arange(side + 1) * PIXEL_UM for side in shape]
    counts = [np.histogram2d(*one.reshape(-1, 2).T[::-1], edges)[0][::-1] for one in points]
    return -60 * ndimage.gaussian_filter(np.array(counts), (0, 1.3, 1.3))


def moved(picture, shifts):
    """The picture, which repeats, moved by each of the shifts (rows, columns)."""
    return np.array([ndimage.shift(picture, shift, mode="grid-wrap") for shift in shifts])


def measured(light, fps=FPS, **options):
    return measure_video(in_memory(recorded(light), fps), **options)


def assert_wave(found, hertz=21, wavelength_um=9, direction_deg=30, within=0.03):
    summary = found.summary
    assert summary["frequency_hz"] == pytest.approx(hertz, abs=0.1)
    assert summary["wavelength_um"] == pytest.approx(wavelength_um, rel=within)
    assert abs((summary["direction_deg"] - direction_deg + 180) % 360 - 180) < 100 * within
