"""Integrate one chunk of random starts.

Files: model (in); ends (out)
"""

from metachron.analysis.basins import IN_FULL, settle_random
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    config, shortcut = job.config, build.shortcut_from(job.config, IN_FULL)
    ends = settle_random(
        job.carpet(job.sites()), config.seed, job.chunk("basins"), config.basins.max_cycles, shortcut_from=shortcut
    )
    write_csv(job["ends"], ends)
