"""The means of a recording over its window: of all cilia together, and of each one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.analysis.fluid import rigid_motion
from metachron.analysis.fluid.means import Means, Window, autocorrelation, standard_error
from metachron.analysis.fluid.recording import Recording, SampleFit, flow_period_of
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.state import Trajectory

STALLED = 0.1  # of a cilium's frequency if it were alone

# The numerical error of a mean, in units of the model's tolerance. One part is a share of the mean itself, and one a
# share of its swing. They cover what a hundredfold lower tolerance and four times the steps change.
_OF_THE_MEAN, _OF_THE_SWING = 0.2, 0.05
_OF_THE_FREQUENCY, _OF_ITS_SHIFT = 0.05, 0.7  # that from the frequency of lone cilia
_OF_AN_EXTREME = 0.5

# A mean drifts if its blocks are so alike from one to the next, which chance gives once in some hundred runs, and if
# they span this share of it.
_DRIFTING, _NOTABLE_DRIFT = 0.75, 0.05


def _cycles_done(records: Trajectory) -> Array:
    """(records, N): each cilium's phase in cycles, counted without a break."""
    return records.cycles[:, None] + records.phases / (2 * np.pi)


def _is_stalled(cilia: Cilia, records: Trajectory) -> Array:
    """The first cycle that a cilium gains does not count, since it may still have been on its way to the stall."""
    first, last = _cycles_done(records)[[0, -1]]
    if_alone = np.ptp(records.states.time) * cilia.placement.frequencies / cilia.mechanics.lone_period
    gained = np.abs(last - first)
    return cilia.is_motile & ((gained < STALLED * if_alone) | ((gained < 1) & (if_alone > 1 / STALLED / 2)))


def window_over(cilia: Cilia, records: Trajectory) -> Window:
    """From the first of the records of a free run to the last. The beat is that of the cilia that have not stalled."""
    start, duration = float(records.states.time[0]), float(np.ptp(records.states.time))
    first, last = _cycles_done(records)[[0, -1]]
    gained = np.abs(last - first)[cilia.is_motile & ~_is_stalled(cilia, records)]
    beats = gained.mean() if len(gained) else duration * cilia.mean_frequency / cilia.mechanics.lone_period
    return Window(start, duration, duration / max(float(beats), 1), flow_period_of(cilia))


