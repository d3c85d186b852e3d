"""Integrate one chunk of trajectories with disordered frequencies.

Files: model, basin_ends (in); ends (out)
"""

from metachron.analysis.disorder import representative_starts, settle_disordered
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys, numbers = job.config.disorder, job.chunk("disorder")
    starts, spreads = representative_starts(job.table("basin_ends"), keys.starts), sorted(set(keys.spreads))
    ends = settle_disordered(
        job.carpet(),
        job.config.seed,
        spreads,
        keys.sets,
        starts,
        numbers,
        keys.max_cycles,
        job.config.shortcuts == "on",
    )
    write_csv(job["ends"], ends)
