"""Gather the checks of an averaged scan.

Files: each_check (in, once for each); checks (out)
"""

import pandas as pd

from metachron.analysis.scan import CHECK_COLUMNS
from metachron.files.stored import read_json, write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    checks = pd.DataFrame(filter(None, map(read_json, job.files.get("each_check", []))), columns=CHECK_COLUMNS)
    places = pd.DataFrame(build.scan_rows(job.config))
    write_csv(job["checks"], places.join(checks.astype({"point": int}).set_index("point"), how="inner"))