@dataclass(frozen=True, eq=False)
class Averages:
    """Of a `recording`, and of the `records` of the same time. The units are those of a snapshot."""

    cilia: Cilia
    recording: Recording
    records: Trajectory
    window: Window

    @cached_property
    def stalled(self) -> Array:
        """Which cilia have stalled."""
        if self.window.repeats:
            return np.zeros(self.cilia.placement.count, dtype=bool)
        return _is_stalled(self.cilia, self.records)

    @cached_property
    def _turns(self) -> Array:
        """The cycles that each cilium has done at each record. One that does not get round once has done none."""
        turns = _cycles_done(self.records)
        return np.where(~self.cilia.is_motile | (self.stalled & (np.ptp(turns, axis=0) < 1)), 0, turns)

    def _with_errors(self, rows: Array) -> tuple[Array, Array]:
        """From the mean and then the blocks."""
        return rows[0], standard_error(rows[1:], self.window.error_over_scatter)

    @cached_property
    def frequencies(self) -> tuple[Array, Array]:
        """Each cilium's mean frequency in ω0, and its statistical error."""
        times = self.records.states.time
        return self._with_errors(self.window.shares(times) @ (np.diff(self._turns, axis=0) / np.diff(times)[:, None]))

    @cached_property
    def _fit(self) -> SampleFit:
        return self.recording.fit(1 / (self.window.flow_period or np.inf))

    @cached_property
    def flows_above(self) -> tuple[Array, Array]:
        """The mean flow (N, 3) above each cilium of a flat tissue, and its statistical error."""
        window, times, flows = self.window, self.recording.times, self.recording.flows
        coefficients, misfits = self._fit.coefficients_and_misfits(flows.reshape(len(flows), -1))
        fitted = np.vstack([window.weights, window.block_weights]) @ window.cells(times, self._fit.predictors)
        if window.repeats:
            shares = np.full((1, len(times)), 1 / len(times))
        else:
            shares = window.shares(np.concatenate([[-np.inf], (times[1:] + times[:-1]) / 2, [np.inf]]))
        rows = fitted @ coefficients + shares[:, self.recording.sampled] @ misfits
        return self._with_errors(rows.reshape(len(rows), -1, 3) * (1 if window.has_mean else np.nan))

    def frequency_cells(self, chosen: Array) -> Array:
        """The mean frequency of some of the cilia, on the window's even grid."""
        return self.window.rate_cells(self.records.states.time, self._turns[:, chosen].mean(axis=1))

    @cached_property
    def cells(self) -> dict[str, Array]:
        """Each series on the window's even grid."""
        window, surface = self.window, self.cilia.surface
        cells = {
            name: window.cells(self.recording.times, one) for name, one in self.recording.series(self._fit).items()
        }
        cells["frequency"] = self.frequency_cells(self.cilia.is_motile)
        if surface.swims:
            cells["velocity"] = surface.body_velocity(cells["body_load"])
            cells["twist"] = rigid_motion.twist_over_a_beat(window, cells["velocity"])
            cells["extreme_speeds"] = rigid_motion.extremes_in_a_beat(window, cells["velocity"][:, 2])
        return cells

    def numerical_error(self, series: Array, least_swing: float = 0.0) -> float:
        """Of each component. Where the cilia's effects cancel in the series, their `least_swing` still counts."""
        vectors = series.reshape(len(series), -1)
        swing = np.sqrt(vectors.var(axis=0).sum() + least_swing**2)
        return self.cilia.tolerance * float(_OF_THE_MEAN * np.linalg.norm(vectors.mean(axis=0)) + _OF_THE_SWING * swing)

    def _error_of_load(self, loads: Array, force: float, radius_um: float) -> Array:
        """Of a body's force and torque. A cilium that is short against the body pushes it with part of its `force`."""
        push = force * self.cilia.length_um / (self.cilia.length_um + radius_um)
        of_force = self.numerical_error(loads[:, :3], push)
        return np.repeat([of_force, self.numerical_error(loads[:, 3:], push * radius_um)], 3)

    def error_of_frequency(self, frequency: float, chosen: Array) -> float:
        if_alone = self.cilia.placement.frequencies[chosen].mean() / self.cilia.mechanics.lone_period
        shift = min(abs(frequency - if_alone), abs(frequency))
        return self.cilia.tolerance * float(_OF_THE_FREQUENCY * abs(frequency) + _OF_ITS_SHIFT * shift)

    @cached_property
    def means(self) -> Means:
        cells, cilia, force = self.cells, self.cilia, float(self.recording["force_size"].mean())
        least_swings = {"power": 0.0, "force": force, "moment": force * cilia.length_um / 2}
        numerical, body = dict[str, Array | float](), cilia.surface.body
        for prefix in ("", "drag_") if "drag_force" in cells else ("",):
            numerical |= {
                prefix + name: self.numerical_error(cells[prefix + name], least) for name, least in least_swings.items()
            }
            if body is not None:
                numerical[prefix + "body_load"] = self._error_of_load(
                    cells[prefix + "body_load"], force, body.radius_um
                )
        if "flow_above" in cells:
            numerical["flow_above"] = self.numerical_error(cells["flow_above"], float(self.recording.flows.std()))
        if body is not None and body.is_free:
            numerical["velocity"] = numerical["twist"] = np.abs(body.mobility) @ np.asarray(numerical["body_load"])
            numerical["extreme_speeds"] = _OF_AN_EXTREME * cilia.tolerance * np.abs(cells["extreme_speeds"]).max()
        if not self.window.repeats:
            numerical["frequency"] = self.error_of_frequency(float(cells["frequency"].mean()), cilia.is_motile)
            numerical["squared_bend"] = cilia.tolerance * cells["squared_bend"].mean()
        return self.window.means(cells, numerical)

    @property
    def is_drifting(self) -> bool:
        """Whether the power, the pumping or the push on a body changes steadily from block to block."""
        means = self.means

        def drifts(name: str, components: slice) -> bool:
            blocks = means.blocks[name].reshape(self.window.block_count, -1)[:, components]
            least = max(_NOTABLE_DRIFT * np.linalg.norm(blocks.mean(axis=0)), 10 * np.min(means.numerical[name]))
            return bool(np.any((autocorrelation(blocks) > _DRIFTING) & (np.ptp(blocks, axis=0) > least)))

        effect = ("flow_above", slice(2)) if "flow_above" in means.values else ("body_load", slice(2, 3))
        keeps_beating = not self.stalled[self.cilia.is_motile].all()
        return self.window.block_count > 1 and keeps_beating and (drifts("power", slice(1)) or drifts(*effect))
