"""Follow the Volvox colony of the case --item, such as held_even.

Files: calibration (in); trajectory, measures (out)
"""

import pandas as pd

from metachron.experiments.colony import colony
from metachron.experiments.runs import measured_run
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys = job.config.experiments
    carpet = colony(job.item, keys.colony_cilia, job.load("calibration")["efficiency"])
    found = measured_run(carpet, job.config.seed, 0, keys.colony_cycles, job["trajectory"], job.identity)
    write_csv(job["measures"], pd.DataFrame([{"case": job.item} | found]))
