"""Integrate the first start again as the check --item varies it: `size`, `edges`, `drive`, `bending` or `beat`.

Files: model, or refitted for the check `beat` (in); trajectory (out)
"""

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.geometry.layout import placement_of
from metachron.pipeline.inputs import tissue_start
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    where = job.layout(job.item)
    start = tissue_start(job.config, placement_of(where), 0)
    integrate_with_checkpoints(
        job.carpet(where, job.item), start, job.config.tissue.cycles, job["trajectory"], job.identity
    )
