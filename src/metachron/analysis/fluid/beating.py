"""`impose` and `free_beating`: cilia in motion, and the flow that they make."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field

from metachron.analysis.fluid import sampling, swimming, transport
from metachron.analysis.fluid.courses import Course, Free, Imposed
from metachron.analysis.fluid.tracers import follow_tracers
from metachron.analysis.fluid.words import beating_in_words
from metachron.base.arrays import Array
from metachron.base.display import summary_as_html
from metachron.base.values import NotNegative, check, checked, one_each
from metachron.carpet.carpet import Carpet
from metachron.carpet.cilia import Cilia, Snapshot
from metachron.carpet.simulate import checked_start
from metachron.errors import InputError
from metachron.geometry.sphere import Sphere

Cycles = Annotated[int, Field(ge=1, le=10_000)]

_MOST_KEPT = 10**7  # beads in all the snapshots that are kept between questions
_FINER = 0.03  # the share of the model's tolerance to which flow fields are summed, so that their gradients hold too


@dataclass(frozen=True, eq=False)
class Beating:
    """What some beating cilia do to the fluid. As text, it is the `summary` in words.

    Points are in µm, in the axes of the tissue or the sphere, and times are in T0 from the start of this beating.
    Flows are smoothed over the radius of a bead, so they stay finite within a cilium.
    """

    cilia: Cilia
    course: Course

    def __str__(self) -> str:
        return " ".join(beating_in_words(self.summary))

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return summary_as_html(self, self.summary)

    @cached_property
    def _kept(self) -> list[Snapshot] | None:
        beads = self.cilia.placement.count * self.cilia.beat.length_um / (2 * self.cilia.smoothing_um)
        is_small = beads * self.course.samples * self.course.cycles <= _MOST_KEPT
        return list(self.course.for_means()) if is_small else None

    def snapshots(self) -> Iterable[Snapshot]:
        """Those whose plain mean is the mean over time."""
        return self._kept or self.course.for_means()

    @property
    def _omega0_per_s(self) -> float:
        return 2 * np.pi * self.cilia.mechanics.frequency_hz

    def _mean_flow(self, points: Array, snapshots: Iterable[Snapshot], tolerance: float, of_body: bool) -> Array:
        sample, total, count = self.cilia.flow_sampler(tolerance), np.zeros_like(points), 0
        for now in snapshots:
            total, count = total + sample(points, now), count + 1
            if not of_body:
                total += now.body_velocity[:3] + np.cross(now.body_velocity[3:], points)
        return self._omega0_per_s * total / count

    @cached_property
    def flow_above(self) -> Array:
        """The mean flow (N, 3) in µm/s at 1.2 cilium lengths above each base."""
        points = transport.above_bases(self.cilia)
        return self._mean_flow(points, self.snapshots(), self.cilia.tolerance, of_body=True)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The power, and the transport of a tissue or the swimming of a sphere. Each is a mean over time."""
        totals, hertz = transport.Totals.of(self.snapshots()), self.cilia.mechanics.frequency_hz / self.course.period
        found = {"frequency_hz": hertz} | transport.power(self.cilia, totals)
        if isinstance(self.cilia.placement, Sphere):
            return found | swimming.summary(self.cilia, self.course, totals, found["power_pw"])
        return found | transport.summary(self.cilia, totals, self.flow_above, hertz, found["power_pw"])

    def flow(self, points_um: ArrayLike, time: float | None = None, *, relative_to_body: bool = False) -> Array:
        """The flow (points, 3) in µm/s: its mean over time, or its value at one `time`.

        Around a swimming sphere the points move with the body. The flow is that which an observer at rest in the
        distant fluid sees there, unless it is asked for `relative_to_body`.
        """
        points = sampling.checked_points("flow", points_um, self.cilia.surface)
        if time is None:
            snapshots = self.snapshots()
        else:
            snapshots = self.course.at(np.array([check("flow: time", time, NotNegative)]))
        return self._mean_flow(points, snapshots, _FINER * self.cilia.tolerance, relative_to_body)

    def profile(self, heights_um: ArrayLike) -> pd.DataFrame:
        """The mean flow at each of these heights above the surface, averaged across the cilia and relative to them."""
        heights = one_each("profile: heights_um", np.ravel(heights_um), np.size(heights_um))
        sites = sampling.sites_of(self.cilia.placement)
        flows = self.flow(sites.at(heights).reshape(-1, 3), relative_to_body=True).reshape(len(heights), -1, 3)
        return pd.DataFrame({"height_um": heights} | sites.mean_components("flow", flows))

    @checked
    def tracers(self, points_um: ArrayLike, cycles: Cycles = 10) -> tuple[Array, Array]:
        """The times, and the places (times, points, 3) of particles that the fluid carries from these points.

        Places are relative to the surface, and are not wrapped into a periodic box.
        """
        points = sampling.checked_points("tracers", points_um, self.cilia.surface)
        return follow_tracers(self.cilia, self.course, points, cycles)

    @checked
    def path(self, cycles: Cycles = 10) -> pd.DataFrame:
        """The place of a free sphere's centre and its orientation against time, in the axes that it has at first."""
        placement = self.cilia.placement
        if not (isinstance(placement, Sphere) and placement.free):
            raise InputError("path: only a free Sphere moves. Make the carpet on Sphere(..., free=True).")
        return swimming.path(self.cilia, self.course, cycles)

    def write_paraview(self, folder: str | Path) -> None:
        """Write one cycle as two time series, `cilia.pvd` and `flow.pvd`, with the files that they list."""
        from metachron.analysis.fluid.paraview import write_series

        write_series(Path(folder), self.cilia, self.course)


@checked
def impose(carpet: Carpet, phases: ArrayLike) -> Beating:
    """Move the cilia through their traced beat from `phases` (N,), each evenly at its own frequency.

    The motion is given, so the drive, bending and contact play no part, and the viscosity only scales the forces.
    """
    cilia = carpet.coupling.cilia
    return Beating(cilia, Imposed(cilia, one_each("impose: phases", phases, carpet.layout.count).copy()))


@checked
def free_beating(carpet: Carpet, start: Any, cycles: Cycles = 1) -> Beating:
    """Let the cilia beat on from `start`: a trajectory of `integrate`, a state, or phases.

    Means are taken over so many `cycles`. The cilia have the frequencies of the carpet's layout, and no noise.
    """
    cilia = carpet.coupling.cilia
    return Beating(cilia, Free(cilia, checked_start("free_beating", carpet, start), cycles))
