"""From traced frames to a periodic beat."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from metachron.base.arrays import Array, rms
from metachron.base.fourier import basis, phase_grid
from metachron.base.values import Positive, checked
from metachron.beat.options import PointOrder, WallAngle, YAxis
from metachron.beat.orient import orient
from metachron.beat.polyline import gaps
from metachron.beat.series import NODES, Beat, fit_beat, polynomials
from metachron.beat.spacecurve import fit_frame, side_view, top_view, view_scale
from metachron.beat.traces import Traces, read_traces
from metachron.errors import InputError

MAX_RESIDUAL = 0.08  # rms, in cilium lengths
_FRACTIONS = np.linspace(0, 1, 121)


@dataclass(frozen=True, eq=False)
class Fit:
    """A beat with what it was fitted to: for each frame its phase, and its `side` and `top` views in µm.

    `notes` holds what the fit had to work out, such as the period or the scale between the views.
    """

    beat: Beat
    phases: Array
    side: list[Array]
    top: list[Array] | None
    notes: dict[str, float | bool]

    @property
    def residual(self) -> float:
        """The rms distance from the traced points to the projected beat, as a fraction of the length.

        Points past the tip of a frame that was cut to length count only by how far they lie to the side.
        """
        curves = self.beat.positions(self.phases, _FRACTIONS)
        onward = curves[:, -1:] + self.beat.tangents(self.phases, [1.0]) * self.beat.length_um / 4
        curves = np.concatenate([curves, onward], axis=1)
        pairs = list(zip(self.side, side_view(curves), strict=True))
        pairs += zip(self.top or [], top_view(curves), strict=False)
        return rms(np.linalg.norm(np.concatenate([gaps(*pair) for pair in pairs]), axis=1)) / self.beat.length_um

    def facing_forward(self) -> "Fit":
        """The fit turned half way round z if its effective stroke runs along −y. That keeps its handedness."""
        across, along, _ = self.beat.swept_areas()
        if along > -max(abs(across), 1e-6 * self.beat.length_um**2):
            return Fit(self.beat, self.phases, self.side, self.top, self.notes | {"turned": False})
        side, top = [line * [-1, 1] for line in self.side], self.top and [-line for line in self.top]
        return Fit(self.beat.scaled(-1, -1), self.phases, side, top, self.notes | {"turned": True})


def _to_length(tangents: Array, ratio: float) -> Array:
    """The tangents of a curve cut, or continued straight, to `ratio` times its length.

    All frames share one magnification, so lengths differ by how far the faint tip was followed, not by scale.
    """
    series = np.linalg.solve(polynomials(NODES, len(NODES)), tangents)
    return polynomials(np.minimum(NODES * ratio, 1), len(NODES)) @ series


def _find_period(frames: Array, tangents: Array) -> float:
    """The span of the frames, unless a shorter period explains their shapes far better."""
    span = float(frames[-1] - frames[0] + np.diff(frames).min())
    shapes = tangents[:, ::4].reshape(len(frames), -1)

    def misfit(rate: float) -> float:
        in_phase = basis(2 * np.pi * rate * frames / span, 2)
        return rms(shapes - in_phase @ np.linalg.lstsq(in_phase, shapes, rcond=1e-2)[0])

    rates = np.arange(1.05, len(frames) / 5, 0.05)  # periods in the span; each needs five frames
    if len(frames) < 10:
        return span
    best = rates[np.argmin([misfit(rate) for rate in rates])]
    best = minimize_scalar(misfit, bounds=(best - 0.05, best + 0.05)).x
    return span / best if best > 1.05 and misfit(best) < 0.6 * misfit(1) else span


def recovery_start(beat: Beat) -> float:
    """The phase of least mean speed near the end of the effective stroke, where the cilium leans furthest to +y."""

    def mean_speed(phases: Array | float) -> Array:
        return np.linalg.norm(beat.velocities(phases, _FRACTIONS[::4]), axis=-1).mean(axis=1)

    phases = phase_grid(360)
    speed = mean_speed(phases)
    lean = beat.positions(phases, _FRACTIONS[::4])[..., 1].mean(axis=1)
    minima = np.flatnonzero((speed <= np.roll(speed, 1)) & (speed <= np.roll(speed, -1)))
    near = phases[minima[np.argmax(lean[minima])]]
    return float(minimize_scalar(lambda phase: mean_speed(phase)[0], bounds=(near - phases[1], near + phases[1])).x)


def fit_traces(
    traces: Traces,
    length_um: float = 10.0,
    *,
    period: float | None = None,
    order: str = "auto",
    y_axis: str = "auto",
    wall_angle_deg: float | str = 0.0,
    harmonics: int = 4,
    modes: int = 9,
) -> Fit:
    """Fit each frame, bring all to one length, and fit their tangents in phase. See `digitize`."""
    traces, wall_angle = orient(traces, order, y_axis, wall_angle_deg)
    scale = view_scale(traces.side, traces.top) if traces.top else 1.0
    if not scale > 0:
        raise InputError(
            f"{traces.path}: the two views run opposite ways along their shared horizontal axis. Turn one."
        )
    top = traces.top and [line * scale for line in traces.top]
    curves = [fit_frame(line, top[index] if top else None) for index, line in enumerate(traces.side)]
    length = float(np.mean([own for _, own in curves]))
    tangents = np.array([_to_length(frame, length / own) for frame, own in curves])
    period = period or _find_period(traces.frames, tangents)
    phases = 2 * np.pi * (traces.frames - traces.frames[0]) / period
    try:
        beat = fit_beat(phases, tangents, length_um, harmonics, modes)
    except InputError as error:
        raise InputError(f"{traces.path}: {error}") from None

    def in_um(lines: list[Array]) -> list[Array]:
        return [line * length_um / length for line in lines]

    notes = {"period": period, "view_scale": scale, "wall_angle_deg": wall_angle, "traced_length": length}
    fit = Fit(beat, phases, in_um(traces.side), top and in_um(top), notes).facing_forward()
    if not fit.residual < MAX_RESIDUAL:
        raise InputError(
            f"{traces.path}: no periodic beat fits the traces (they lie {fit.residual:.0%} of the length from the "
            f"best one, with a period of {period:g}). Check beat.period, which is in the units of the frame numbers, "
            "and that each frame's points are in order along the cilium."
        )
    origin = recovery_start(fit.beat)
    phases = (phases - origin) % (2 * np.pi)
    return Fit(fit.beat.shifted(origin), phases, fit.side, fit.top, fit.notes | {"phase_origin": origin})


@checked
def digitize(
    traces: Traces | str | Path,
    length_um: Positive = 10.0,
    *,
    period: Positive | None = None,
    order: PointOrder = "auto",
    y_axis: YAxis = "auto",
    wall_angle_deg: WallAngle = 0.0,
) -> Beat:
    """The smooth periodic beat of the traces, or of their file, with φ = 0 at the start of the recovery stroke.

    The options are the config keys of the same names under `beat`.
    """
    traces = traces if isinstance(traces, Traces) else read_traces(traces)
    return fit_traces(traces, length_um, period=period, order=order, y_axis=y_axis, wall_angle_deg=wall_angle_deg).beat
