"""Gather the conditions, and compare each with the first.

Files: each_row, each_shapes and, for tissues, each_kinds (in, once for each condition); table, differences, shapes,
kinds (out)
"""

import pandas as pd

from metachron.analysis.compare.differences import differences
from metachron.analysis.compare.rows import with_missing_parts
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def _gathered(job: Job, name: str) -> pd.DataFrame:
    pairs = zip(build.mapping(job.config.conditions), job.tables(name), strict=False)
    rows = [{"condition": condition} | row for condition, table in pairs for row in table.to_dict("records")]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["condition", "beat"])


def main(job: Job) -> None:
    table = with_missing_parts(_gathered(job, "each_row"))
    write_csv(job["differences"], differences(table))
    write_csv(job["table"], table.loc[:, ~table.columns.str.endswith("_dof")])
    write_csv(job["shapes"], _gathered(job, "each_shapes"))
    write_csv(job["kinds"], _gathered(job, "each_kinds"))
