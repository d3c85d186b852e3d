"""Set the cut-off beside no cut-off.

Files: each_waves, each_basins, each_ends, each_relaxation (in, with the cut-off and without); table, waves, basins,
relaxation (out)
"""

import pandas as pd

from metachron.analysis.reach import reach_row
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job
from metachron.pipeline.models import RANGES

MODELS = list(RANGES.values())


def main(job: Job) -> None:
    tables = {name: job.tables(f"each_{name}") for name in ("waves", "basins", "ends", "relaxation")}
    rows = [{"model": model} | reach_row(*own) for model, *own in zip(MODELS, *tables.values(), strict=True)]
    write_csv(job["table"], pd.DataFrame(rows))
    for name in ("waves", "basins", "relaxation"):
        write_csv(
            job[name], pd.concat(table.assign(model=model) for model, table in zip(MODELS, tables[name], strict=True))
        )
