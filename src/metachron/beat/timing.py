"""The phase of each frame. Real cilia do not keep time, so over several cycles the phase is read from the frame's
shape.

The shapes lie on a limit cycle. We alternate between a Fourier fit of that cycle and the most likely place of each
frame on it. The result is a protophase, which is then transformed into a phase that grows uniformly on average
(Kralemann et al. 2008, Phys. Rev. E 77, 066205).
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from metachron.base.arrays import Array, rms, wrap
from metachron.base.fourier import basis, phase_grid
from metachron.beat import clock
from metachron.beat.shapes import leading_modes, protophase
from metachron.errors import InputError

_PLACES = 96  # on the loop
_ROUNDS = 5
_PHASE_DIFFUSION = 0.15  # rad² that a phase is allowed for each rad of advance: a quality factor of 7
_MIN_CYCLES = 1.3  # within one cycle, a phase that grows evenly is the clock
_LARGEST_GAP = 0.08  # of a cycle, that may be missing unless the period is given


@dataclass(frozen=True)
class Timing:
    """Unwrapped `phases`, and the mean `period` in the units of the times.

    `quality_factor` is ω0/2D, or None if the track is too short or too regular to show any phase diffusion D.
    """

    phases: Array
    period: float
    from_shape: bool = False
    quality_factor: float | None = None


def _viterbi_phases(times: Array, shapes: Array, loop: Array, rate: float) -> Array:
    """The likeliest unwrapped phases (Viterbi), given the shapes `loop` at even phases and the mean `rate`."""
    distances = np.sum(shapes**2, axis=1)[:, None] - 2 * shapes @ loop.T + np.sum(loop**2, axis=1)
    # A frame's errors are smooth along the cilium, and count as about four independent ones.
    costs = 2 * distances / max(np.median(distances.min(axis=1)), 1e-4 * np.median(distances))
    grid, advances = phase_grid(_PLACES), rate * np.diff(times)
    moves = (np.arange(_PLACES)[:, None] - np.arange(_PLACES)) % _PLACES  # [to, from]
    total, origins = costs[0], []
    for cost, advance in zip(costs[1:], advances, strict=True):
        ways = total + (wrap(grid - advance) ** 2 / (2 * _PHASE_DIFFUSION * advance))[moves]
        origins.append(ways.argmin(axis=1))
        total = ways[np.arange(_PLACES), origins[-1]] + cost
    places = [int(total.argmin())]
    for origin in reversed(origins):
        places.append(origin[places[-1]])
    place, rows = np.array(places[::-1]), np.arange(len(times))
    before, here, after = (costs[rows, (place + shift) % _PLACES] for shift in (-1, 0, 1))
    between = np.clip((before - after) / (2 * np.maximum(before - 2 * here + after, 1e-12)), -0.5, 0.5)
    angles = (place + between) * grid[1]
    return angles[0] + np.append(0, np.cumsum(advances + wrap(np.diff(angles) - advances)))


def _protophase_to_phase(times: Array, angles: Array, tempos: Array) -> tuple[Array, float]:
    """φ = θ + Σ a_n b_n(θ), with the a_n that bring φ' nearest to a mixture of the `tempos`, and the misfit."""
    steps, frames_a_cycle = np.diff(times) / np.diff(times).mean(), 2 * np.pi * len(times) / max(np.ptp(angles), 1)
    order = int(np.clip(min(len(times) / 8, 0.6 * frames_a_cycle), 1, 6))  # the frame rate aliases higher harmonics
    stretches = np.delete(basis(angles, order), order, axis=1)
    design = np.hstack([np.diff(stretches, axis=0), -tempos * steps[:, None]]) / np.sqrt(steps)[:, None]
    # A weak pull towards zero keeps a harmonic that few frames see from growing wild.
    restraint = np.eye(2 * order, design.shape[1]) * 0.1 * rms(np.diff(angles)) * len(times) ** 0.5
    design, wanted = np.vstack([design, restraint]), np.append(-np.diff(angles) / np.sqrt(steps), np.zeros(2 * order))
    amounts = np.linalg.lstsq(design, wanted)[0]
    return angles + stretches @ amounts[: 2 * order], rms(design @ amounts - wanted)


