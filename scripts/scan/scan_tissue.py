"""Gather the measures of the tissue at each value of the scan.

Files: results, starts (in, once for each value); scan (out)
"""

from metachron.analysis.scan import tissue_scan_table
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["scan"], tissue_scan_table(build.scan_rows(job.config), job.tables("results"), job.tables("starts")))
