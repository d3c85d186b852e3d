"""Impose the measured Paramecium wave on a wall, and gather all comparisons into one table.

Files: pairs, sensitivity, colonies, chlamydomonas, paramecia, whole_cells (in); table, page, chlamydomonas_rows, and a
table of each kind of run, such as colonies_table (out)
"""

import pandas as pd

from metachron.experiments import chlamydomonas, colony, paramecium, whole_cell
from metachron.experiments.table import markdown_page
from metachron.files.stored import write_csv, write_text
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    kinds = "colonies", "chlamydomonas", "paramecia", "whole_cells"
    runs = {kind: pd.concat(job.tables(kind), ignore_index=True) for kind in kinds}
    of_chlamydomonas = list(chlamydomonas.rows(runs["chlamydomonas"]))
    table = pd.DataFrame(
        [
            *job.table("pairs").to_dict("records"),
            *job.table("sensitivity").to_dict("records"),
            *colony.rows(runs["colonies"]),
            *of_chlamydomonas,
            *paramecium.wave_rows(runs["paramecia"]),
            *paramecium.imposed_rows(),
            *whole_cell.rows(runs["whole_cells"]),
        ]
    )
    for kind in kinds:
        write_csv(job[f"{kind}_table"], runs[kind])
    write_csv(job["chlamydomonas_rows"], pd.DataFrame(of_chlamydomonas))
    write_csv(job["table"], table)
    write_text(job["page"], markdown_page(table))
