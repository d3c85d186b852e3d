"""Particles that move with the fluid, by the classical Runge–Kutta method of fourth order.

Their mean drift is not the mean flow at fixed points: a particle that goes to and fro meets different flows on its way
out and on its way back (Stokes drift).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from metachron.analysis.fluid.courses import SnapshotSource
from metachron.analysis.fluid.means import Window
from metachron.analysis.fluid.rigid_motion import poses, velocity_at
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia, Snapshot

Step = tuple[Snapshot, Snapshot, Snapshot]


@dataclass(frozen=True, eq=False)
class TracerPaths:
    """The `places` (times, points, 3) relative to the surface at `times` in T0, and the surface's `poses` then."""

    times: Array
    places: Array
    poses: Array

    def in_frame(self, frame: str) -> Array:
        if frame == "body":
            return self.places
        return self.places @ self.poses[:, :3, :3].swapaxes(1, 2) + self.poses[:, None, :3, 3]


def _move_at_points(cilia: Cilia, course: SnapshotSource, points_um: Array, cycles: int) -> dict[str, Array]:
    """(steps, points, 3) for each frame: the flow at points that stay on the body, times each step of a tracer."""
    sample, flows = cilia.flow_sampler(cilia.tolerance), []
    for now in course.time_series(cycles):
        flow = sample(points_um, now)
        flows.append([flow, flow + velocity_at(now.body_velocity, points_um)])
    at: Array = np.array(flows)
    moves = 2 * np.pi * course.period / course.samples * (at[:-2:2] + 4 * at[1::2] + at[2::2]) / 3  # Simpson's rule
    return {"body": moves[:, 0], "lab": moves[:, 1]}


def stokes_drift(cilia: Cilia, course: SnapshotSource, points_um: Array, window: Window) -> dict[str, Array]:
    """(points, 3) in µm/s, for each frame: the tracers' drift over the `window`, less the mean flow at their starts
    over that same time. Its times count from the start of the course."""
    cycles = round(window.duration / course.period)
    paths = follow_tracers(cilia, course, points_um, cycles)
    weights = cilia.mechanics.frequency_hz * window.shares(paths.times)[0] / np.diff(paths.times)
    return {
        frame: np.tensordot(weights, np.diff(paths.in_frame(frame), axis=0) - moves, 1)
        for frame, moves in _move_at_points(cilia, course, points_um, cycles).items()
    }


def integral_up_to(u: Array | float, first: Array, middle: Array, last: Array) -> Array:
    """Of the parabola through three values at 0, ½ and 1."""
    return (
        (u - 3 * u**2 / 2 + 2 * u**3 / 3) * first
        + (2 * u**2 - 4 * u**3 / 3) * middle
        + (2 * u**3 / 3 - u**2 / 2) * last
    )


class Advection:
    """Moves tracers through a course, in steps of `gap` in T0. A step spans three snapshots."""

    def __init__(self, cilia: Cilia, course: SnapshotSource) -> None:
        self._surface, self._course, self.flow = cilia.surface, course, cilia.flow_sampler(cilia.tolerance)
        self.gap = 2 * course.period / course.samples

    def steps(self, cycles: int) -> Iterator[Step]:
        snapshots = self._course.time_series(cycles)
        start = next(snapshots)
        while ahead := list(islice(snapshots, 2)):
            yield start, ahead[0], ahead[1]
            start = ahead[1]

    def _in_fluid(self, points: Array) -> Array:
        """A step of finite length could end a little inside the surface."""
        heights, normals = self._surface.distance_and_normal(points)
        return points - np.minimum(heights, 0)[:, None] * normals

    def moved(self, x: Array, step: Step, parts: int = 1) -> Array:
        """(parts, points, 3): their places after each of so many equal parts of the step, by its dense output."""

        def move(points: Array, now: Snapshot) -> Array:
            return 2 * np.pi * self.gap * self.flow(self._in_fluid(points), now)

        start, middle, end = step
        k1 = move(x, start)
        k2 = move(x + k1 / 2, middle)
        k3 = move(x + k2 / 2, middle)
        k4 = move(x + k3, end)
        places = x + integral_up_to(np.arange(1, parts + 1)[:, None, None] / parts, k1, (k2 + k3) / 2, k4)
        places[-1] = self._in_fluid(places[-1])
        return places


def follow_tracers(cilia: Cilia, course: SnapshotSource, points_um: Array, cycles: int) -> TracerPaths:
    advection, places, body_moves = Advection(cilia, course), [points_um], []
    for step in advection.steps(cycles):
        places.append(advection.moved(places[-1], step)[0])
        first, second, third = (now.body_velocity for now in step)
        body_moves += [5 * first + 8 * second - third, 5 * third + 8 * second - first]  # of a parabola's two halves
    gap = advection.gap
    body_poses = poses(np.pi * gap / 12 * np.array(body_moves))[::2]
    return TracerPaths(gap * np.arange(len(places)), np.array(places), body_poses)
