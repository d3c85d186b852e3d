"""Gather the slice.

Files: chunks (in, once for each); slice (out)
"""

from metachron.analysis.settle import in_order
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["slice"], in_order(job.tables("chunks")))
