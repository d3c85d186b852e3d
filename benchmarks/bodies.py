"""A crowded sphere and spheroid, each beside a flat open patch of as many cilia at the same density."""

from collections.abc import Iterator

import numpy as np
from spheres import cycle
from timing import Result, seconds

from metachron import Body, Carpet, Lattice, ManyBody, Mechanics, Sphere, Tissue, impose, read_beat
from metachron.carpet.filaments.cost import cycle_cost
from metachron.measures.waves import wave_phases
from metachron.stokes.bodies.single_layer import uniform_layer

PARAMECIUM_UM = np.array([20.0, 20.0, 57.0])
SPACINGS_UM = {1500: 2.5, 3300: 2.0}  # of the square that each cilium has to itself


def crowded() -> Iterator[Result]:
    model = ManyBody(read_beat(), panels=(16, 4))
    cycle(Carpet(Body((9, 9, 20), 400), model))  # loads the code
    for count, spacing in SPACINGS_UM.items():
        area = count * spacing**2
        patch = Tissue(Lattice(type="square", size=int(np.ceil(count**0.5)), spacing_um=spacing).positions[:count])
        flat = cycle(Carpet(patch, model))[0]
        yield f"flat_{count}_seconds", flat, ""
        semi_axes = PARAMECIUM_UM * np.sqrt(area / Body(PARAMECIUM_UM, 1).shape.area_um2)
        for name, body in {
            "sphere": Sphere(np.sqrt(area / (4 * np.pi)), count),
            "spheroid": Body(semi_axes, count),
        }.items():
            carpet = Carpet(body, model)
            uniform_layer.cache_clear()  # so that its memory counts
            curved, one_thread, megabytes = cycle(carpet)
            estimate = cycle_cost(body, model.beat, model.smoothing_um, Mechanics(), model.tolerance)
            yield f"crowded_{name}_{count}_over_flat", curved / flat, "<= 6"
            yield f"crowded_{name}_{count}_megabytes", megabytes, "<= 4000"
            yield f"crowded_{name}_{count}_estimated_time", estimate.seconds / one_thread, ""
            yield f"crowded_{name}_{count}_estimated_memory", estimate.megabytes / megabytes, ""


def whole_cell() -> Iterator[Result]:
    def work() -> object:
        body = Body(PARAMECIUM_UM, 3300, stroke_deg=10)
        return impose(Carpet(body, ManyBody(read_beat())), wave_phases("the wave", body, 10.7, 90)).summary

    yield "imposed_paramecium_seconds", seconds(work), "<= 180"


if __name__ == "__main__":
    for name, value, _ in (result for group in (crowded, whole_cell) for result in group()):
        print(f"{name:44} {value:10.4g}", flush=True)
