"""A beat as a series: smooth in arclength and phase, and inextensible by construction."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import chebyshev

from metachron.base.arrays import Array, rms, unit
from metachron.base.fourier import basis, order_of, phase_grid
from metachron.base.values import Positive, checked
from metachron.beat.options import LIFT_UM, RADIUS_UM
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import read_json, write_json

if TYPE_CHECKING:
    from metachron.beat.features import Features

MAX_HARMONICS = 49
# Fractions of the length at which tangents are sampled; clustered at the ends for polynomial accuracy.
NODES = (1 + chebyshev.chebpts1(48)) / 2
_ANTIDERIVATIVE = chebyshev.chebint(np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, 47)), lbnd=-1, scl=0.5)
_MIN_FIELD = 0.3
_ROUNDING = 1e-6  # by which a fraction of the length may lie outside 0 to 1


def polynomials(fractions: Any, modes: int) -> Array:
    """Chebyshev polynomials T_m(2s − 1) for m < modes, along a new last axis."""
    return chebyshev.chebvander(2 * np.asarray(fractions) - 1, modes - 1)


def integration_matrix(fractions: Any) -> Array:
    """Takes values at NODES to their integrals from 0 to each of `fractions`."""
    return polynomials(fractions, len(NODES) + 1) @ _ANTIDERIVATIVE


def _on_the_cilium(fractions: Any) -> Array:
    """Beyond its ends the polynomials grow without bound."""
    values = np.asarray(fractions, dtype=float)
    outside = ~(np.abs(values - 0.5) <= 0.5 + _ROUNDING)
    if outside.any():
        raise InputError(
            f"Beat: fractions run from 0 at the base to 1 at the tip; found {values[outside][0]:g}. Divide an "
            "arclength by length_um."
        )
    return values


@dataclass(frozen=True, eq=False)
class Resamples:
    """The `coefficients` of fits that each leave out some of the traced `cycles`, and the `tempos` of the cycles that
    each keeps, over that of all."""

    coefficients: tuple[Array, ...]
    tempos: tuple[float, ...]
    cycles: int


@dataclass(frozen=True, eq=False)
class Beat:
    """The centreline x(s, φ) = L ∫₀ˢ T/|T| ds', with T = Σ coefficients[n, m] b_n(φ) T_m(2s − 1) and s in [0, 1].

    The base is the origin, the wall is z = 0 and the effective stroke runs along +y. Methods take phases (P,) and
    fractions s (S,) and return (P, S, 3). `frequency_hz` is the frequency that its file states, or None. The `account`
    says how that file was read. `tracing_error` is the rms distance of its traces from the fit, as a share of the
    length. `resamples` hold the scatter between its traced cycles, from which its `features` get their errors. A beat
    that is not `is_upright` was kept as traced, and may reach behind the plane of its base.
    """

    coefficients: Array
    length_um: float
    frequency_hz: float | None = field(default=None, kw_only=True)
    account: Account | None = field(default=None, kw_only=True, repr=False)
    is_upright: bool = field(default=True, kw_only=True, repr=False)
    tracing_error: float | None = field(default=None, kw_only=True, repr=False)
    resamples: Resamples | None = field(default=None, kw_only=True, repr=False)

    def __repr__(self) -> str:
        frequency = f" at {self.frequency_hz:g} Hz" if self.frequency_hz else ""
        return f"<Beat: {self.length_um:g} µm long{frequency}, {self.handedness} as seen from above>"

    def tangent_field(self, phases: Any, fractions: Any, derivative: bool = False) -> Array:
        """T, or ∂T/∂φ."""
        in_phase = basis(np.atleast_1d(phases), order_of(self.coefficients, 0), derivative)
        return polynomials(fractions, self.coefficients.shape[1]) @ np.tensordot(in_phase, self.coefficients, 1)

    def least_field(self) -> float:
        """The least |T|. It is near 1 unless the series cuts a corner."""
        return float(np.linalg.norm(self.tangent_field(phase_grid(128), NODES), axis=-1).min())

    def tangents(self, phases: Any, fractions: Any) -> Array:
        return unit(self.tangent_field(phases, _on_the_cilium(fractions)))

    def tangent_rates(self, phases: Any, fractions: Any) -> Array:
        """∂t/∂φ."""
        fractions = _on_the_cilium(fractions)
        vector, rate = self.tangent_field(phases, fractions), self.tangent_field(phases, fractions, derivative=True)
        tangent = unit(vector)
        across = rate - tangent * np.sum(tangent * rate, axis=-1, keepdims=True)
        return across / np.linalg.norm(vector, axis=-1, keepdims=True)

    def positions(self, phases: Any, fractions: Any) -> Array:
        """The points of the centreline in µm."""
        return self.length_um * integration_matrix(_on_the_cilium(fractions)) @ self.tangents(phases, NODES)

    def velocities(self, phases: Any, fractions: Any) -> Array:
        """∂x/∂φ in µm."""
        return self.length_um * integration_matrix(_on_the_cilium(fractions)) @ self.tangent_rates(phases, NODES)

    def resampled(self) -> Iterator[tuple["Beat", float]]:
        """Each resample as a beat, with its tempo."""
        if self.resamples is not None:
            for coefficients, tempo in zip(self.resamples.coefficients, self.resamples.tempos, strict=True):
                yield replace(self, coefficients=coefficients, resamples=None), tempo

    def mapped(self, change: Callable[["Beat"], "Beat"]) -> "Beat":
        """The beat after a change, which each of its resamples undergoes too."""
        others = tuple(change(other).coefficients for other, _ in self.resampled())
        return replace(change(self), resamples=self.resamples and replace(self.resamples, coefficients=others))

    def _transformed(self, matrix: Any) -> "Beat":
        return self.mapped(lambda one: replace(one, coefficients=one.coefficients @ matrix))

    def shifted(self, origin: float) -> "Beat":
        """The same beat with the phase `origin` renamed to 0."""

        def renamed(beat: Beat) -> Beat:
            order = order_of(beat.coefficients, 0)
            grid = phase_grid(2 * order + 1)
            shift = np.linalg.solve(basis(grid, order), basis(grid + origin, order))
            return replace(beat, coefficients=np.tensordot(shift, beat.coefficients, 1))

        return self.mapped(renamed)

    def scaled(self, x: float, y: float) -> "Beat":
        """The beat with its x and y axes multiplied by ±1: a mirror image or a half turn."""
        return self._transformed(np.diag([x, y, 1]))

    def turned(self, degrees: float) -> "Beat":
        """The beat turned anticlockwise about z."""
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        return self._transformed([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])

    @checked
    def edited(
        self,
        amplitude: float = 1.0,
        sideways: float = 1.0,
        lean_deg: float = 0.0,
        effective_share: float | None = None,
        *,
        lift_um: Positive = LIFT_UM,
        radius_um: Positive = RADIUS_UM,
    ) -> "Beat":
        """A new beat of the same length, with these edits made in turn.

        `amplitude` scales the angle between each tangent and its mean direction. `sideways` scales the tangents' part
        across the plane of the stroke, so 0 makes the beat planar and −1 mirrors it. `lean_deg` tilts the whole beat
        towards its effective stroke. `effective_share` is the share of the cycle that the effective stroke then takes.
        An edit is refused if it sends a cilium of the radius `radius_um`, whose base stands `lift_um` above the wall,
        into that wall.
        """
        from metachron.beat.editing import Edits, edit

        return edit(self, Edits(amplitude, sideways, lean_deg, effective_share), lift_um, radius_um)

    @cached_property
    def features(self) -> "Features":
        """What labs report of a beat, such as `tip_swing_um`, `effective_share` and `flux_um3_per_s`, with `errors`."""
        from metachron.beat.features import features_of

        return features_of(self)

    @checked
    def write(self, path: str | Path) -> None:
        """Store it as a .json file, which `read_beat` and the config's `beat.path` give back as it is."""
        if Path(path).suffix.lower() != ".json":
            raise InputError(f"{path}: a beat is stored as JSON, and is known by that ending. End the name in .json.")
        write_beat(Path(path), self, is_oriented=True)

    def at_rest(self) -> "Beat":
        """The cilium in its mean shape at every phase. That is the limit of a small amplitude."""
        mean = unit(self.tangents(phase_grid(256), NODES).mean(axis=0))
        return Beat(
            np.linalg.solve(polynomials(NODES, len(NODES)), mean)[None], self.length_um, is_upright=self.is_upright
        )

    def swept_areas(self) -> Array:
        """(∮z dx, ∮z dy, ∮x dy) in µm², averaged along the cilium.

        The first two point along the effective stroke. The third is positive if the cilium circles anticlockwise
        seen from above.
        """
        phases, fractions = phase_grid(max(64, 4 * len(self.coefficients))), np.linspace(0, 1, 21)
        x, v = self.positions(phases, fractions), self.velocities(phases, fractions)
        return 2 * np.pi * np.mean(x[..., [2, 2, 0]] * v[..., [0, 1, 1]], axis=(0, 1))

    @property
    def handedness(self) -> str:
        """The sense in which the cilium circles, seen from above: anticlockwise, clockwise, or planar for neither."""
        area = self.swept_areas()[2] / self.length_um**2
        return "planar" if abs(area) < 1e-3 else "anticlockwise" if area > 0 else "clockwise"

    def distance(self, other: "Beat") -> float:
        """The rms distance between points of equal phase and arclength, as a fraction of this beat's length."""
        where = phase_grid(40), np.linspace(0, 1, 41)
        return rms(np.linalg.norm(self.positions(*where) - other.positions(*where), axis=-1)) / self.length_um


