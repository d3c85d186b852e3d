"""Edits of a beat: its amplitude, its sideways motion, its lean and its timing.

Each acts on the tangents, so the cilium keeps its length.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from metachron.base.arrays import Array, unit
from metachron.base.display import capitalised
from metachron.base.fourier import order_of, phase_grid, projector
from metachron.base.values import check_fields
from metachron.beat.features import effective_stroke
from metachron.beat.options import Amplitude, EffectiveShare, Lean, Sideways
from metachron.beat.series import MAX_HARMONICS, NODES, Beat, polynomials
from metachron.errors import InputError

_GRID = phase_grid(256)
_WANTED_RAD, _ALLOWED_RAD = 1e-3, 0.05  # the largest miss of a tangent that a new series aims at, and that it may have
_MIN_RESULTANT = 0.05  # of the unit tangents of a cycle. Below it they have no mean direction.
_MIN_FIELD = 0.02  # a tangent that an edit shrinks further has lost its direction
_FRACTIONS = np.linspace(0, 1, 61)


def _series_of(beat: Beat, field: Array, key: str) -> Beat:
    """The beat whose tangents lie along the `field` (_GRID, NODES, 3), in a series that is just long enough."""
    harmonics, modes = order_of(beat.coefficients, 0), beat.coefficients.shape[1]
    while True:
        in_phase = np.tensordot(projector(len(_GRID), harmonics), field, 1)
        found = replace(beat, coefficients=np.linalg.pinv(polynomials(NODES, modes)) @ in_phase)
        miss = np.linalg.norm(found.tangents(_GRID, NODES) - unit(field), axis=-1).max()
        if miss < _WANTED_RAD or harmonics == MAX_HARMONICS:
            break
        harmonics, modes = min(math.ceil(1.5 * harmonics), MAX_HARMONICS), min(math.ceil(1.3 * modes), len(NODES))
    if not miss < _ALLOWED_RAD:
        raise InputError(
            f"beat.{key}: with this value the cilium turns too abruptly for a smooth beat. Choose one nearer to the "
            "traced beat's."
        )
    return found


def _with_amplitude(beat: Beat, factor: float) -> Beat:
    """Each tangent moves along the great circle through its mean direction."""
    tangents = beat.tangents(_GRID, NODES)
    if np.linalg.norm(tangents.mean(axis=0), axis=-1).min() < _MIN_RESULTANT:
        raise InputError(
            "beat.amplitude: part of this cilium swings almost right round, so it has no mean direction about which "
            "to scale the swing. Remove the key."
        )
    mean = unit(tangents.mean(axis=0))
    cosines = np.sum(tangents * mean, axis=-1, keepdims=True)
    across = tangents - cosines * mean
    sines = np.linalg.norm(across, axis=-1, keepdims=True)
    angles, away = np.arctan2(sines, cosines), across / np.maximum(sines, 1e-300)
    for node in range(1, len(NODES)):  # a tip that curls past the opposite direction has turned by more than π
        has_passed = (np.sum(away[:, node] * away[:, node - 1], axis=-1) < 0) & (angles[:, node, 0] > np.pi / 2)
        angles[has_passed, node] = 2 * np.pi - angles[has_passed, node]
        away[has_passed, node] *= -1
    return _series_of(beat, np.cos(factor * angles) * mean + np.sin(factor * angles) * away, "amplitude")


def _with_sideways(beat: Beat, factor: float) -> Beat:
    found = replace(beat, coefficients=beat.coefficients * [factor, 1, 1] + 0.0)
    if found.least_field() < min(_MIN_FIELD, beat.least_field() / 2):
        raise InputError(
            "beat.sideways: part of this cilium points straight to the side at some phase, so it has no direction in "
            "the plane of the stroke. Choose a value further from 0."
        )
    return found


def _with_lean(beat: Beat, degrees: float) -> Beat:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return replace(beat, coefficients=beat.coefficients @ [[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


def _with_share(beat: Beat, share: float) -> Beat:
    """The new phase is a Möbius transformation of the old one, which is smooth and never runs backwards.

    Measured from the middle of the effective stroke, tan(old/2) = ratio · tan(new/2). The shape at φ = 0 stays there.
    """
    start, own_share = effective_stroke(beat)
    middle, ratio = start + np.pi * own_share, np.tan(np.pi * own_share / 2) / np.tan(np.pi * share / 2)

    def mapped(angles: Any, ratio: float) -> Array:
        return 2 * np.arctan2(ratio * np.sin(angles / 2), np.cos(angles / 2))

    old_phases = middle + mapped(_GRID + mapped(-middle, 1 / ratio), ratio)
    return _series_of(beat, beat.tangent_field(old_phases, NODES), "effective_share")


_EDITS: dict[str, Callable[[Beat, float], Beat]] = {
    "amplitude": _with_amplitude,
    "sideways": _with_sideways,
    "lean_deg": _with_lean,
    "effective_share": _with_share,
}


@dataclass(frozen=True)
class Edits:
    """The arguments of `Beat.edited`, in the order in which they act. The defaults change nothing."""

    amplitude: Amplitude = 1.0
    sideways: Sideways = 1.0
    lean_deg: Lean = 0.0
    effective_share: EffectiveShare | None = None

    def __post_init__(self) -> None:
        check_fields(self, "beat")

    @property
    def made(self) -> dict[str, float]:
        """Those that differ from their defaults."""
        return {one.name: getattr(self, one.name) for one in fields(self) if getattr(self, one.name) != one.default}

    def on(self, beat: Beat) -> Beat:
        """Without regard to the wall."""
        for name, value in self.made.items():
            beat = _EDITS[name](beat, value)
        return beat


def wall_gap(beat: Beat, lift_um: float, radius_um: float) -> float:
    """The least distance in µm from the wall to the cilium's surface."""
    tilt = np.linalg.norm(beat.tangents(_GRID, _FRACTIONS)[..., :2], axis=-1)
    return float(np.min(beat.positions(_GRID, _FRACTIONS)[..., 2] + lift_um - radius_um * tilt))


