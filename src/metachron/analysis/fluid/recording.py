"""What beating cilia do to the fluid at each time step, gathered while they are integrated.

Sums over the forces cost next to nothing, and are recorded at every step. The flow above the cilia, and their drag in
an outside flow, each cost about as much as a step. In a long run they are found at a random share of the steps, and at
the others from a linear fit to the cheap sums. The misfit of the sampled steps is added back, which keeps the mean
unbiased (a regression estimator).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.carpet.filaments.cilia import Cilia, Snapshot
from metachron.carpet.filaments.dynamics import held_still
from metachron.carpet.flow import Flow
from metachron.carpet.state import State
from metachron.geometry.kinds import kinds_in

FLOW_HEIGHT = 1.2  # in cilium lengths

_HARMONICS = np.arange(1, 7)  # of the phases, on which the fit draws
_MIN_SAMPLES, _MAX_SAMPLES, _SAMPLED_SHARE = 240, 600, 1 / 12
_GLIMPSES = 32  # about so many pairs of successive states are kept
_SHORTEST_GAP = 0.2  # of a usual step. A spline through the tiny steps of a start would magnify their errors.
_STANDING = 1e-3  # in ω0: the phase speed of a stalled cilium is noise of less than this
_STORED = "fluid_"  # before the names of its arrays in a trajectory's file

# The columns of a step. The first four are linear in the forces, and are also recorded for the drag alone.
_WIDTHS = {"power": 1, "force": 3, "moment": 3, "body_load": 6}
_LINEAR = tuple(_WIDTHS)
_WIDTHS |= {"higher_moments": 4, "order_parameters": 2 * len(_HARMONICS), "mean_phase": 1, "force_size": 1}
_WIDTHS |= {"backwards": 1, "squared_bend": 1, "bend_limited": 1, "out_of_range": 1}
_COLUMNS = {
    name: end - 1 if width == 1 else slice(end - width, end)
    for (name, width), end in zip(_WIDTHS.items(), accumulate(_WIDTHS.values()), strict=True)
}
# Mixed cilia have these further columns for each kind. The force and its moment are those along each one's own stroke.
OF_A_KIND = ("power", "force", "moment")


def felt_flow(cilia: Cilia) -> Flow | None:
    """The outside flow, unless it only carries a free body along."""
    return None if cilia.surface.swims else cilia.flow


def flow_period_of(cilia: Cilia) -> float | None:
    """In T0, if the cilia feel an oscillating flow."""
    flow = felt_flow(cilia)
    return cilia.mechanics.frequency_hz / flow.frequency_hz if flow and flow.frequency_hz else None


def sampler_for_means(cilia: Cilia, tolerance: float) -> Callable[[Array, Snapshot], Array]:
    """It leaves out an oscillating outside flow, whose mean is known to be zero."""
    sample = cilia.flow_sampler(tolerance)
    if cilia.flow is None or not cilia.flow.frequency_hz:
        return sample
    return lambda points, now: sample(points, now) - cilia.outside_flow(points, float(now.state.time))


@dataclass(frozen=True, eq=False)
class Recording:
    """A row of `sums` at each of the `times`, in the units of a snapshot and the axes of the surface's plane.

    At the steps that are `sampled`, it also has the `flows` (samples, N, 3) above a flat tissue, and the `drags` in an
    outside flow. `glimpses` (count, 2, N, coordinates) are pairs of successive states, `glimpse_gaps` apart in time.
    """

    times: Array
    sums: Array
    sampled: Array
    flows: Array
    drags: Array
    glimpses: Array
    glimpse_gaps: Array

    def __getitem__(self, name: str) -> Array:
        return self.sums[:, _COLUMNS[name]].astype(float)

    @property
    def of_kinds(self) -> Array:
        """(steps, kinds, OF_A_KIND)"""
        return self.sums[:, sum(_WIDTHS.values()) :].reshape(len(self.sums), -1, len(OF_A_KIND)).astype(float)

    def as_arrays(self) -> dict[str, Array]:
        return {_STORED + field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def among(cls, arrays: Mapping[str, Array]) -> "Recording | None":
        """The one that was stored with a trajectory, if any."""
        names = [_STORED + field.name for field in fields(cls)]
        return cls(*(arrays[name] for name in names)) if names[0] in arrays else None

    def fit(self, flow_frequency: float) -> "SampleFit":
        """For an outside flow of this frequency in 1/T0."""
        phases = np.outer(self["mean_phase"], _HARMONICS[:3])
        columns = [self["moment"], self["order_parameters"]]
        if flow_frequency:
            oscillation = np.cos(2 * np.pi * flow_frequency * self.times)[:, None]
            columns += [oscillation, *(oscillation * column for column in columns)]
        columns += [self["force"], self["higher_moments"], self["body_load"], np.cos(phases), np.sin(phases)]
        return SampleFit(np.column_stack(columns), self.sampled)

    def series(self, fit: "SampleFit") -> dict[str, Array]:
        """Every quantity whose mean is wanted, at every step."""
        wanted = (*_LINEAR, "backwards", "squared_bend", "bend_limited", "out_of_range")
        series = {name: self[name] for name in wanted}
        if self.flows.size:
            series["flow_above"] = fit.filled(self.flows.mean(axis=1, dtype=float))
        if self.drags.size:
            drags = fit.filled(self.drags)
            series |= {f"drag_{name}": drags[:, _COLUMNS[name]] for name in _LINEAR}
        return series


@dataclass(frozen=True, eq=False)
class SampleFit:
    """Predicts, from the `regressors` (steps, count), what is known only at the steps that are `sampled`."""

    regressors: Array
    sampled: Array

    @cached_property
    def predictors(self) -> Array:
        """The regressors at one scale, and a constant. A fit to them is `predictors @ coefficients`."""
        deviations = self.regressors - self.regressors.mean(axis=0)
        scatters = deviations.std(axis=0)
        varies = scatters > 1e-5 * np.abs(self.regressors).max(axis=0) + 1e-9  # by more than its rounding
        return np.column_stack([np.ones(len(deviations)), deviations[:, varies] / scatters[varies]])

    def coefficients_and_misfits(self, values: Array) -> tuple[Array, Array]:
        """For values (samples, count). The misfits are scaled up to stand for the steps that were left out too."""
        known = self.predictors[self.sampled]
        coefficients = np.linalg.pinv(known, rcond=3e-3) @ values
        return coefficients, (values - known @ coefficients) * len(self.predictors) / len(known)

    def filled(self, values: Array) -> Array:
        coefficients, misfits = self.coefficients_and_misfits(values)
        series = self.predictors @ coefficients
        series[self.sampled] += misfits
        return series


class Recorder:
    """Makes a `Recording` from snapshots in rising time, or adds to an `earlier` part of one.

    It expects about so many `steps`, each about `usual_step` long. It samples few enough of them to add little to the
    cost of the run, or at least so many `samples`.
    """

    def __init__(
        self, cilia: Cilia, steps: int, usual_step: float, samples: int = 0, earlier: Recording | None = None
    ) -> None:
        self._cilia, self._shortest_gap = cilia, _SHORTEST_GAP * usual_step
        self._plane, placement = cilia.surface.plane, cilia.placement
        self._axes = np.eye(3) if self._plane is None else self._plane.axes
        self._above = placement.bases + FLOW_HEIGHT * cilia.length_um * placement.frames[:, :, 2]
        self._members = np.array(list(kinds_in(placement).values()), dtype=float)
        self._sample = sampler_for_means(cilia, cilia.tolerance)
        samples = max(samples, int(np.clip(_SAMPLED_SHARE * steps, _MIN_SAMPLES, _MAX_SAMPLES)))
        self._sampled_share, self._glimpsed_share = samples / steps, _GLIMPSES / steps
        self._lists = {field.name: list(getattr(earlier, field.name, [])) for field in fields(Recording)}
        self._random = generator(0, "samples")
        self._previous: State | None = None

    @classmethod
    def of_free_run(cls, cilia: Cilia, cycles: int, steps: int, **options: Any) -> "Recorder":
        """For so many `cycles`, each of so many `steps`."""
        period = cilia.mechanics.lone_period / cilia.mean_frequency
        return cls(cilia, cycles * steps, period / steps, **options)

    def restart(self, time: float, cycle: int) -> None:
        """The integrator sets out afresh from this `time`. Any step that it had taken beyond it is forgotten."""
        lists = self._lists
        self._random, self._previous = generator(0, "samples", cycle), None
        while lists["times"] and lists["times"][-1] > time:
            del lists["times"][-1], lists["sums"][-1]
            if lists["sampled"] and lists["sampled"][-1] == len(lists["times"]):
                del lists["sampled"][-1], lists["flows"][-1:], lists["drags"][-1:]

    def _heights(self, now: Snapshot) -> Array:
        return now.points[:, 2] if self._plane is None else self._plane.heights(now.points)

    def _linear_sums(self, now: Snapshot, heights: Array) -> list[Array | list[float]]:
        force, moment = now.forces.sum(axis=0, dtype=float), heights.clip(0) @ now.forces
        return [[now.power], force @ self._axes, moment @ self._axes, now.body_load]

    def _of_kinds(self, now: Snapshot, heights: Array) -> Array:
        if len(self._members) < 2:
            return np.empty(0)
        strokes = self._cilia.placement.frames[:, :, 1:2]
        along = (now.forces.reshape(len(strokes), -1, 3) @ strokes)[..., 0]
        each = [now.powers, along.sum(axis=1), np.sum(along * heights.clip(0).reshape(along.shape), axis=1)]
        return (self._members @ np.transpose(each)).ravel()

    def _sums(self, now: Snapshot) -> Array:
        heights, phases = self._heights(now), now.state.phases[self._cilia.is_motile]
        squared_bends, count = np.sum(now.state.bends**2, axis=1), len(phases)
        small_bend = self._cilia.mechanics.small_bend_rad
        sums = [
            *self._linear_sums(now, heights),
            heights**2 @ now.forces @ self._axes[:, :2],
            heights**3 @ now.forces @ self._axes[:, :2],
            np.exp(1j * _HARMONICS[:, None] * phases).sum(axis=1).view(float) / count,
            [
                phases.sum() / count % (2 * np.pi),
                np.sqrt(
                    np.sum(now.forces**2) * self._cilia.chains.beads
                ),  # of the total, if the cilia were out of step
                np.count_nonzero(now.phase_speeds < -_STANDING) / count,
                squared_bends.sum() / max(now.state.bends.size, 1),
                np.count_nonzero(squared_bends[self._cilia.is_motile] > small_bend**2) / count,
                np.count_nonzero(now.out_of_range) / len(now.out_of_range),
            ],
            self._of_kinds(now, heights),
        ]
        return np.concatenate(sums, dtype=np.float32)

    def _drag(self, now: Snapshot) -> Array:
        """By the reciprocal theorem, the cilia's work against their drag is −u∞·f for the forces f of their motion."""
        drag = held_still(self._cilia, now)
        power = -np.sum(now.outside_flow * (now.forces - drag.forces), dtype=float)
        return np.concatenate([[power], *self._linear_sums(drag, self._heights(drag))[1:]])

    def add(self, now: Snapshot) -> None:
        lists, time = self._lists, float(now.state.time)
        if lists["times"] and time < lists["times"][-1] + self._shortest_gap:
            return
        draw, previous = self._random.random(), self._previous
        if draw < self._sampled_share:
            lists["sampled"].append(len(lists["times"]))
            if self._plane is not None:
                lists["flows"].append((self._sample(self._above, now) @ self._axes).astype(np.float32))
            if felt_flow(self._cilia):
                lists["drags"].append(self._drag(now))
        if draw < self._glimpsed_share and previous is not None:
            modes = self._cilia.mechanics.mode_count
            lists["glimpses"].append([previous.coordinates(modes), now.state.coordinates(modes)])
            lists["glimpse_gaps"].append(time - float(previous.time))
        lists["times"].append(time)
        lists["sums"].append(self._sums(now))
        self._previous = now.state

    @property
    def recording(self) -> Recording:
        arrays = {name: np.array(values) for name, values in self._lists.items()}
        return Recording(**arrays | {"sampled": arrays["sampled"].astype(int)})