def covers(phases: Array, harmonics: int) -> bool:
    """Whether shapes at these phases pin down a series with so many harmonics."""
    spread = np.linalg.svd(basis(phases, harmonics), compute_uv=False)
    return len(phases) > 2 * harmonics and bool(spread[-1] >= 0.02 * spread[0])


def _series_through(phases: Array, values: Array, harmonics: int, modes: int, weights: Array) -> Array:
    in_phase = basis(phases, harmonics)
    weighted = in_phase.T * weights.T[:, None]
    at_nodes = np.linalg.solve(weighted @ in_phase, weighted @ values.swapaxes(0, 1))
    return np.linalg.pinv(polynomials(NODES, modes)) @ at_nodes.swapaxes(0, 1)


def _series_in_angles(phases: Array, tangents: Array, harmonics: int, modes: int, weights: Array) -> Array:
    """Fit the tangents' angles in and out of the side view, and give the result a longer series of its own.

    Where a tip turns right round between two frames, a series of vectors takes the short way through zero, and the
    cilium cracks like a whip. Angles that are continued from the base turn smoothly.
    """
    x, y, z = np.moveaxis(tangents, -1, 0)
    angles = np.stack([np.unwrap(np.arctan2(y, z), axis=1), np.arcsin(x.clip(-1, 1))], axis=-1)
    fitted, longer = _series_through(phases, angles, harmonics, modes, weights), min(3 * harmonics, 40)
    grid = phase_grid(4 * longer + 1)
    lean, out = np.moveaxis(polynomials(NODES, modes) @ np.tensordot(basis(grid, harmonics), fitted, 1), -1, 0)
    smooth = np.stack([np.sin(out), np.cos(out) * np.sin(lean), np.cos(out) * np.cos(lean)], axis=-1)
    return _series_through(grid, smooth, longer, min(2 * modes, len(NODES)), np.ones(lean.shape))


