"""Measure the second half of each start, and the same at half the smoothing.

Files: model, starts (once for each), half (in); results, each_start, cilia, maps, coherence (out)
"""

import pandas as pd

from metachron.analysis.tissue.tables import main_results, measure_start, over_starts
from metachron.files.stored import read_arrays, write_csv
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    model, where, hertz = job.many_body(), layout(job.config), job.config.beat.frequency_hz
    coupling, starts = model.as_filaments(where), []
    for trajectory in map(read_arrays, job.files["starts"]):
        first = len(trajectory["times"]) // 2
        starts.append(measure_start(coupling, trajectory["times"][first:], trajectory["phases"][first:], hertz))
    half, finer = job.load("half"), model.with_smoothing(model.smoothing_um / 2).as_filaments(where)
    halved = measure_start(finer, half["times"], half["phases"], hertz)["results"]
    results, cilia, bands = ([tables[name] for tables in starts] for name in ("results", "cilia", "coherence"))
    for name, tables in {"each_start": results, "cilia": cilia}.items():
        write_csv(job[name], pd.concat(table.assign(start=number) for number, table in enumerate(tables)))
    write_csv(job["results"], main_results(pd.concat(results), halved))
    write_csv(job["maps"], over_starts(cilia, ["x_um", "y_um", "stroke_deg", "cell"]))
    write_csv(job["coherence"], over_starts(bands, ["distance_um", "pairs"]))
