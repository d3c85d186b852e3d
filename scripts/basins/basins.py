"""Count the starts that reached each wave.

Files: model, chunks (in, once for each); basins, ends (out)
"""

import warnings

from metachron.analysis.basins import count_basins
from metachron.analysis.settle import sorted_by_trajectory
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    ends = sorted_by_trajectory(job.tables("chunks"))
    write_csv(job["ends"], ends)
    write_csv(job["basins"], count_basins(job.carpet(job.sites()), ends))
    left = ends[~ends["converged"]]
    if 2 * len(left) > len(ends):
        warnings.warn(
            f"{job['basins']}: {len(left)} of {len(ends)} starts reached no wave in {left['cycles'].max()} cycles, "
            f"and end at a median order of {left['order'].median():.2f}. Raise basins.max_cycles to give them longer; "
            "if the order stays low, this carpet does not order itself from random phases.",
            stacklevel=1,
        )
