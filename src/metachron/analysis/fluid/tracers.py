"""Particles that move with the fluid, by the classical Runge–Kutta method of fourth order.

Their mean drift is not the mean flow at fixed points: a particle that goes to and fro meets different flows on its way
out and on its way back (Stokes drift).
"""

from itertools import islice

import numpy as np

from metachron.analysis.fluid.courses import Course
from metachron.base.arrays import Array
from metachron.carpet.cilia import Cilia, Snapshot


def follow_tracers(cilia: Cilia, course: Course, points_um: Array, cycles: int) -> tuple[Array, Array]:
    """The times in T0, and the places (times, points, 3). A step spans three snapshots."""
    sample, snapshots = cilia.flow_sampler(cilia.tolerance), course.onward(cycles)
    gap = 2 * course.period / course.samples

    def in_fluid(points: Array) -> Array:
        """A step of finite length could end a little inside the surface."""
        heights, normals = cilia.surface.distance_and_normal(points)
        return points - np.minimum(heights, 0)[:, None] * normals

    def move(points: Array, now: Snapshot) -> Array:
        return 2 * np.pi * gap * sample(in_fluid(points), now)

    places, start = [points_um], next(snapshots)
    while ahead := list(islice(snapshots, 2)):
        (middle, end), x = ahead, places[-1]
        k1 = move(x, start)
        k2 = move(x + k1 / 2, middle)
        k3 = move(x + k2 / 2, middle)
        k4 = move(x + k3, end)
        places.append(in_fluid(x + (k1 + 2 * k2 + 2 * k3 + k4) / 6))
        start = end
    return gap * np.arange(len(places)), np.array(places)
