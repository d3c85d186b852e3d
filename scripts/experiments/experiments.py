"""Impose the measured Paramecium wave, and gather all comparisons into one table.

Files: pairs, sensitivity, chlamydomonas, colonies, paramecia (in); table, page, colonies_table, paramecia_table (out)
"""

import pandas as pd

from metachron.experiments import colony, paramecium
from metachron.experiments.table import markdown_page
from metachron.files.stored import write_csv, write_text
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    colonies, paramecia = (pd.concat(job.tables(name), ignore_index=True) for name in ("colonies", "paramecia"))
    parts = [
        job.table("pairs"),
        job.table("sensitivity"),
        pd.DataFrame(colony.rows(colonies)),
        job.table("chlamydomonas"),
    ]
    parts += [pd.DataFrame(paramecium.wave_rows(paramecia)), pd.DataFrame(paramecium.imposed_rows())]
    table = pd.DataFrame([row for part in parts for row in part.to_dict("records")])
    write_csv(job["colonies_table"], colonies)
    write_csv(job["paramecia_table"], paramecia)
    write_csv(job["table"], table)
    write_text(job["page"], markdown_page(table))
