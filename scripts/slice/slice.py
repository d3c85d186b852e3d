"""Gather the slice.

Files: chunks (in, once for each); slice (out)
"""

from metachron.analysis.settle import sorted_by_trajectory
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["slice"], sorted_by_trajectory(job.tables("chunks")))
