"""Every mean over time is taken here, with its window and its standard error. Times are in T0.

The flow of a beat swings by many times its mean, so a window that ends in mid-stroke gives a wrong mean. A series is
therefore first smoothed by moving averages over exactly one period of each rhythm in it: the beat, an outside flow, and
the lag between those two. What is left varies slowly. Its mean is the result, and the scatter between a few blocks of
it gives the error (the method of batch means).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array
from metachron.base.display import SIGNIFICANT

Values = Mapping[str, Array]

_MAX_BLOCKS = 8
_ENOUGH_BLOCKS = 4  # periods of the slowest rhythm. With fewer, the error is itself too uncertain.
MIN_BEATS = 8
_CELLS_IN_A_BEAT, _MAX_CELLS = 128, 400_000  # of the even grid in time; a very long run gets fewer in a beat
_LOCKED_SLIP = 0.02  # cycles that a beat may gain on the flow within the window, and still count as locked to it
_STUDENT = {2: 1.84, 3: 1.32, 4: 1.20, 5: 1.14, 6: 1.11, 7: 1.09, 8: 1.08}  # Student's t at 68 %, for so many blocks


class Estimate(NamedTuple):
    """A `value` with its standard `error`, which is NaN if the run is too short to give one."""

    value: float
    error: float

    @property
    def is_resolved(self) -> bool:
        """Whether it is known to differ from zero."""
        return abs(self.value) > SIGNIFICANT * self.error

    @property
    def is_noise(self) -> bool:
        """Whether it is known to lie within its error of zero."""
        return abs(self.value) <= SIGNIFICANT * self.error


NOT_GIVEN = Estimate(np.nan, np.nan)


def _smoothed(values: Array, kernel: Array, mode: str = "valid") -> Array:
    return scipy.signal.convolve(values, kernel.reshape(-1, *[1] * (values.ndim - 1)), mode)


@dataclass(frozen=True)
class Window:
    """The time from `start` on over which a mean is taken. A beat takes the time `beat`, and an oscillating flow the
    time `flow_period`. If the motion `repeats` exactly, one beat is enough, and there is no statistical error."""

    start: float
    duration: float
    beat: float
    flow_period: float | None = None
    repeats: bool = False

    @cached_property
    def cells_in_a_beat(self) -> int:
        return int(np.clip(_MAX_CELLS * self.beat / self.duration, 16, _CELLS_IN_A_BEAT))

    @property
    def step(self) -> float:
        return self.beat / self.cells_in_a_beat

    @cached_property
    def edges(self) -> Array:
        """Of the cells of an even grid."""
        return self.start + self.step * np.arange(1 + max(round(self.duration / self.step), self.cells_in_a_beat))

    @cached_property
    def _lag_period(self) -> float | None:
        """In which the lag between the flow and the nearest harmonic of the beat goes round, unless the two lock."""
        if self.flow_period is None or (harmonic := round(self.beat / self.flow_period)) == 0:
            return None
        detuning = abs(1 / self.flow_period - harmonic / self.beat)
        return 1 / detuning if detuning * self.duration > _LOCKED_SLIP else None

    @property
    def slowest(self) -> float:
        """The longest period among the rhythms."""
        return max(self.beat, self.flow_period or 0, self._lag_period or 0)

    @property
    def has_mean(self) -> bool:
        """Whether it holds a whole period of any outside flow."""
        return (self.flow_period or 0) <= self.duration

    @cached_property
    def _kernel(self) -> Array:
        """The moving averages that fit, as one. That over the beat is taken twice, since cilia differ in period."""
        boxes, room = [], len(self.edges) - 1
        for period in filter(None, [self.flow_period, self._lag_period, self.beat, self.beat]):
            cells = round(period / self.step, 6)
            if cells <= room:
                boxes.append((cells - np.arange(np.ceil(cells))).clip(max=1) / cells)
                room -= len(boxes[-1]) - 1
        return reduce(scipy.signal.convolve, boxes)

    @property
    def _smoothed_cells(self) -> int:
        return len(self.edges) - len(self._kernel)

    @cached_property
    def block_count(self) -> int:
        """None are made of a window that is too short for an error."""
        if self.slowest > self.duration or self._smoothed_cells < self.cells_in_a_beat:
            return 0
        return int(np.clip(self.duration / self.slowest + 1e-6, 2, _MAX_BLOCKS))

    @property
    def is_too_short(self) -> bool:
        return not self.repeats and (self.block_count < _ENOUGH_BLOCKS or self.duration < (MIN_BEATS - 0.5) * self.beat)

    @property
    def beats_needed(self) -> int:
        """For a mean with a sound error."""
        return max(MIN_BEATS, int(np.ceil(_ENOUGH_BLOCKS * self.slowest / self.beat - 1e-6)))

    def _weights_of(self, smoothed_cells: Array) -> Array:
        chosen = np.isin(np.arange(self._smoothed_cells), smoothed_cells)
        return _smoothed(chosen / chosen.sum(), self._kernel, "full")

    @cached_property
    def weights(self) -> Array:
        """Of each cell in the mean. They add up to 1."""
        return self._weights_of(np.arange(self._smoothed_cells))

    @cached_property
    def block_weights(self) -> Array:
        """(blocks, cells)"""
        blocks = np.array_split(np.arange(self._smoothed_cells), self.block_count) if self.block_count else []
        return np.array([self._weights_of(block) for block in blocks]).reshape(-1, len(self.weights))

    @cached_property
    def error_over_scatter(self) -> float:
        """The standard error over the standard deviation of the blocks. It is 1/√blocks if those do not overlap, and
        is worked out here for white noise."""
        if not self.block_count:
            return 0.0 if self.repeats else np.nan
        scatter = np.sum((self.block_weights - self.weights) ** 2) / (self.block_count - 1)
        return _STUDENT[self.block_count] * float(np.sqrt(np.sum(self.weights**2) / scatter))

    def shares(self, boundaries: Array) -> Array:
        """(1 + blocks, intervals): the weight of each interval between these times, in the mean and in each block."""
        rows = np.pad(np.vstack([self.weights, self.block_weights]).cumsum(axis=1), ((0, 0), (1, 0)))
        return np.diff([np.interp(boundaries, self.edges, row) for row in rows])

    def cells(self, times: Array, values: Array) -> Array:
        """The mean in each cell of a series (times, ...), by a cubic spline."""
        if self.repeats:
            times, values = np.append(times, times[0] + self.beat), np.concatenate([values, values[:1]])
        spline = scipy.interpolate.CubicSpline(times, values, bc_type="periodic" if self.repeats else "not-a-knot")
        return np.diff(spline.antiderivative()(self.edges, extrapolate=True), axis=0) / self.step

    def rate_cells(self, times: Array, totals: Array) -> Array:
        """The mean in each cell of the rate at which a series (times,) grows."""
        return np.diff(np.interp(self.edges, times, totals)) / self.step

    def mean(self, cells: Array) -> Array:
        return np.tensordot(self.weights, cells, 1)

    def means(self, cells: Values, numerical: Mapping[str, Array | float]) -> "Means":
        """Of several series on the cells. Those that are not listed have no `numerical` error."""
        values = {name: self.mean(series) for name, series in cells.items()}
        blocks = {name: np.tensordot(self.block_weights, series, 1) for name, series in cells.items()}
        return Means(values, blocks, numerical, self.error_over_scatter)


def autocorrelation(blocks: Array) -> Array:
    """Between each of the blocks (blocks, ...) and the next, by von Neumann's ratio. A steady drift gives about 1."""
    steps = np.mean(np.diff(blocks, axis=0) ** 2, axis=0)
    return (1 - steps / np.maximum(2 * blocks.var(axis=0, ddof=1), 1e-300)).clip(0, 0.99)


