"""`impose` and `free_beating`: cilia in motion, and the flow that they make."""

import warnings
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field

from metachron.analysis.fluid import swimming
from metachron.analysis.fluid.by_kind import kind_rows, kinds_in_words
from metachron.analysis.fluid.courses import Free, Imposed, SnapshotSource, interval_edges
from metachron.analysis.fluid.feeding import Feeding, feeding_of, mouth_on
from metachron.analysis.fluid.profiles import mean_profile
from metachron.analysis.fluid.recording import felt_flow, sampler_for_means
from metachron.analysis.fluid.rigid_motion import velocity_at
from metachron.analysis.fluid.summary import Summary, doubts, summarise
from metachron.analysis.fluid.tracers import follow_tracers
from metachron.analysis.fluid.words import CARRIED, FLUIDS_THRUST, HELD_LAGS, beating_in_words
from metachron.base.arrays import Array
from metachron.base.display import summary_as_html
from metachron.base.values import NotNegative, Positive, check, checked, one_each
from metachron.carpet.carpet import Carpet
from metachron.carpet.filaments.cilia import Cilia, Snapshot
from metachron.carpet.simulate import checked_start
from metachron.errors import InputError
from metachron.geometry.kinds import checked_phases

Cycles = Annotated[int, Field(ge=1, le=10_000)]
MouthCycles = Annotated[int, Field(ge=2, le=1000)]
TracerCount = Annotated[int, Field(ge=64, le=10**5)]
Frame = Literal["lab", "body"]

_USUAL_CYCLES = 20  # of a free beating
_MAX_CACHED = 10**7  # beads in all the snapshots that are cached
_FINER = 0.03  # the share of the model's tolerance to which flow fields are summed, so that their gradients hold too


