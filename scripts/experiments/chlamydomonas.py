"""Put a Chlamydomonas cell into an oscillating stream.

Files: calibration (in); rows (out)
"""

import pandas as pd

from metachron.experiments.chlamydomonas import rows
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["rows"], pd.DataFrame(rows(job.load("calibration")["efficiency"])))