def _uniform_phases(times: Array, angles: Array) -> Array:
    """The phases that grow evenly, but for the tempo. That drifts slowly, or in a short track may change by cycles."""
    cycles, middles = np.ptp(angles) / (2 * np.pi), (times[1:] + times[:-1] - 2 * times[0]) / np.ptp(times) - 1
    phases, misfit = _protophase_to_phase(
        times, angles, chebyshev.chebvander(middles, int(np.clip(cycles // 3, 1, 12)))
    )
    if cycles > 6:
        return phases
    by_cycle = []
    for start in phase_grid(24):
        cycle = np.floor(((angles[1:] + angles[:-1]) / 2 - start) / (2 * np.pi))
        by_cycle.append(_protophase_to_phase(times, angles, (cycle[:, None] == np.unique(cycle)).astype(float)))
    best, least = min(by_cycle, key=lambda found: found[1])
    return best if least < 0.6 * misfit else phases


def _mean_rate(times: Array, phases: Array) -> float:
    return float((phases[-1] - phases[0]) / np.ptp(times))


def _refined_phases(times: Array, shapes: Array, phases: Array) -> tuple[Array, float]:
    """The phases that a first guess leads to, and their misfit."""
    for harmonics in (1, 2, *[min(6, (len(times) - 3) // 3)] * _ROUNDS):
        loop = clock.loop_on_grid(clock.fit_loop(phases, shapes, harmonics)[0], _PLACES)
        if harmonics == 1:  # a clock that has drifted from the beat washes the loop out
            loop = loop * rms(shapes) / max(rms(loop), 1e-300)
        phases = _uniform_phases(
            times, _viterbi_phases(times, shapes, loop, max(_mean_rate(times, phases), 1 / np.ptp(times)))
        )
    return phases, clock.fit_loop(phases, shapes, clock.search_harmonics(len(times)))[1]


def _quality_factor(times: Array, phases: Array) -> float | None:
    """The phase gained in a time τ has the variance 2Dτ. Errors of measurement add the same at every τ, and cancel."""
    rate = _mean_rate(times, phases)
    lag = max(2, round(np.pi / (rate * np.median(np.diff(times)))))  # half a cycle
    ahead = phases - rate * times
    (short, near), (long, far) = ((np.mean(times[n:] - times[:-n]), np.var(ahead[n:] - ahead[:-n])) for n in (1, lag))
    measurable = np.ptp(phases) > 3 * 2 * np.pi and far > 1.1 * near
    return float(rate * (long - short) / (far - near)) if measurable else None


def _from_shape(times: Array, shapes: Array, by_clock: Timing) -> Timing | None:
    """Phases from the shapes, if there are enough cycles to tell and they fit clearly better than the clock's."""
    clock_misfit = clock.fit_loop(by_clock.phases, shapes, clock.search_harmonics(len(times)))[1]
    single = clock.strokes_a_cycle(by_clock.phases, shapes) == 1
    if len(times) < 15 or (single and clock_misfit < 0.01):
        return None
    guesses = [guess for guess in (protophase(shapes), by_clock.phases) if np.ptp(guess) > 2 * np.pi * _MIN_CYCLES]
    found = [_refined_phases(times, shapes, guess) for guess in guesses]
    found = [(phases, misfit) for phases, misfit in found if clock.strokes_a_cycle(phases, shapes) == 1]
    if not found:
        return None
    phases, misfit = min(found, key=lambda pair: pair[1])
    # One free phase for each frame lowers the misfit even of a perfect clock.
    if np.ptp(phases) < 2 * np.pi * _MIN_CYCLES or (single and misfit > 0.6 * clock_misfit):
        return None
    return Timing(phases - phases[0], 2 * np.pi / _mean_rate(times, phases), True, _quality_factor(times, phases))


def _by_clock(times: Array, period: float) -> Timing:
    return Timing(2 * np.pi * (times - times[0]) / period, period)


def _with_period(times: Array, shapes: Array, period: float, found: Timing) -> Timing:
    """The user's period holds, unless the shapes contradict it."""
    given, harmonics = _by_clock(times, period), clock.search_harmonics(len(times))
    misfit, best = (clock.fit_loop(timing.phases, shapes, harmonics)[1] for timing in (given, found))
    if found.from_shape and abs(found.period / period - 1) < 0.1:
        return found
    twice = clock.strokes_a_cycle(given.phases, shapes) > 1
    repeats = np.ptp(found.phases) > 2 * np.pi
    if twice or misfit > 0.5 or (repeats and misfit > max(2 * best, 0.15)):
        cause = "the cilium would go round more than once in a cycle" if twice else "the shapes do not repeat"
        raise InputError(
            f"with beat.period: {period:g} {cause}; they suggest {found.period:.4g}. The period is in the units of the "
            "frame numbers. Set beat.period to that, or remove the key."
        )
    return given


def find_timing(times: Array, shapes: Array, period: float | None = None) -> Timing:
    """The phase of each of the `shapes` (frames, numbers). A track that is no whole, single cycle is refused."""
    if rms(shapes - shapes.mean(axis=0)) < 1e-3:
        raise InputError("the cilium does not move. Check that the frames are not copies of one another.")
    shapes = leading_modes(shapes, 12)
    found = _by_clock(times, clock.find_period(times, shapes))
    found = _from_shape(times, shapes, found) or found
    if period is not None:
        return _with_period(times, shapes, period, found)
    covered = clock.span(times) / found.period
    if covered < 1 - _LARGEST_GAP or (covered < _MIN_CYCLES and not clock.closes(times, shapes, found.period)):
        raise InputError(
            "the cycle does not close: the last frame does not lead back to the first. Trace a whole period, or give "
            "it as beat.period, in the units of the frame numbers."
        )
    if clock.strokes_a_cycle(found.phases, shapes) != 1:
        raise InputError(
            "no period was found in which the cilium goes round just once. Set beat.period, in the units of the frame "
            "numbers, or trace more frames in each cycle."
        )
    return found
