"""Particles that move with the fluid, by the classical Runge–Kutta method of fourth order.

Their mean drift is not the mean flow at fixed points: a particle that goes to and fro meets different flows on its way
out and on its way back (Stokes drift).
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from metachron.analysis.fluid.courses import SnapshotSource
from metachron.analysis.fluid.means import Window
from metachron.analysis.fluid.rigid_motion import poses, velocity_at
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia, Snapshot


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


def follow_tracers(cilia: Cilia, course: SnapshotSource, points_um: Array, cycles: int) -> TracerPaths:
    """A step spans three snapshots."""
    sample, snapshots = cilia.flow_sampler(cilia.tolerance), course.time_series(cycles)
    gap = 2 * course.period / course.samples

    def in_fluid(points: Array) -> Array:
        """A step of finite length could end a little inside the surface."""
        heights, normals = cilia.surface.distance_and_normal(points)
        return points - np.minimum(heights, 0)[:, None] * normals

    def move(points: Array, now: Snapshot) -> Array:
        return 2 * np.pi * gap * sample(in_fluid(points), now)

    places, start, body_moves = [points_um], next(snapshots), []
    while ahead := list(islice(snapshots, 2)):
        (middle, end), x = ahead, places[-1]
        k1 = move(x, start)
        k2 = move(x + k1 / 2, middle)
        k3 = move(x + k2 / 2, middle)
        k4 = move(x + k3, end)
        places.append(in_fluid(x + (k1 + 2 * k2 + 2 * k3 + k4) / 6))
        first, second, third = (now.body_velocity for now in (start, middle, end))
        body_moves += [5 * first + 8 * second - third, 5 * third + 8 * second - first]  # of a parabola's two halves
        start = end
    body_poses = poses(np.pi * gap / 12 * np.array(body_moves))[::2]
    return TracerPaths(gap * np.arange(len(places)), np.array(places), body_poses)