@dataclass(frozen=True, eq=False)
class Beating:
    """What some beating cilia do to the fluid. As text, it is the `summary` in words.

    Points are in µm, in the axes of the tissue or the body, and times are in T0 from the start of this beating.
    Flows are smoothed over the radius of a bead, so they stay finite within a cilium. Around a swimming body they
    depend on the `frame`. In the frame "lab" the distant fluid is at rest, as a camera in still water sees it. In the
    frame "body" the body is at rest, and the distant fluid streams past it and circles it.
    """

    carpet: Carpet
    course: SnapshotSource

    def __str__(self) -> str:
        remarks = [HELD_LAGS] * self.holds_lags + [CARRIED] * (self.swims and self.cilia.flow is not None)
        remarks += [FLUIDS_THRUST] * bool(self.cilia.forces and "thrust_pn" in self.summary)
        if not self.summary.get("out_of_range"):
            remarks += kinds_in_words(self.kinds, felt_flow(self.cilia) is not None)
        return " ".join([*beating_in_words(self.summary, self.errors), *remarks, *doubts(self.course.averages)])

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return summary_as_html(self, self.summary, self.errors)

    @property
    def cilia(self) -> Cilia:
        return self.course.cilia

    @property
    def swims(self) -> bool:
        return self.cilia.surface.swims

    @property
    def holds_lags(self) -> bool:
        """Whether its means keep lags that unequal frequencies would not."""
        return isinstance(self.course, Imposed) and bool(np.ptp(self.cilia.placement.frequencies[self.cilia.is_motile]))

    @cached_property
    def _cached_snapshots(self) -> list[Snapshot] | None:
        beads = self.cilia.placement.count * self.cilia.chains.beads
        return list(self.course.midpoint_samples()) if beads * len(interval_edges(self.course)) <= _MAX_CACHED else None

    def snapshots(self) -> Iterable[Snapshot]:
        """Evenly spaced over the window of the means."""
        return self._cached_snapshots or self.course.midpoint_samples()

    @property
    def _omega0_per_s(self) -> float:
        return 2 * np.pi * self.cilia.mechanics.frequency_hz

    @property
    def flow_above(self) -> Array:
        return self._omega0_per_s * self.course.averages.flows_above[0]

    @cached_property
    def results(self) -> Summary:
        averages = self.course.averages
        for doubt in doubts(averages):
            warnings.warn(doubt, stacklevel=4)
        return summarise(averages, swimming.twist_changes(self.carpet, averages.records.final.phases))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The frequency, the power, and the transport of a tissue or the swimming of a body. Each is a mean over
        time. A direction is NaN if the size that goes with it does not stand out from its error."""
        return self.results.values

    @cached_property
    def errors(self) -> dict[str, float]:
        """The standard error of each number of the `summary`, with that of the solver. It is NaN if the run is too
        short to give one."""
        return self.results.errors

    @cached_property
    def kinds(self) -> pd.DataFrame:
        """A row of means for each beat and one for the immotile cilia, as in kinds.csv. It is empty for one kind."""
        return kind_rows(self.course.averages)

    def mean_of(self, velocities: Callable[[Snapshot], Array]) -> Array:
        """(1 + blocks, points, 3) in µm/s: the mean of some velocities, and then that in each block of the window."""
        window = self.course.averages.window
        if not window.has_mean:
            raise InputError(next(doubts(self.course.averages)))
        steps = zip(self.snapshots(), window.shares(interval_edges(self.course)).T, strict=True)
        return self._omega0_per_s * np.asarray(sum(share[:, None, None] * velocities(now) for now, share in steps))

    def mean_flows(self, points: Array, frame: str) -> Array:
        sample = sampler_for_means(self.cilia, _FINER * self.cilia.tolerance)
        return self.mean_of(
            lambda now: sample(points, now) + (velocity_at(now.body_velocity, points) if frame == "lab" else 0)
        )

    def motion_at(self, points: Array, time: float | None) -> Array:
        """The velocity of a swimmer's frame at the points, in µm/s: its mean, or that at a `time`."""
        if time is None:
            twist = self.course.averages.means.values["velocity"]
        else:
            twist = next(self.course.at(np.array([time]))).body_velocity
        return self._omega0_per_s * velocity_at(twist, points)

    def flow(
        self, points_um: ArrayLike, time: float | None = None, *, frame: Frame = "lab", relative_to_body: bool = False
    ) -> Array:
        """The flow (points, 3) in µm/s: its mean over time, or its value at one `time`.

        Around a swimming body, the points and the axes move with the body in either `frame`. `relative_to_body` is
        another way to ask for the frame "body".
        """
        points = self.cilia.surface.checked_points("flow", points_um)
        frame = "body" if relative_to_body else check("flow: frame", frame, Frame)
        if time is None:
            return self.mean_flows(points, frame)[0]
        (now,) = self.course.at(np.array([check("flow: time", time, NotNegative)]))
        flow = self.cilia.flow_sampler(_FINER * self.cilia.tolerance)(points, now)
        return self._omega0_per_s * (flow + (velocity_at(now.body_velocity, points) if frame == "lab" else 0))

    @checked
    def profile(self, heights_um: ArrayLike, *, frame: Frame = "body") -> pd.DataFrame:
        """The mean flow at each of these heights above the surface, averaged across the cilia, with its error."""
        heights = one_each("profile: heights_um", np.ravel(heights_um), np.size(heights_um))
        return mean_profile(self, heights, frame)

    @checked
    def tracers(self, points_um: ArrayLike, cycles: Cycles = 10, *, frame: Frame = "body") -> tuple[Array, Array]:
        """The times, and the places (times, points, 3) of particles that the fluid carries from these points.

        Places are not wrapped into a periodic box. In the frame "lab", the axes are those that the body has at first.
        """
        points = self.cilia.surface.checked_points("tracers", points_um)
        paths = follow_tracers(self.cilia, self.course, points, cycles)
        return paths.times, paths.in_frame(frame)

    @checked
    def path(self, cycles: Cycles = 10) -> pd.DataFrame:
        """The place of a free body's centre and its orientation against time, in the axes that it has at first."""
        if not self.swims:
            raise InputError("path: only a free Sphere or Body moves. Make the carpet on one with free=True.")
        return swimming.path_onward(self.course, cycles)

    @checked
    def feeding(
        self,
        centre_um: ArrayLike,
        radius_um: Positive,
        normal: Any = None,
        *,
        cycles: MouthCycles = 20,
        tracers: TracerCount = 1024,
    ) -> Feeding:
        """The flow and the tracers that reach a mouth, which is a disc in the fluid that moves with the surface.

        It is given in the body's own axes, to which `Body.in_own_axes` takes a point of a mesh or an outline.
        Its `normal` points out of the mouth, by default as that of the nearest surface does. So many `tracers` are
        followed for so many `cycles`, to see whether they return.
        """
        return feeding_of(self, mouth_on(self.cilia.surface, centre_um, radius_um, normal), cycles, tracers)

    def write_paraview(self, folder: str | Path) -> None:
        """Write one cycle as two time series, `cilia.pvd` and `flow.pvd`, with the files that they list. A body is
        written to `body.vtu`."""
        from metachron.analysis.fluid.paraview import write_series

        write_series(Path(folder), self.cilia, self.course)


@checked
def impose(carpet: Carpet, phases: ArrayLike) -> Beating:
    """Move the cilia through their traced beat from `phases` (N,), each evenly at its own frequency.

    The motion is given, so the drive, bending, contact and other force terms play no part, and the viscosity only
    scales the forces. If the frequencies differ, means are taken with the lags between the cilia held as given.
    """
    phases = checked_phases("impose: phases", phases, carpet.layout).copy()
    return Beating(carpet, Imposed(carpet.coupling.cilia, phases))


@checked
def free_beating(carpet: Carpet, start: Any, cycles: Cycles | None = None) -> Beating:
    """Let the cilia beat on from `start`: a trajectory of `integrate`, a state, or phases.

    Means are taken over so many `cycles`, or over one period of an oscillating flow if that is longer. By default they
    are taken over 20 cycles, or over several periods of the flow. The cilia have the frequencies of the carpet's
    layout, and no noise.
    """
    state = checked_start("free_beating", carpet, start)
    cilia = carpet.coupling.cilia
    if cilia.forces:  # the run is made when a result is first asked for, and the caller may have changed a term by then
        cilia = replace(cilia, forces=deepcopy(cilia.forces))
    return Beating(carpet, Free(cilia, state, cycles or _USUAL_CYCLES, carpet.steps, cycles is None))
