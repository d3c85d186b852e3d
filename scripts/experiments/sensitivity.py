"""Repeat the calibration with other numbers of modes, relaxation times and stiffness.

Files: rows (out)
"""

import pandas as pd

from metachron.experiments.pairs import sensitivity_rows
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys = job.config.experiments
    write_csv(job["rows"], pd.DataFrame(sensitivity_rows(keys.modes, keys.relaxations)))
