"""A swimming sphere beside a flat open patch of as many cilia at the same density, one cilium length apart."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace

import numba
import numpy as np
from timing import Result, seconds

from metachron import Carpet, Lattice, ManyBody, Sphere, State, Tissue, read_beat
from metachron.carpet.filaments.cost import cycle_cost

BOUNDS = {640: 4, 4300: 10}  # on the sphere's time over the patch's


def cycle(carpet: Carpet) -> tuple[float, float, float]:
    """The seconds of a cycle soon after a random start, on two threads and on one, and the megabytes of its arrays."""
    tracemalloc.start()
    stepper = replace(carpet, friction=carpet.model.with_smoothing(0.5)).integrator()  # with its set-up
    stepper.load([0], State.unbent(np.random.default_rng(0).uniform(0, 2 * np.pi, (1, carpet.layout.count))))
    stepper.state_at(0.2)  # past the short first steps
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    timings = []
    for threads, end in ((2, 0.7), (1, 1.2)):
        numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
        timings.append(2 * seconds(lambda end=end: stepper.state_at(end)))
    numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)
    return timings[0], timings[1], megabytes


def spheres() -> Iterator[Result]:
    model = ManyBody(read_beat(), panels=(16, 4))
    cycle(Carpet(Sphere(60, 50), model))  # loads the code
    for count, bound in BOUNDS.items():
        sphere = Sphere(10 * np.sqrt(count / (4 * np.pi)), count)
        patch = Tissue(Lattice(type="square", size=int(np.ceil(count**0.5)), spacing_um=10).positions[:count])
        (curved, one_thread, megabytes), flat = cycle(Carpet(sphere, model)), cycle(Carpet(patch, model))[0]
        estimate = cycle_cost(sphere, model.beat, model.smoothing_um, Carpet(sphere, model).mechanics, model.tolerance)
        yield f"sphere_{count}_seconds", curved, ""
        yield f"sphere_{count}_over_flat", curved / flat, f"<= {bound}"
        yield f"sphere_{count}_megabytes", megabytes, "<= 4000"
        yield f"sphere_{count}_estimated_time", estimate.seconds / one_thread, ""
        yield f"sphere_{count}_estimated_memory", estimate.megabytes / megabytes, ""


if __name__ == "__main__":
    for name, value, _ in spheres():
        print(f"{name:36} {value:10.4g}", flush=True)
