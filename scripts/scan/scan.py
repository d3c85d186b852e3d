"""Gather the dominant wave at each value of the scan.

Files: basins, ends, waves (in, once for each value; waves if periodic); scan (out)
"""

from metachron.analysis.scan import scan_table
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys, tables = job.config.scan, [job.tables(name) for name in ("basins", "ends", "waves")]
    write_csv(job["scan"], scan_table(keys.key, sorted(set(keys.values)), *tables))
