"""From traced frames to a periodic beat."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.base.scales import LENGTH
from metachron.base.values import Positive, checked
from metachron.beat.fit import Fit
from metachron.beat.mend import put_in_order
from metachron.beat.options import LIFT_UM, PointOrder, WallAngle, YAxis
from metachron.beat.orient import orient
from metachron.beat.report import named_frames, say
from metachron.beat.resampling import without_each_cycle
from metachron.beat.rhythms import warn_of_jumps, warn_of_second_rhythm
from metachron.beat.series import NODES, Beat, covers, fit_beat, integration_matrix, polynomials
from metachron.beat.spacecurve import fit_frame, view_scale
from metachron.beat.timing import find_timing
from metachron.beat.traces import Traces
from metachron.errors import InputError

_FRACTIONS = np.linspace(0, 1, 121)
_TOO_LONG, _TOO_SHORT = 1.25, 0.4  # of the usual length
_UNSEEN = 0.01  # the weight of a lost tip, which is continued straight


def _to_length(tangents: Array, ratios: Array) -> Array:
    """The tangents (frames, NODES, 3) of curves cut, or continued straight, to `ratios` times their length.

    All frames share one magnification, so lengths differ by how far the faint tip was followed, not by scale.
    """
    series = np.linalg.inv(polynomials(NODES, len(NODES))) @ tangents
    return np.array(
        [polynomials(np.minimum(NODES * r, 1), len(NODES)) @ one for r, one in zip(ratios, series, strict=True)]
    )


def _vary_smoothly(lengths: Array) -> bool:
    """Drawings and projections change length gradually. A tip is lost by whole points, from one frame to the next."""
    return len(lengths) > 8 and np.diff(np.sort(lengths)).max() < 0.03 and rms(np.diff(lengths)) < 0.8 * lengths.std()


def _whole_length(lengths: Array) -> tuple[float, Array]:
    """The mean length of the frames that reach the tip, and which frames fall short of them beyond their scatter."""
    upper = np.quantile(lengths, 0.8)
    whole = np.abs(lengths / upper - 1) < 0.04
    whole[np.argmin(np.abs(lengths - upper))] = True
    for _ in range(10):
        middle = np.median(lengths[whole])
        scatter = 1.48 * np.median(lengths[(lengths >= middle) & (lengths < _TOO_LONG * upper)] - middle)
        whole = (lengths >= middle - max(3 * scatter, 0.03 * middle)) & (lengths < _TOO_LONG * upper)
    near = np.abs(lengths / upper - 1) < 0.15
    if _vary_smoothly(lengths[near] / upper):
        whole |= near
    return float(lengths[whole].mean()), ~whole & (lengths < middle)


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


def _fit_frames(traces: Traces) -> tuple[Traces, Array, Array, float]:
    """The traces with both views at one scale, each frame's tangents and length, and that scale."""
    scale = view_scale(traces.side, traces.top) if traces.top else 1.0
    if not scale > 0:
        raise InputError(
            f"{traces.path}: the two views run opposite ways along their shared horizontal axis. Turn the top view by "
            "180°, changing the sign of both x and y. Changing only one would mirror the beat."
        )
    traces = replace(traces, top=traces.top and [line * scale for line in traces.top])
    tops: list[Any] = traces.top or [None] * len(traces.side)
    tangents, lengths = zip(*map(fit_frame, progress(traces.side, "frames"), tops), strict=True)
    return traces, np.array(tangents), np.array(lengths), scale


def _shapes(tangents: Array, seen: Array) -> Array:
    """The numbers by which frames are compared: the positions of the part that nearly all of them show."""
    fractions = np.linspace(0, 1, 13)[1:] * np.quantile(seen, 0.02, method="lower")
    return (integration_matrix(fractions) @ tangents).reshape(len(tangents), -1)


def _report(traces: Traces, short: Array) -> None:
    if traces.dropped:
        count = sum(traces.dropped.values())
        say(traces.path, f"{count} missing or unlikely points were dropped, in {named_frames(traces.dropped)}.")
    if short.any():
        say(traces.path, f"the tip was lost, so only the traced part counts, in {named_frames(traces.frames[short])}.")
    for reason in dict.fromkeys(traces.left_out.values()):
        frames = [frame for frame, why in traces.left_out.items() if why == reason]
        say(traces.path, f"left out for {reason}: {named_frames(frames)}.")


def _frame_rows(traces: Traces, phases: Array, misses: list[Array], lengths: Array, short: Array) -> dict[str, Any]:
    """A row for each frame of the file. One that was left out has only its number and the reason."""
    frames, empty = [*traces.frames, *traces.left_out], [np.nan] * len(traces.left_out)
    rows = {
        "frame": frames,
        "phase": [*phases, *empty],
        "residual": [*map(rms, misses), *empty],
        "length": [*lengths, *empty],
        "dropped_points": [traces.dropped.get(frame, 0) for frame in frames],
        "fault": [*np.where(short, "a lost tip", ""), *traces.left_out.values()],
    }
    return {name: np.array(values)[np.argsort(frames)] for name, values in rows.items()}


