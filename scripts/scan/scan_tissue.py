"""Gather the measures of the tissue at each value of the scan.

Files: results, starts and any feeding (in, once for each value); scan, each_start (out)
"""

import pandas as pd

from metachron.analysis.compare.rows import feeding_row
from metachron.analysis.scan import every_start, imposed_scan_table, tissue_scan_table
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    points, starts = build.scan_rows(job.config), job.tables("starts")
    if job.config.scan.second_key:  # each of its values gets a curve
        points = [point | {"series": f"{point['second_key']} {point['second_value']:g}"} for point in points]
    gather = tissue_scan_table if job.config.tissue.imposed is None else imposed_scan_table
    table = gather(points, job.tables("results"), starts)
    write_csv(job["scan"], table.join(pd.DataFrame(map(feeding_row, job.tables("feeding")))))
    write_csv(job["each_start"], every_start(points, starts))
