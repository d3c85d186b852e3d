"""Gather the noise statistics of all sizes.

Files: sized, sized_correlations (in, once for each size); noise, correlations (out)
"""

import pandas as pd

from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["noise"], pd.concat(job.tables("sized")))
    write_csv(job["correlations"], pd.concat(job.tables("sized_correlations")))
