"""Gather the slice.

Files: chunks (in, once for each); slice (out)
"""

from metachron.analysis.settle import in_order
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    write_csv(job["slice"], in_order(job.tables("chunks")))


if __name__ == "__main__":
    run(main)
