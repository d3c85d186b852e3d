"""Integrate the tissue from the start --item. After a kill it goes on from its last checkpoint.

Files: model (in); trajectory (out)
"""

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.geometry.layout import placement_of
from metachron.pipeline.inputs import tissue_start
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    where = job.layout()
    start = tissue_start(job.config, placement_of(where), int(job.item))
    integrate_with_checkpoints(job.carpet(where), start, job.config.tissue.cycles, job["trajectory"], job.identity)
