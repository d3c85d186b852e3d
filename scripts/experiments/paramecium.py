"""Follow the Paramecium carpet of the case --item: its geometry, side and start, such as machemer_16_0.

Files: trajectory, measures (out)
"""

import pandas as pd

from metachron.experiments.measured import CILIATES
from metachron.experiments.paramecium import carpet
from metachron.experiments.runs import measured_run
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    geometry, side, start = job.item.split("_")
    box, cycles = carpet(CILIATES[geometry], int(side)), job.config.experiments.paramecium_cycles
    found = measured_run(box, job.config.seed, int(start), cycles, job["trajectory"], job.identity)
    write_csv(job["measures"], pd.DataFrame([{"geometry": geometry, "side": side, "start": start} | found]))
