"""Let a whole Paramecium swim in the case --item: its beating and its stroke angle, such as imposed_10 or free_-10.

Files: measures and, for free beating, trajectory (out)
"""

import pandas as pd

from metachron.experiments.runs import measured_run
from metachron.experiments.whole_cell import cell, with_measured_wave
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beating, stroke_deg = job.item.split("_")
    keys = job.config.experiments
    carpet = cell(float(stroke_deg), keys.cell_cilia)
    if beating == "imposed":
        found = with_measured_wave(carpet)
    else:
        found = measured_run(carpet, job.config.seed, 0, keys.cell_cycles, job["trajectory"], job.identity)
    write_csv(job["measures"], pd.DataFrame([{"beating": beating, "stroke_deg": float(stroke_deg)} | found]))