def fit_beat(
    phases: Array, tangents: Array, length_um: float, harmonics: int, modes: int, weights: Array | None = None
) -> Beat:
    """The least-squares series through unit `tangents` (frames, NODES, 3) at any `phases`, with `weights` by node."""
    if not covers(phases, harmonics):
        raise InputError(
            f"the {len(phases)} frames cover the cycle too thinly for {harmonics} harmonics, which need "
            f"{2 * harmonics + 1} different phases spread over a whole period. Trace more frames, lower beat.harmonics "
            "or check beat.period."
        )
    weights = np.ones(tangents.shape[:2]) if weights is None else weights
    beat = Beat(_series_through(phases, tangents, harmonics, modes, weights), length_um)
    if beat.least_field() > _MIN_FIELD:
        return beat
    in_angles = Beat(_series_in_angles(phases, tangents, harmonics, modes, weights), length_um)
    first, second = (
        np.sum(weights[..., None] * (b.tangents(phases, NODES) - tangents) ** 2) for b in (beat, in_angles)
    )
    return in_angles if in_angles.least_field() > beat.least_field() and second < 4 * first else beat


def write_beat(path: Path, beat: Beat, **notes: Any) -> None:
    scales = {"length_um": beat.length_um} | ({"frequency_hz": beat.frequency_hz} if beat.frequency_hz else {})
    errors = {"tracing_error": beat.tracing_error, "resamples": beat.resamples and asdict(beat.resamples)}
    known = {name: value for name, value in errors.items() if value is not None}
    known |= {} if beat.is_upright else {"is_upright": False}
    write_json(path, {"kind": "beat", **notes, **scales, "coefficients": beat.coefficients, **known})


def _is_sound(beat: Beat) -> bool:
    harmonics, modes, axes = beat.coefficients.shape
    sound = harmonics % 2 == 1 and harmonics // 2 <= MAX_HARMONICS and 0 < modes <= len(NODES) and axes == 3
    sound = sound and 0 < beat.length_um < np.inf and bool(np.all(np.abs(beat.coefficients) < 1e9))
    sound = sound and (beat.frequency_hz is None or 0 < beat.frequency_hz < np.inf)
    return sound and 0 <= (beat.tracing_error or 0) < 1 and beat.least_field() > 1e-6


def load_beat(path: Path) -> Beat:
    """A beat written by `write_beat`."""
    content = read_json(path)
    try:
        beat = Beat(np.array(content["coefficients"], dtype=float), float(content["length_um"]))
        beat = replace(beat, is_upright=bool(content.get("is_upright", True)))
        if content.get("frequency_hz") is not None:
            beat = replace(beat, frequency_hz=float(content["frequency_hz"]))
        if (error := content.get("tracing_error", content.get("residual"))) is not None:
            beat = replace(beat, tracing_error=float(error))
        if stored := content.get("resamples"):
            others = tuple(np.array(one, dtype=float) for one in stored["coefficients"])
            beat = replace(
                beat, resamples=Resamples(others, tuple(map(float, stored["tempos"])), int(stored["cycles"]))
            )
        sound = _is_sound(beat) and all(_is_sound(other) and 0 < tempo < np.inf for other, tempo in beat.resampled())
    except (KeyError, TypeError, ValueError):
        sound = False
    if not sound:
        raise InputError(
            f"{path}: not a whole beat file (length_um, coefficients, frequency_hz). Use the beat.json of a run."
        )
    return beat
