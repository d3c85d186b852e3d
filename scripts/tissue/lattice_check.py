"""Integrate the first start on the lattice of the check --item: `size` or `edges`.

Files: model (in); trajectory (out)
"""

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.geometry.tissue import Tissue
from metachron.pipeline.inputs import tissue_start
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    where = job.layout(job.item)
    start = tissue_start(job.config, Tissue.of(where), 0)
    integrate_with_checkpoints(job.carpet(where), start, job.config.tissue.cycles, job["trajectory"], job.identity)
