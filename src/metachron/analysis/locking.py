"""The range of detuning within which a beat locks: to an oscillating flow, or to a second cilium.

The phase difference Δ, in cycles, obeys Adler's equation Δ' = δ + G(Δ) at the detuning δ. Outside the locking range Δ
keeps slipping, and is slowest where G opposes δ most. The range ends at the detuning for which that slowest rate is 0.
Each run outside the range therefore says how far away its edge is, and a run or two closer by find it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from scipy.optimize import brentq

from metachron.base.arrays import Array
from metachron.base.values import Positive, checked
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.layout import placement_of

# Detunings are shares of the beat frequency.
_LEAST_DETUNING, _FIRST_DETUNING, _MOST_DETUNING = 0.02, 0.16, 0.8
_BEYOND_EDGE = 1.12  # the factor by which a run stays outside the estimated edge
_SETTLING, _LONGEST = 6, 600  # cycles: at the start of a run, and of a whole run
_FARTHEST_LOG_ODDS = float(np.log(99))  # efficiencies from 0.01 to 0.99

# For a detuning, the time in T0 and the phase differences in cycles after each cycle.
Slipping = Callable[[float], Iterator[tuple[float, Array]]]


class OverriddenBeat(InputError):
    """The flow is so strong that the cilia lock at every detuning that was tried."""


@dataclass(frozen=True)
class LockingRange:
    """The cilia lock for detunings from `lowest_hz` to `highest_hz`, about their own `frequency_hz`.

    The detuning is the flow's frequency less the cilia's own; for a pair, it is the second cilium's less the first's.
    """

    frequency_hz: float
    lowest_hz: float
    highest_hz: float

    @property
    def half_width_hz(self) -> float:
        """Half of the whole range."""
        return (self.highest_hz - self.lowest_hz) / 2

    def __str__(self) -> str:
        if not self.half_width_hz:
            return f"The cilia beat at {self.frequency_hz:.4g} Hz, and no range was found in which all of them lock."
        return (
            f"The cilia beat at {self.frequency_hz:.4g} Hz, and lock for detunings from {self.lowest_hz:+.3g} to "
            f"{self.highest_hz:+.3g} Hz."
        )


def _cycles(carpet: Carpet, start: State, drive: Drive = UNIFORM) -> Iterator[tuple[float, Array]]:
    """After each cycle, the time and the phases in cycles, counted from the start."""
    integrator, done = carpet.integrator(one_trajectory=True), 0
    integrator.load([0], start[None], drive)
    while True:
        integrator.advance(1)
        done += 1
        yield float(integrator.times[0]), done + integrator.states.phases[0] / (2 * np.pi)


def pair_slipping(carpet: Carpet) -> Slipping:
    """The second cilium's phase less the first's, when their frequencies are made to differ by the detuning."""
    own = placement_of(carpet.layout).frequencies

    def slipping(detuning: float) -> Iterator[tuple[float, Array]]:
        drive = Drive(own.mean() / own * (1 + detuning * np.array([-0.5, 0.5])))
        return ((time, np.diff(phases)) for time, phases in _cycles(carpet, State.unbent(np.zeros(2)), drive))

    return slipping


def one_slip(run: Iterator[tuple[float, Array]], side: int, detuning: float) -> tuple[Array, Array] | None:
    """Δ and Δ' of the first phase difference that slips by a whole cycle towards the `side`. None if all lock."""
    times, differences = [], []
    for time, difference in islice(run, _SETTLING, _LONGEST):
        times.append(time)
        differences.append(difference)
        slipped = side * (difference - differences[0])
        if slipped.max() > 1:
            course = np.array(differences)[:, slipped.argmax()]
            return (course[1:] + course[:-1]) / 2, np.diff(course) / np.diff(times)
        if len(times) > 10 and np.abs(difference - differences[-11]).max() < 0.01 * detuning:
            break
    return None


def _edge(slipping: Slipping, side: int, frequency: float) -> float:
    """The size of the detuning at which locking ends on this `side`, for a beat of this `frequency` in ω0."""
    detuning, locked, slipped = _FIRST_DETUNING, 0.0, np.inf
    while locked < _MOST_DETUNING:
        slip = one_slip(slipping(side * detuning), side, detuning)
        if slip is None:
            locked = detuning
            detuning = min(2 * detuning, (detuning + slipped) / 2, _MOST_DETUNING)
            continue
        slipped = detuning
        edge = float(np.clip(detuning - (side * slip[1]).min() / frequency, locked, detuning))
        if detuning <= max(_BEYOND_EDGE**2 * edge, _LEAST_DETUNING):
            return edge
        detuning = max(_BEYOND_EDGE * edge, detuning / 2, _LEAST_DETUNING)  # a fast slip gives only a rough edge
    raise OverriddenBeat(
        f"locking_range: the cilia still lock at a detuning of {_MOST_DETUNING:.0%}, so the flow overrides their beat. "
        "Lower its amplitude."
    )