def standard_error(blocks: Array, error_over_scatter: float) -> Array:
    """From the means of the blocks (blocks, ...).

    Blocks that resemble their neighbours count as fewer, by their autocorrelation ρ. Those of a steady drift count as
    one.
    """
    if len(blocks) < 2:
        return np.full(blocks.shape[1:], error_over_scatter)
    variance, rho = blocks.var(axis=0, ddof=1), autocorrelation(blocks)
    return error_over_scatter * np.sqrt(variance * np.minimum((1 + rho) / (1 - rho), len(blocks)))


def mean_of_samples(values: Array, durations: Array, one_event: float) -> Estimate:
    """From a few steps that were drawn at random, each with its duration. `one_event` is the least that a sample can
    show, so the error of a rare event is not zero just because none was drawn."""
    weights = durations / durations.sum()
    mean = float(weights @ values)
    return Estimate(mean, float(np.hypot(np.linalg.norm(weights * (values - mean)), one_event / len(values))))


@dataclass(frozen=True, eq=False)
class Means:
    """The `values` of some means by name, the same for the `blocks`, and the `numerical` error of each component."""

    values: Values
    blocks: Values
    numerical: Mapping[str, Array | float]
    error_over_scatter: float

    def estimate(self, function: Callable[[Values], Any]) -> Estimate:
        """A number that follows from the means. Its error joins the statistical and the numerical one."""
        value = float(function(self.values))

        def change(name: str, component: int) -> float:
            nudged = np.array(self.values[name])
            nudged.flat[component] += np.broadcast_to(self.numerical[name], nudged.shape).flat[component]
            return float(function({**self.values, name: nudged})) - value

        changes = [change(name, n) for name in self.numerical for n in range(np.size(self.values[name]))]
        return Estimate(value, float(np.hypot(np.linalg.norm(changes), self._statistical_error(function))))

    def _statistical_error(self, function: Callable[[Values], Any]) -> Array:
        """The blocks are drawn in to the scatter of the mean itself, so that a curved function is judged near it."""
        shrink, count = self.error_over_scatter, len(next(iter(self.blocks.values())))
        drawn_in = [
            function({name: mean + shrink * (self.blocks[name][n] - mean) for name, mean in self.values.items()})
            for n in range(count)
        ]
        return standard_error(np.array(drawn_in), 1.0 if count else shrink)

    def size_and_direction(self, vector: Callable[[Values], Array]) -> tuple[Estimate, Estimate]:
        """Of a vector along the surface. Its direction, in degrees from +x, is not given if its size is noise."""
        size, own = self.estimate(lambda means: np.hypot(*vector(means)[:2])), complex(*vector(self.values)[:2])
        if size.is_noise or not size.value:
            return size, NOT_GIVEN
        turn = self.estimate(lambda means: np.angle(complex(*vector(means)[:2]) / own, deg=True))
        return size, Estimate(float(np.angle(own, deg=True)), turn.error)
