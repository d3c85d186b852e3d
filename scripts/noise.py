"""Gather the noise statistics of all sizes.

Files: sized, sized_correlations (in, once for each size); noise, correlations (out)
"""

import pandas as pd

from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    write_csv(job["noise"], pd.concat(job.tables("sized")))
    write_csv(job["correlations"], pd.concat(job.tables("sized_correlations")))


if __name__ == "__main__":
    run(main)