def _limit(name: str, value: float, gap_at: Callable[[float], float]) -> str | None:
    """The value nearest to the given one that clears the wall, in words; None if even no edit of this kind does."""
    neutral, resolution = getattr(Edits(), name), 0.1 if name == "lean_deg" else 0.01
    if name == "sideways" and value < 0:  # a mirror image is as far from the wall
        neutral = -1.0
    if neutral is None or gap_at(neutral) <= 0:
        return None
    edge = brentq(gap_at, neutral, value, xtol=resolution / 200)
    steps = math.floor(max(abs(edge - neutral) / resolution - 0.03, 0))
    works = neutral + math.copysign(steps * resolution, value - neutral)
    if works * value < 0 or abs(value) > abs(neutral):
        return f"the largest beat.{name} that works is {works:z.4g}" + " in this direction" * (value < 0)
    return f"the {'smallest' if value >= 0 else 'largest'} beat.{name} that works is {works:z.4g}"


def _through_the_wall(beat: Beat, edits: Edits, gap_of: Callable[[Edits], float]) -> InputError:
    def gap_with(name: str) -> Callable[[float], float]:
        return lambda value: gap_of(replace(edits, **{name: value}))

    limits = [limit for name, value in edits.made.items() if (limit := _limit(name, value, gap_with(name)))]
    if not limits:  # no one edit is to blame, so each is judged without the others
        alone = {name: value for name, value in edits.made.items() if gap_of(Edits(**{name: value})) <= 0}
        found = (_limit(name, value, lambda x, n=name: gap_of(Edits(**{n: x}))) for name, value in alone.items())  # type: ignore[misc]
        limits = [f"by itself {limit}" for limit in found if limit]
    keys = ", ".join(f"beat.{name}: {value:g}" for name, value in edits.made.items() if name != "effective_share")
    remedy = "; ".join(limits) or "smaller edits may work"
    others = " if the other edits stay as they are" * (len(edits.made) > 1 and not remedy.startswith("by itself"))
    return InputError(
        f"With {keys}, this cilium of {beat.length_um:g} µm would pass {-gap_of(edits):.2g} µm into the wall. "
        f"{capitalised(remedy)}{others}. If it stands on a bump, raise mesh.lift_um."
    )


def edit(beat: Beat, edits: Edits, lift_um: float, radius_um: float) -> Beat:
    """The edited beat, with its resamples. One that is kept as traced is checked later, on its own surface."""
    if not edits.made:
        return beat

    def gap_of(some: Edits) -> float:
        return wall_gap(replace(some, effective_share=None).on(beat), lift_um, radius_um)

    if beat.is_upright and gap_of(edits) <= 0 < gap_of(Edits()):
        raise _through_the_wall(beat, edits, gap_of)
    return beat.mapped(edits.on)
