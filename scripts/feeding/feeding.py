"""Find the flow and the tracers that reach the mouth, under imposed beating or at the end of the first start.

Files: model and, for free beating, first (in); results, maps (out)
"""

from metachron.analysis.fluid.scene import scene_of
from metachron.files.stored import write_arrays, write_csv
from metachron.pipeline.globes import mouth
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beating, keys, (centre_um, normal) = job.beating(), job.config.mouth, mouth(job.config)
    found = beating.feeding(centre_um, keys.radius_um, normal, cycles=keys.cycles, tracers=keys.tracers)
    write_csv(job["results"], found.table())
    write_arrays(job["maps"], **found.maps, **scene_of(beating.cilia, beating.course.start))
