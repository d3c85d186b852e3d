"""Sample the basins of a carpet with --item cilia along each side.

Files: model (in); basins (out)
"""

from metachron.analysis.basins import count_basins, settle_random
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, keys = job.carpet().resized(int(job.item)), job.config.scaling
    ends = settle_random(
        carpet,
        job.config.seed,
        range(keys.trajectories),
        keys.max_cycles,
        shortcut_from=build.shortcut_from(job.config),
    )
    write_csv(job["basins"], count_basins(carpet, ends))
