"""Measure the second half of each start, and of each check.

Files: model, starts (once for each) and any of half_smoothing, other_size, other_edges (in); results, each_start,
checks, cilia, maps, coherence, structure (out)
"""

import numpy as np
import pandas as pd
from metachron.carpet.filaments.dense import Dense

from metachron.analysis.tissue.tables import CHECK_COLUMNS, MeasuredStart, main_results, measure_start, over_starts
from metachron.files.stored import read_arrays, write_arrays, write_csv
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def _measure(job: Job, coupling: Dense, trajectory: dict, whole: bool = False) -> MeasuredStart:
    first = 0 if whole else len(trajectory["times"]) // 2
    times, phases = trajectory["times"][first:], trajectory["phases"][first:]
    return measure_start(coupling, times, phases, job.config.beat.frequency_hz)


def main(job: Job) -> None:
    model, checks = job.many_body(), {}
    coupling = model.as_filaments(layout(job.config))
    starts = [_measure(job, coupling, read_arrays(path)) for path in job.files["starts"]]
    for check, name in CHECK_COLUMNS.items():
        if name not in job:
            continue
        halved = check == "smoothing"  # that run is the second half alone
        varied = (model.with_smoothing(model.smoothing_um / 2) if halved else model).as_filaments(
            layout(job.config, check)
        )
        where = {"cilia": varied.tissue.count, "boundary": "periodic" if varied.tissue.periodic else "open"}
        checks[check] = {"check": check} | where | _measure(job, varied, job.load(name), halved).results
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
