"""Videos with known answers, made from formulas and not by our renderer."""

from pathlib import Path

import numpy as np
from scipy import ndimage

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
