"""Follow the tissue from the random start --item. After a kill it goes on from its last checkpoint.

Files: model (in); trajectory (out)
"""

from metachron.analysis.basins import random_start
from metachron.analysis.tissue.follow import follow
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet = job.carpet(layout(job.config))
    start = random_start(carpet, job.config.seed, int(job.item))
    follow(carpet, start, job.config.tissue.cycles, job["trajectory"], job.identity)
