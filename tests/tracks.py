"""Made-up tracks of beats that are known in closed form."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from metachron import read_beat

GRID = np.arange(240) * 2 * np.pi / 240
FINE = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class Formula:
    """The tangent leans towards +y by θ = swing·cos(φ − lag·s) + curl·s + overtone·cos(2φ − lag·s), and by
    sideways·sin(φ − lag·s) towards +x."""

    swing: float = 0.8
    lag: float = 2.5
    curl: float = 0.6
    overtone: float = 0.0
    sideways: float = 0.0

    def angles(self, phases, s):
        phases = np.asarray(phases)[:, None]
        return (
            self.swing * np.cos(phases - self.lag * s)
            + self.curl * s
            + self.overtone * np.cos(2 * phases - self.lag * s)
        )

    def curves(self, phases, points):
        """(phases, points, 3), of length one."""
        theta, out = self.angles(phases, FINE), self.sideways * np.sin(np.asarray(phases)[:, None] - self.lag * FINE)
        tangents = np.stack([np.sin(out), np.cos(out) * np.sin(theta), np.cos(out) * np.cos(theta)], axis=-1)
        fine = cumulative_trapezoid(tangents, FINE, axis=1, initial=0)
        place = np.linspace(0, 200, points)
        low = np.minimum(place.astype(int), 199)
        return fine[:, low] + (place - low)[:, None] * (fine[:, low + 1] - fine[:, low])

    def pixels(self, phases, points=12):
        """The side view as in an image: 120 px long, from (200, 300), with y pointing down."""
        return self.curves(phases, points)[..., 1:] * [120, -120] + [200, 300]

    def error(self, beat):
        """The rms distance to a fitted beat, as a fraction of the length, at the best origin of phase."""
        truth, found = self.curves(GRID, 21), beat.positions(GRID, np.linspace(0, 1, 21)) / beat.length_um
        squares = [np.sum((np.roll(found, shift, axis=0) - truth) ** 2, axis=-1).mean() for shift in range(len(GRID))]
        return min(squares) ** 0.5


def steady(frames, period):
    return 2 * np.pi * np.arange(frames) / period


def diffusing(frames, period, quality, random):
    """Phases whose variance grows as 2Dt, with quality = ω0/2D."""
    return steady(frames, period) + np.cumsum(random.normal(0, (2 * np.pi / period / quality) ** 0.5, frames))


def timed(length_um=6, hertz=10, frames=32, period=16, points=12):
    """Times in s (frames,), and the side view in µm (frames, points, 2), with y pointing up."""
    return np.arange(frames) / (period * hertz), length_um * Formula().curves(steady(frames, period), points)[..., 1:]


def timed_table(length_um=6, hertz=10):
    return _in_um_and_s(*timed(length_um, hertz))


def airway_table():
    """The bundled airway beat at 6 µm and 10 Hz, in 60 frames."""
    lines = read_beat("fulford-blake", 6).positions(steady(60, 23), np.linspace(0, 1, 15))[..., 1:]
    return _in_um_and_s(np.arange(60) / 230, lines)


def _in_um_and_s(times, lines):
    x, y = lines.reshape(-1, 2).T
    return pd.DataFrame({"time_s": np.repeat(times, lines.shape[1]), "x_um": x, "y_um": y})


def tidy(lines, **columns):
    rows = [(frame, point, *xy) for frame, line in enumerate(lines) for point, xy in enumerate(line)]
    return pd.DataFrame(rows, columns=["frame", "point", "x", "y"]).assign(**columns)
