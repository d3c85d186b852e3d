"""Map the closest spacing at which no cilia touch over the zone.

Files: beat (in); packing (out)
"""

from metachron.analysis.packing import closest_packing
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    radius, resolution = job.config.mesh.radius_um, job.config.packing.resolution
    write_csv(job["packing"], closest_packing(job.load("beat"), radius, build.lattice(job.config), resolution))
