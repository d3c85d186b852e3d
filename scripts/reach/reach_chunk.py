"""Integrate one chunk of random starts, with or without the cut-off.

Files: model (in); ends (out)
"""

from metachron.analysis.basins import settle_random
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(
        job["ends"], settle_random(job.carpet(), job.config.seed, job.chunk("reach"), job.config.reach.max_cycles)
    )