def _all_lock(slipping: Slipping, lowest: float, highest: float) -> bool:
    """Whether no cilium slips in the middle of the range. Cilia that do not keep one frequency among them do."""
    cycles = int(np.clip(2 / (highest - lowest), 40, _LONGEST))
    records = [difference for _, difference in islice(slipping((lowest + highest) / 2), cycles, 2 * cycles)]
    return bool(np.ptp(records, axis=0).max() < 0.5)


@checked
def locking_range(carpet: Carpet) -> LockingRange:
    """The detunings at which all cilia of the carpet lock to its flow, whose own `frequency_hz` is not used.

    Without a flow, the carpet must be a pair of cilia, and the range is that in which they lock to each other. The
    cilia start in phase.
    """
    flow, count, beat_hz = carpet.flow, carpet.layout.count, carpet.mechanics.frequency_hz
    if flow is None and count != 2:
        raise InputError(f"locking_range: needs a carpet with a flow, or with two cilia, not {count}. Give it a Flow.")
    start = State.unbent(np.zeros(count))
    still = list(islice(_cycles(replace(carpet, flow=None), start), _SETTLING, 5 * _SETTLING))
    frequency = (len(still) - 1) / (still[-1][0] - still[0][0])

    def behind_flow(detuning: float) -> Iterator[tuple[float, Array]]:
        assert flow is not None
        forcing = frequency * (1 + detuning)
        forced = replace(carpet, flow=replace(flow, frequency_hz=forcing * beat_hz))
        return ((time, forcing * time - phases) for time, phases in _cycles(forced, start))

    slipping = pair_slipping(carpet) if flow is None else behind_flow
    lowest, highest = -_edge(slipping, -1, frequency), _edge(slipping, 1, frequency)
    if highest > lowest and count > 1 and flow is not None and not _all_lock(slipping, lowest, highest):
        lowest = highest = 0.0
    hertz = frequency * beat_hz
    return LockingRange(hertz, lowest * hertz, highest * hertz)


@checked
def calibrate_efficiency(carpet: Carpet, half_width_hz: Positive) -> float:
    """The efficiency at which the carpet's `locking_range` has this measured half-width.

    The search starts from the carpet's own efficiency. All else is kept as the carpet has it,
    and the result depends on that: above all on the stiffness.
    """
    if carpet.drive is not None:
        raise InputError(
            "calibrate_efficiency: give the carpet without a calibrated drive, and calibrate that afterwards."
        )
    widths: dict[float, float] = {}

    def excess(log_odds: float) -> float:
        """The range grows about as the odds η/(1 − η) do, so the logarithms of the two are nearly in proportion."""
        if log_odds not in widths:
            mechanics = replace(carpet.mechanics, efficiency=_efficiency(log_odds))
            widths[log_odds] = locking_range(replace(carpet, mechanics=mechanics)).half_width_hz
        return float(np.log(max(widths[log_odds], 1e-12) / half_width_hz))

    # From the carpet's own efficiency, go up or down in growing steps until the measured range is passed.
    own = min(carpet.mechanics.efficiency, 0.99)
    near = float(np.log(own / (1 - own)))
    way = -np.sign(excess(near)) or 1.0
    for step in (0.7, 1.5, 3.0, 2 * _FARTHEST_LOG_ODDS):
        far = float(np.clip(near + way * step, -_FARTHEST_LOG_ODDS, _FARTHEST_LOG_ODDS))
        if excess(near) * excess(far) <= 0:
            return _efficiency(brentq(excess, near, far, xtol=0.02))
        near = far
    reached = max(widths.values()) if way > 0 else min(widths.values())
    raise InputError(
        f"calibrate_efficiency: no efficiency from 0.01 to 0.99 gives a half-width of {half_width_hz:g} Hz; the "
        f"nearest is {reached:.3g} Hz. Check that it is half of the whole range, and try another stiffness."
    )


def _efficiency(log_odds: float) -> float:
    return float(np.clip(1 / (1 + np.exp(-log_odds)), 0.01, 0.99))
