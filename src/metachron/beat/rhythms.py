"""What breaks the rhythm of a track: a second one, as of a cell that rolls, and frames that were lost."""

from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.report import named_frames, say
from metachron.beat.shapes import leading_modes

_NEARLY_AS_STRONG = 0.3  # in power
_MAX_FRAMES = 1000
_HARMONICS = 8
_MIN_PEAK = 1.25
_MIN_JUMP = 1.6  # one lost frame nearly doubles a step


def warn_of_jumps(path: Path, times: Array, shapes: Array) -> None:
    """The shape changes at a smoothly varying speed, so a step far longer than the two beside it hides frames."""
    if len(times) < 10:
        return
    gaps, steps = np.diff(times), np.linalg.norm(np.diff(leading_modes(shapes, 4), axis=0), axis=1)
    speeds = np.log(steps / gaps + 1e-12)
    excess = speeds[1:-1] - (speeds[2:] + speeds[:-2]) / 2
    is_even = np.maximum(gaps[2:], gaps[:-2]) < 1.2 * gaps[1:-1]  # a stated gap cuts the corner of the cycle
    has_copy = np.minimum(steps[2:], steps[:-2]) < 0.02 * np.median(steps)
    is_peak = speeds[1:-1] > np.maximum(speeds[2:], speeds[:-2]) + np.log(_MIN_PEAK)  # as it is not beside a reversal
    is_jump = is_even & is_peak & ~has_copy & (excess > max(np.log(_MIN_JUMP), 6 * np.median(np.abs(excess))))
    if is_jump.any():
        say(
            path,
            f"the shape jumps after {named_frames(times[1:-2][is_jump])}. If frames were lost there and the rest "
            "renumbered, the period and the beat are wrong: export the track with its original frame numbers.",
        )


def warn_of_second_rhythm(path: Path, times: Array, shapes: Array) -> None:
    times, shapes = times[:_MAX_FRAMES], shapes[:_MAX_FRAMES]
    if len(times) < 24:
        return
    span, sampling = np.ptp(times), 1 / np.median(np.diff(times))
    rates = np.linspace(1.5 / span, sampling / 2, 2 * len(times))
    windowed = leading_modes(shapes, 4) * np.sin(np.pi * (times - times[0]) / span)[:, None]
    power = np.sum(np.abs(np.exp(2j * np.pi * np.outer(rates, times)) @ windowed) ** 2, axis=1)
    strongest = rates[power.argmax()]

    # A peak is as wide as the track is short, or as its tempo wanders.
    harmonics = strongest * np.arange(1, _HARMONICS + 1)
    folded = np.abs((harmonics + sampling / 2) % sampling - sampling / 2)
    widths = 1.5 / span + np.where(harmonics == strongest, 0.15, 0.05) * strongest
    is_apart = np.all(np.abs(rates[:, None] - folded) > widths, axis=1)
    is_peak = np.r_[False, (power[1:-1] > power[:-2]) & (power[1:-1] > power[2:]), False]
    others = np.where(is_apart & is_peak, power, 0)
    if strongest * span > 2.5 and others.max() > _NEARLY_AS_STRONG * power.max():
        say(
            path,
            f"beside the period {1 / strongest:.3g} the shapes have a second spectral peak, at the period "
            f"{1 / rates[others.argmax()]:.3g}, with {others.max() / power.max():.0%} of the power. If the cell "
            "rolls or "
            "the beat changes, no one beat describes it: use a stretch in which it does not.",
        )
