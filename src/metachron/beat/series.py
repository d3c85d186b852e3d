"""A beat as a series: smooth in arclength and phase, and inextensible by construction."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from metachron.base.arrays import Array, rms, unit
from metachron.base.fourier import basis, order_of, phase_grid
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import read_json, write_json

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
class Beat:
    """The centreline x(s, φ) = L ∫₀ˢ T/|T| ds', with T = Σ coefficients[n, m] b_n(φ) T_m(2s − 1) and s in [0, 1].

    The base is the origin, the wall is z = 0 and the effective stroke runs along +y. Methods take phases (P,) and
    fractions s (S,) and return (P, S, 3). `frequency_hz` is the frequency that its file states, or None. The `account`
    says how that file was read.
    """

    coefficients: Array
    length_um: float
    frequency_hz: float | None = field(default=None, kw_only=True)
    account: Account | None = field(default=None, kw_only=True, repr=False)

    def __repr__(self) -> str:
        frequency = f" at {self.frequency_hz:g} Hz" if self.frequency_hz else ""
        return f"<Beat: {self.length_um:g} µm long{frequency}, {self.handedness} as seen from above>"

    def _field(self, phases: Any, fractions: Any, derivative: bool = False) -> Array:
        in_phase = basis(np.atleast_1d(phases), order_of(self.coefficients, 0), derivative)
        return polynomials(fractions, self.coefficients.shape[1]) @ np.tensordot(in_phase, self.coefficients, 1)

    def least_field(self) -> float:
        """The least |T|. It is near 1 unless the series cuts a corner."""
        return float(np.linalg.norm(self._field(phase_grid(128), NODES), axis=-1).min())

    def tangents(self, phases: Any, fractions: Any) -> Array:
        return unit(self._field(phases, _on_the_cilium(fractions)))

    def tangent_rates(self, phases: Any, fractions: Any) -> Array:
        """∂t/∂φ."""
        fractions = _on_the_cilium(fractions)
        vector, rate = self._field(phases, fractions), self._field(phases, fractions, derivative=True)
        tangent = unit(vector)
        across = rate - tangent * np.sum(tangent * rate, axis=-1, keepdims=True)
        return across / np.linalg.norm(vector, axis=-1, keepdims=True)

    def positions(self, phases: Any, fractions: Any) -> Array:
        """The points of the centreline in µm."""
        return self.length_um * integration_matrix(_on_the_cilium(fractions)) @ self.tangents(phases, NODES)

    def velocities(self, phases: Any, fractions: Any) -> Array:
        """∂x/∂φ in µm."""
        return self.length_um * integration_matrix(_on_the_cilium(fractions)) @ self.tangent_rates(phases, NODES)

    def shifted(self, origin: float) -> "Beat":
        """The same beat with the phase `origin` renamed to 0."""
        order = order_of(self.coefficients, 0)
        grid = phase_grid(2 * order + 1)
        shift = np.linalg.solve(basis(grid, order), basis(grid + origin, order))
        return replace(self, coefficients=np.tensordot(shift, self.coefficients, 1))

    def scaled(self, x: float, y: float) -> "Beat":
        """The beat with its x and y axes multiplied by ±1: a mirror image or a half turn."""
        return replace(self, coefficients=self.coefficients * [x, y, 1])

    def turned(self, degrees: float) -> "Beat":
        """The beat turned anticlockwise about z."""
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        return replace(self, coefficients=self.coefficients @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])

    def swept_areas(self) -> Array:
        """(∮z dx, ∮z dy, ∮x dy) in µm², averaged along the cilium.

        The first two point along the effective stroke. The third is positive if the cilium circles anticlockwise
        seen from above.
        """
        phases, fractions = phase_grid(64), np.linspace(0, 1, 21)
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
    write_json(path, {"kind": "beat", **notes, **scales, "coefficients": beat.coefficients})


def load_beat(path: Path) -> Beat:
    """A beat written by `write_beat`."""
    content = read_json(path)
    try:
        beat = Beat(np.array(content["coefficients"], dtype=float), float(content["length_um"]))
        if content.get("frequency_hz") is not None:
            beat = replace(beat, frequency_hz=float(content["frequency_hz"]))
        harmonics, modes, axes = beat.coefficients.shape
        sound = harmonics % 2 == 1 and harmonics < 100 and 0 < modes <= len(NODES) and axes == 3
        sound = sound and 0 < beat.length_um < np.inf and np.all(np.abs(beat.coefficients) < 1e9)
        sound = sound and (beat.frequency_hz is None or 0 < beat.frequency_hz < np.inf)
        sound = sound and beat.least_field() > 1e-6
    except (KeyError, TypeError, ValueError):
        sound = False
    if not sound:
        raise InputError(
            f"{path}: not a whole beat file (length_um, coefficients, frequency_hz). Use the beat.json of a run."
        )
    return beat