def fit_traces(
    traces: Traces,
    length_um: float | None = None,
    *,
    period: float | None = None,
    order: str = "auto",
    y_axis: str = "auto",
    wall_angle_deg: float | str = 0.0,
    harmonics: int = 4,
    modes: int = 9,
    lift_um: float = LIFT_UM,
    upright: bool = True,
) -> Fit:
    """Fit each frame, bring all to one length, find their phases, and fit their tangents in phase. See `digitize`."""
    traces, wall_angle = orient(put_in_order(traces), order, y_axis, wall_angle_deg, upright)
    traces, tangents, lengths, scale = _fit_frames(traces)
    length, short = _whole_length(lengths)
    faulty = ~((lengths > _TOO_SHORT * length) & (lengths < _TOO_LONG * length))
    reason = "an unusual length"
    fitted_um = length_um or LENGTH.default  # the shapes do not depend on it
    warn_of_second_rhythm(traces.path, traces.frames[~faulty], _shapes(tangents[~faulty], np.ones(1)))
    for _ in range(3):  # each round leaves out the frames that the last one could not explain
        traces = traces.without(faulty, reason)
        tangents, lengths, short = tangents[~faulty], lengths[~faulty], short[~faulty]
        whole, seen = _to_length(tangents, length / lengths), np.where(short, lengths / length, 1)
        weights = np.where(seen[:, None] >= NODES, 1, _UNSEEN)
        try:
            timing = find_timing(traces.frames, _shapes(whole, seen), period)
            beat = fit_beat(timing.phases, whole, fitted_um, harmonics, modes, weights)
        except InputError as error:
            raise InputError(f"{traces.path}: {error}") from None
        side, top = ([line * fitted_um / length for line in view or []] for view in (traces.side, traces.top))
        fit = Fit(beat, timing.phases, side, top or None)
        misses = fit.misses
        residuals = np.array([rms(of_frame) for of_frame in misses])
        faulty, reason = residuals > max(4 * np.median(residuals), 0.04), "a shape far from the beat"
        if not faulty.any():
            break
    fit.require_sound(traces.path, "Check beat.period, and that the frames show one cilium with its points in order.")
    stated = traces.calibration.stated(length, timing.period)
    fit = _at_scale(fit, stated.length_to_use(traces.path, length_um), stated.frequency_to_use(traces.path))
    _report(traces, short)
    warn_of_jumps(traces.path, traces.frames, _shapes(whole, seen))
    _check_detail(traces.path, fit, whole, weights, harmonics, modes)
    if upright:
        fit.require_above_wall(traces.path, lift_um)
    resamples = without_each_cycle(traces.frames, timing.phases, whole, weights, harmonics, modes)
    fit = replace(fit, beat=replace(fit.beat, tracing_error=fit.residual, resamples=resamples))
    forward = fit.facing_forward(traces.path) if upright else fit.as_traced(traces.path)
    origin = recovery_start(forward.beat)
    notes = {
        "period": timing.period,
        "quality_factor": timing.quality_factor,
        "phases_from": "shape" if timing.from_shape else "clock",
        "view_scale": scale,
        "wall_angle_deg": wall_angle,
        "traced_length": length,
        "dropped_points": sum(traces.dropped.values()),
        "phase_origin": origin,
    }
    rows = _frame_rows(traces, timing.phases - origin, misses, lengths / length, short)
    phases = (timing.phases - origin) % (2 * np.pi)
    return Fit(
        replace(forward.beat.shifted(origin), account=traces.account and stated.added_to(traces.account, length_um)),
        phases,
        forward.side,
        forward.top,
        notes | forward.notes,
        rows,
        stated,
    )


def _at_scale(fit: Fit, length_um: float, frequency_hz: float | None) -> Fit:
    factor = length_um / fit.beat.length_um
    side, top = [line * factor for line in fit.side], fit.top and [line * factor for line in fit.top]
    return Fit(replace(fit.beat, length_um=length_um, frequency_hz=frequency_hz), fit.phases, side, top)


def _check_detail(path: Path, fit: Fit, tangents: Array, weights: Array, harmonics: int, modes: int) -> None:
    """Warn where a small residual can hide an error: a tip unseen in part of the cycle, or too few harmonics."""
    with_tip = np.sort(fit.phases[weights[:, -1] == 1] % (2 * np.pi))
    if weights.min() < 1 and np.diff(with_tip, append=with_tip[0] + 2 * np.pi).max() > np.pi / 2:
        say(
            path,
            "the tip is lost throughout a quarter of the cycle or more, and was continued straight. If the cilium "
            "leaves the plane there, add a top view.",
        )
    if len(fit.phases) > 6 * harmonics and covers(fit.phases, 2 * harmonics):
        change = fit.beat.distance(fit_beat(fit.phases, tangents, fit.beat.length_um, 2 * harmonics, modes, weights))
        if change > 0.02:
            say(path, f"twice as many beat.harmonics would move the beat by {change:.1%} of its length. Raise them.")


@checked
def digitize(
    traces: Traces | str | Path,
    length_um: Positive | None = None,
    *,
    period: Positive | None = None,
    order: PointOrder = "auto",
    y_axis: YAxis = "auto",
    wall_angle_deg: WallAngle = 0.0,
    lift_um: Positive = LIFT_UM,
    upright: bool = True,
) -> Beat:
    """The smooth periodic beat of the traces, or of their file, with φ = 0 at the start of the recovery stroke.

    Without `length_um`, the length is that of the traces if their file names its unit, and otherwise 10 µm. If the
    file has times in a known unit, the beat has their `frequency_hz`. The options are the config keys of the same names
    under `beat`, and mesh.lift_um. With `upright` false, the beat is kept as traced, with x along the surface and the
    stroke and with y outwards, and is checked only on the surface that it is put on.
    """
    from metachron.beat.reading import read_traces

    traces = traces if isinstance(traces, Traces) else read_traces(traces, upright=upright)
    return fit_traces(
        traces,
        length_um,
        period=period,
        order=order,
        y_axis=y_axis,
        wall_angle_deg=wall_angle_deg,
        lift_um=lift_um,
        upright=upright,
    ).beat
