"""A free run with its means over time, beside the integration alone."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Result, seconds

from metachron import Carpet, Flow, Lattice, ManyBody, Mechanics, Sphere, State, read_beat
from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints, read_run
from metachron.analysis.tissue.measured import measured_beating

CYCLES = 200  # the default of a run


def _with_over_without(carpet: Carpet, path: Path) -> float:
    start = State.unbent(np.random.default_rng(0).uniform(0, 2 * np.pi, carpet.layout.count))

    def without_means() -> None:
        integrate_with_checkpoints(carpet, start, CYCLES, path, "", measured_from=CYCLES)

    def with_means() -> object:
        integrate_with_checkpoints(carpet, start, CYCLES, path, "")
        trajectory, recording = read_run(path)
        with warnings.catch_warnings(action="ignore"):
            return measured_beating(carpet, trajectory.second_half, recording).summary

    timings = np.array([(seconds(with_means), seconds(without_means)) for _ in range(3)]).min(axis=0)
    return timings[0] / timings[1]


def means() -> Iterator[Result]:
    model, box = ManyBody(read_beat(), panels=(16, 4)), Lattice(size=8, spacing_um=3.4)
    carpets = {
        "box": Carpet(box, model),
        "bending": Carpet(box, model, mechanics=Mechanics(efficiency=0.86, stiffness_pn_um2=840)),
        "shear": Carpet(box, model, flow=Flow(shear_per_s=100, frequency_hz=5)),
        "sphere": Carpet(Sphere(35, 60), model),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, carpet in carpets.items():
            yield f"means_{name}_over_none", _with_over_without(carpet, Path(folder, "run.npz")), "<= 1.1"


if __name__ == "__main__":
    for name, value, _ in means():
        print(f"{name:36} {value:10.4g}", flush=True)
