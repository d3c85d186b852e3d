"""The search for the two edges of a locking range, which need not contain zero.

The phase difference obeys Adler's equation Δ' = δ + G(Δ) at the detuning δ. Outside the locking range Δ keeps slipping,
and is slowest where G opposes δ most. The range ends at the detuning for which that slowest rate is 0. Each run outside
the range therefore says how far away its edge is, and a run or two closer by find it.

That equation holds for one phase difference. With several, plain runs check the result, and bisection corrects it.
"""

from dataclasses import dataclass

import numpy as np

from metachron.analysis.slips import MAX_CYCLES, TRANSIENT_CYCLES, DetunedRuns, OverriddenBeat, lasting_slips, one_slip

MAX_DETUNING = 0.8
_FIRST_DETUNING = 0.16
# Distances from an edge, over the amplitude of G: that at which a run aims, and that up to which it is close enough.
_AIMED_DISTANCE, _MAX_DISTANCE = 0.12, 0.25
_AIMED_RATE, _SLOW_RATE = 0.02, 0.022  # the same for the middle rate of a slip, since slower slips take too long
_ROUNDING = 1e-5  # of a rate in ω0: three times what cilia too far apart to couple show, from the time steps
_RUN_RESOLUTION = 1.1 / (MAX_CYCLES - TRANSIENT_CYCLES)  # so far outside the range, a run is sure to slip
_CHECKED_SHARE = 0.02  # of the range, to within which plain runs place an edge


@dataclass(frozen=True)
class Edge:
    """The `detuning` at which locking ends, its `error`, and the nearest detuning `outside` that was seen to slip.

    The error is infinite if the slip did not follow Adler's equation.
    """

    detuning: float
    error: float
    outside: float


def _overridden(side: int) -> OverriddenBeat:
    return OverriddenBeat(
        f"locking_range: the cilia still lock at a detuning of {side * MAX_DETUNING:+.0%}, so the flow overrides their "
        "beat. Lower its amplitude."
    )


def _extrapolated_edge(runs: DetunedRuns, side: int) -> Edge:
    """The upper edge for the `side` +1, and the lower one for −1. Here detunings count outwards on that side."""
    detuning, inside, outside = _FIRST_DETUNING, -MAX_DETUNING, np.inf
    previous: tuple[float, float] | None = None  # the last slip's detuning, and the edge that it gave
    while outside - inside > _RUN_RESOLUTION:
        slip = one_slip(runs, side * detuning, side)
        if slip is None:
            if detuning >= MAX_DETUNING:
                raise _overridden(side)
            inside = detuning
            detuning = min(2 * detuning, MAX_DETUNING) if np.isinf(outside) else (inside + outside) / 2
            continue
        outside, rates = detuning, side * slip[1] / runs.frequency
        distance, amplitude = float(rates.min()), float(np.ptp(rates)) / 2
        if distance <= 0:
            return Edge(side * detuning, np.inf, side * detuning)
        edge = max(detuning - distance, inside)
        if detuning - edge <= _MAX_DISTANCE * amplitude or distance + amplitude <= _SLOW_RATE:
            return Edge(side * edge, _extrapolation_error(detuning, edge, previous), side * detuning)
        previous = detuning, edge
        # A fast slip gives only a rough edge, so the middle rate is at most halved.
        aimed = max(_AIMED_DISTANCE * amplitude, (distance - amplitude) / 2, _AIMED_RATE - amplitude)
        detuning = min(edge + aimed, detuning - 0.05 * (detuning - edge))
    return Edge(side * (inside + outside) / 2, (outside - inside) / 2, side * outside)


def _extrapolation_error(detuning: float, edge: float, previous: tuple[float, float] | None) -> float:
    """The error grows in proportion to the run's distance from the edge, so a run from further away measures it."""
    slope = 1.0 if previous is None else min(abs(previous[1] - edge) / (previous[0] - detuning), 1.0)
    return slope * (detuning - edge) + _ROUNDING


def _locked_detuning(runs: DetunedRuns, lower: Edge, upper: Edge) -> float | None:
    """One at which all lock, by bisection on the direction of the slips. None if there is none."""
    below, above = sorted([lower.outside, upper.outside])
    detuning = (lower.detuning + upper.detuning) / 2
    while sides := lasting_slips(runs, detuning):
        below, above = (below, detuning) if 1 in sides else (detuning, above)
        if len(sides) == 2 or above - below < _RUN_RESOLUTION:
            return None
        detuning = (below + above) / 2
    return detuning


def _checked_edge(runs: DetunedRuns, side: int, edge: Edge, locked: float, tolerance: float) -> Edge:
    """The same `edge` if plain runs lock just inside it and slip just outside. Otherwise that which bisection finds.

    The cilia lock at the detuning `locked`. Here detunings count outwards on the `side`.
    """

    def slips(detuning: float) -> bool:
        return bool(lasting_slips(runs, side * detuning))

    inside, estimate = side * locked, side * edge.detuning
    if estimate - tolerance > inside and slips(estimate - tolerance):
        outside = estimate - tolerance
    else:
        inside, step = max(inside, estimate - tolerance), tolerance
        outside = max(inside, estimate) + step
        while not slips(outside):
            if outside >= MAX_DETUNING:
                raise _overridden(side)
            step *= 4
            inside, outside = outside, min(outside + step, MAX_DETUNING)
        if step == tolerance and inside < estimate + tolerance:
            return Edge(edge.detuning, min(edge.error, tolerance), side * outside)
    while outside - inside > 2 * tolerance:
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if slips(middle) else (middle, outside)
    return Edge(side * (inside + outside) / 2, (outside - inside) / 2, side * outside)


def find_edges(runs: DetunedRuns, phase_differences: int) -> tuple[Edge, Edge] | None:
    """The lower and the upper edge. None if there is no range that is wider than their errors."""
    lower, upper = _extrapolated_edge(runs, -1), _extrapolated_edge(runs, 1)
    if phase_differences > 1 or np.isinf(lower.error + upper.error):
        locked = _locked_detuning(runs, lower, upper)
        if locked is None:
            return None
        tolerance = max(_CHECKED_SHARE * (upper.detuning - lower.detuning), _RUN_RESOLUTION)
        lower = _checked_edge(runs, -1, lower, locked, tolerance)
        upper = _checked_edge(runs, 1, upper, locked, tolerance)
    return (lower, upper) if upper.detuning - lower.detuning > lower.error + upper.error else None
