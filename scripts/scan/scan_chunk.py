"""Find the basins at some points of a map, or of a scan with the averaged model.

Files: model (in, the files of each point in turn); points, basins (out)
"""

import pandas as pd

from metachron.analysis.basins import IN_FULL, count_basins, settle_random
from metachron.analysis.scan import point_row
from metachron.errors import InputError
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.points import at_points
from metachron.pipeline.scans import scan_chunks


def main(job: Job) -> None:
    rows, tables, numbers = [], [], scan_chunks(job.config)[int(job.item)]
    for number, point in zip(numbers, at_points(job, numbers, range(len(numbers))), strict=True):
        config = point.config
        try:
            carpet, starts = point.carpet(point.sites()), range(config.basins.trajectories)
            ends = settle_random(
                carpet,
                config.seed,
                starts,
                config.basins.max_cycles,
                shortcut_from=build.shortcut_from(config, IN_FULL),
            )
        except InputError as reason:  # the other points stand without this one
            rows.append({"point": number, "refused": str(reason)})
            continue
        basins = count_basins(carpet, ends)
        rows.append({"point": number} | point_row(carpet, basins, ends))
        tables.append(basins.assign(point=number))
    write_csv(job["points"], pd.DataFrame(rows))
    write_csv(job["basins"], pd.concat(tables) if tables else pd.DataFrame(columns=["point"]))
