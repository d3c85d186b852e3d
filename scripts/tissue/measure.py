"""Measure the second half of each start, and of each check.

Files: model, starts (once for each) and any of half_smoothing, other_size, other_edges (in); results, each_start,
checks, cilia, maps, coherence, structure (out)
"""

import numpy as np
import pandas as pd

from metachron.analysis.tissue.tables import CHECK_COLUMNS, main_results, measure_start, over_starts
from metachron.carpet.state import Trajectory
from metachron.files.stored import write_arrays, write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def _check(job: Job, check: str, trajectory: Trajectory) -> dict[str, object]:
    model, stretch = job.many_body(), trajectory.second_half
    if check == "smoothing":  # that run is the second half alone
        model, stretch = model.with_smoothing(model.smoothing_um / 2), trajectory
    coupling = model.as_filaments(job.layout(check), build.mechanics(job.config))
    boundary = "periodic" if coupling.tissue.periodic else "open"
    varied = {"check": check, "cilia": coupling.tissue.count, "boundary": boundary}
    return varied | measure_start(coupling, stretch).results


def main(job: Job) -> None:
    coupling = job.many_body().as_filaments(job.layout(), build.mechanics(job.config))
    starts = [measure_start(coupling, Trajectory.read(path).second_half) for path in job.files["starts"]]
    checks = {
        check: _check(job, check, Trajectory.read(job[name])) for check, name in CHECK_COLUMNS.items() if name in job
    }
    each = pd.DataFrame([start.results | {"start": number} for number, start in enumerate(starts)])
    write_csv(job["each_start"], each)
    write_csv(job["checks"], pd.DataFrame(checks.values(), columns=["check", "cilia", "boundary", *starts[0].results]))
    write_csv(job["results"], main_results(each, checks))
    write_csv(job["cilia"], pd.concat(start.cilia.assign(start=number) for number, start in enumerate(starts)))
    write_csv(job["maps"], over_starts([start.cilia for start in starts], ["x_um", "y_um", "stroke_deg", "cell"]))
    write_csv(job["coherence"], over_starts([start.waves.coherence for start in starts], ["distance_um", "pairs"]))
    first = starts[0].waves.structure
    alike = [start.waves.structure.values for start in starts if start.waves.structure.has_grid_of(first)]
    write_arrays(job["structure"], kx_per_um=first.kx_per_um, ky_per_um=first.ky_per_um, values=np.mean(alike, axis=0))
