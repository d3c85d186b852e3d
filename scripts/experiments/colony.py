"""Follow the Volvox colony of the case --item, with its start, such as held_even_0.

Files: calibration (in); trajectory, measures (out)
"""

import pandas as pd

from metachron.experiments.colony import colony
from metachron.experiments.runs import measured_run
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys = job.config.experiments
    case, _, start = job.item.rpartition("_")
    carpet = colony(case, keys.colony_cilia, job.load("calibration")["efficiency"])
    found = measured_run(carpet, job.config.seed, int(start), keys.colony_cycles, job["trajectory"], job.identity)
    write_csv(job["measures"], pd.DataFrame([{"case": case, "start": start} | found]))
