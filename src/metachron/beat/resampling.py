"""How well the traces fix a beat: fits that each leave out some of its cycles, and refits within its tracing error."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, phase_grid, projector
from metachron.base.seeds import generator
from metachron.beat.series import Beat, Resamples, fit_beat
from metachron.errors import InputError

LEAST_TRACING_ERROR = 0.01  # of the length. A smooth fit to smooth input does not show how well that was traced.
_MAX_GROUPS = 12  # of successive cycles, that are left out in turn
_NEARLY_WHOLE = 1.5  # frame steps, by which a track may stop short of the end of its last cycle
_ERROR_HARMONICS, _ERROR_MODES = 4, 4
_DRAWS = 200


def _times_at(phases: Array, times: Array, wanted: Array) -> Array:
    """When these unwrapped phases are reached. Beyond the track, the beat goes on at its mean rate."""
    rate = np.ptp(phases) / np.ptp(times)
    return wanted / rate + np.interp(wanted, np.maximum.accumulate(phases), times - phases / rate)


def without_each_cycle(
    times: Array, phases: Array, tangents: Array, weights: Array, harmonics: int, modes: int
) -> Resamples | None:
    """From the frames' unwrapped `phases` and unit `tangents`. None if the other cycles do not pin the beat down.

    A phase that is read from the shape hides how a cycle's time was shared between its strokes. So each fit is also
    retimed to the mean timing of the cycles that it keeps.
    """
    cycles = int((np.ptp(phases) + _NEARLY_WHOLE * np.median(np.diff(phases))) / (2 * np.pi))
    if cycles < 2:
        return None
    grid, starts = phase_grid(32), phases[0] + 2 * np.pi * np.arange(cycles + 1)
    edges = _times_at(phases, times, starts)
    periods, elapsed = np.diff(edges), _times_at(phases, times, starts[:-1, None] + grid) - edges[:-1, None]
    cycle_of = np.floor((phases - phases[0]) / (2 * np.pi) + 1e-6).clip(0, cycles - 1)
    fits, tempos = [], []
    with suppress(InputError):
        for group in np.array_split(np.arange(cycles), min(cycles, _MAX_GROUPS)):
            others, kept = np.delete(np.arange(cycles), group), ~np.isin(cycle_of, group)
            delay = elapsed[others].sum(axis=0) / periods[others].sum() - elapsed.sum(axis=0) / periods.sum()
            retimed = phases + 2 * np.pi * basis(phases - phases[0], 3) @ projector(len(grid), 3) @ delay
            fits.append(fit_beat(retimed[kept], tangents[kept], 1.0, harmonics, modes, weights[kept]).coefficients)
            tempos.append(float(periods.mean() / periods[others].mean()))
        return Resamples(tuple(fits), tuple(tempos), cycles)
    return None


def refitted(beat: Beat, error: float, number: int, clears_wall: Callable[[Beat], bool]) -> Beat:
    """The beat as another tracing might give it: with a smooth random change that moves it by the rms `error`, as a
    share of its length. A planar beat stays planar. Of the draws of this `number`, the first is taken that still
    clears the wall."""
    harmonics, modes, _ = beat.coefficients.shape
    middle, reach = harmonics // 2, min(_ERROR_HARMONICS, harmonics // 2)
    random = generator(0, "tracing", number)
    axes = np.array([np.abs(beat.coefficients[..., 0]).max() > 1e-9, True, True])
    for _ in range(_DRAWS):
        change = np.zeros_like(beat.coefficients)
        drawn = random.standard_normal((2 * reach + 1, min(_ERROR_MODES, modes), 3))
        change[middle - reach : middle + reach + 1, :_ERROR_MODES] = error * drawn * axes
        for _ in range(3):
            change *= error / beat.distance(replace(beat, coefficients=beat.coefficients + change))
        found = replace(beat, coefficients=beat.coefficients + change, resamples=None)
        if found.least_field() > beat.least_field() / 2 and clears_wall(found):
            return found
    raise InputError(
        f"beat.refit: no smooth change of {error:.1%} of the length keeps this cilium off the wall. Lower "
        "beat.tracing_error."
    )
