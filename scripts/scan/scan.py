"""Gather the dominant wave at each value of the scan.

Files: basins, ends, waves (in, once for each value; waves if periodic); scan (out)
"""

from metachron.analysis.scan import scan_table
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    points = build.scan_rows(job.config)
    write_csv(job["scan"], scan_table(points, job.tables("basins"), job.tables("ends"), job.tables("waves")))
