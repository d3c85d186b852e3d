"""A beat together with what it was fitted to, and the checks that every source of a beat must pass."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.beat.calibration import Stated
from metachron.beat.options import AS_TRACED
from metachron.beat.polyline import gaps
from metachron.beat.report import say
from metachron.beat.series import Beat
from metachron.beat.shapes import strokes
from metachron.beat.spacecurve import side_view, top_view
from metachron.errors import InputError

MAX_RESIDUAL = 0.08  # rms, in cilium lengths
_DOUBTFUL_RESIDUAL = 0.03
_FRACTIONS = np.linspace(0, 1, 121)


def stroke_angle(beat: Beat) -> float:
    """The degrees, anticlockwise from the y axis and within ±90, of the line along which the cilium swings.

    It is 0 where that line is too vague to overrule the user's axes: the rounder the swing, the more leeway it has.
    """
    sweep = beat.positions(phase_grid(64), _FRACTIONS[::10])[..., :2]
    sweep = (sweep - sweep.mean(axis=0)).reshape(-1, 2)
    (narrow, wide), axes = np.linalg.eigh(sweep.T @ sweep)
    angle = (np.degrees(np.arctan2(-axes[0, 1], axes[1, 1])) + 90) % 180 - 90
    roundness = (max(narrow, 0) / max(wide, 1e-300)) ** 0.5
    return float(angle) if abs(angle) > 1 + 50 * roundness and roundness < 0.8 else 0.0


@dataclass(frozen=True, eq=False)
class Fit:
    """For each frame its phase, and its `side` and `top` views in µm.

    `notes` holds what the fit had to work out, such as the period. Its `turned_deg` is the turn from the axes of the
    views to the beat's. `frames` has a row for each frame of the file, as columns. `stated` is what the file says of
    the length and the frequency.
    """

    beat: Beat
    phases: Array
    side: list[Array]
    top: list[Array] | None
    notes: dict[str, Any] = field(default_factory=dict)
    frames: dict[str, Any] = field(default_factory=dict)
    stated: Stated = field(default_factory=Stated)

    @cached_property
    def misses(self) -> list[Array]:
        """For each frame, the distances from its points to the projected beat, as fractions of the length.

        Points past the tip of a frame that was cut to length count only by how far they lie to the side.
        """
        beat = self.beat.turned(-self.notes.get("turned_deg", 0))
        curves = beat.positions(self.phases, _FRACTIONS)
        onward = curves[:, -1:] + beat.tangents(self.phases, [1.0]) * beat.length_um / 4
        misses = []
        for index, curve in enumerate(np.concatenate([curves, onward], axis=1)):
            apart = [gaps(self.side[index], side_view(curve))]
            apart += [gaps(self.top[index], top_view(curve))] if self.top else []
            misses.append(np.linalg.norm(np.concatenate(apart), axis=1) / beat.length_um)
        return misses

    @property
    def residual(self) -> float:
        return rms(np.concatenate(self.misses))

    def facing_forward(self, path: Path, align: bool = True) -> "Fit":
        """The fit turned about z, which keeps its handedness, so that its effective stroke runs along +y."""
        angle = stroke_angle(self.beat) if align else 0.0
        if angle:
            say(
                path,
                f"the stroke runs {abs(angle):.0f}° off the y axis, so the beat was turned about z to run along +y.",
            )
        beat = self.beat.turned(-angle)
        across, along, _ = beat.swept_areas()
        least = 1e-6 * beat.length_um**2 if align else max(abs(across), 1e-6 * beat.length_um**2)
        notes = self.notes | {"turned": bool(along < -least), "turned_deg": 0.0 - angle}
        if not notes["turned"]:
            return replace(self, beat=beat, notes=notes)
        side, top = [line * [-1, 1] for line in self.side], self.top and [-line for line in self.top]
        return replace(self, beat=beat.scaled(-1, -1), side=side, top=top, notes=notes)

    def as_traced(self, path: Path) -> "Fit":
        """In place of `facing_forward`. A beat that seems to run the wrong way is warned of, but not turned."""
        if self.beat.swept_areas()[1] < 0:
            say(
                path,
                "as traced, the effective stroke seems to run along −x, which on a body is towards the front. If that "
                "is wrong, check beat.y_axis and the order of the frames, or mirror the traces in x.",
            )
        return replace(self, beat=replace(self.beat, is_upright=False))

    def require_above_wall(self, path: Path, lift_um: float) -> None:
        """The base stands `lift_um` above the wall."""
        depth = -float(self.beat.positions(phase_grid(128), _FRACTIONS)[..., 2].min())
        if depth > lift_um:
            raise InputError(
                f"{path}: the cilium dips {depth:.2f} µm below its base, and so into the wall. Check "
                f"beat.wall_angle_deg and beat.y_axis. If it stands on a bump, raise mesh.lift_um above {depth:.2f}. "
                f"{AS_TRACED}"
            )

    def require_sound(self, path: Path, remedy: str) -> None:
        if not self.residual < MAX_RESIDUAL:
            raise InputError(
                f"{path}: no periodic beat fits the shapes, which lie {self.residual:.0%} of the length from the best "
                f"one. {remedy}"
            )
        if strokes(self.beat.positions(phase_grid(64), _FRACTIONS[::10]).reshape(64, -1)) > 1:
            raise InputError(f"{path}: the fitted cilium goes round more than once in a cycle. {remedy}")
        if self.residual > _DOUBTFUL_RESIDUAL:
            say(path, f"the shapes lie {self.residual:.1%} of the length from the fit. Look at figures/beat_fit.png.")
