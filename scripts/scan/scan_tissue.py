"""Gather the measures of the tissue at each value of the scan.

Files: results, starts (in, once for each value); scan (out)
"""

from metachron.analysis.scan import tissue_scan_table
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys = job.config.scan
    write_csv(
        job["scan"], tissue_scan_table(keys.key, sorted(set(keys.values)), job.tables("results"), job.tables("starts"))
    )
