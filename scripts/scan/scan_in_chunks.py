"""Gather the points of a map, or of a scan with the averaged model.

Files: each_points, each_basins (in, once for each chunk); scan, basins (out)
"""

import pandas as pd

from metachron.analysis.scan import COLUMNS
from metachron.errors import InputError
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    places = pd.DataFrame(build.scan_rows(job.config))
    found = pd.concat(job.tables("each_points")).set_index("point").reindex(columns=[*COLUMNS, "refused"])
    if found["refused"].notna().all():
        raise InputError(f"scan.values: none can be used. {found['refused'].iloc[0]}")
    write_csv(job["scan"], places.join(found))
    tables = job.tables("each_basins")
    basins = pd.concat([table for table in tables if len(table)] or tables).astype({"point": int}).set_index("point")
    write_csv(job["basins"], places.join(basins, how="inner"))
