"""Let the Chlamydomonas cell --item swim, and hold it in an oscillating stream.

Files: calibration (in); measures (out)
"""

import pandas as pd

from metachron.experiments.chlamydomonas import measure_cell
from metachron.experiments.real_cells import bundled_cell, cell_in
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job
from metachron.pipeline.places import user_path


def main(job: Job) -> None:
    folder = job.config.experiments.chlamydomonas_path
    cell = cell_in(user_path(folder), job.item) if folder else bundled_cell()
    found = measure_cell(cell, job.load("calibration")["efficiency"])
    write_csv(job["measures"], pd.DataFrame([{"cell": job.item} | found]))
