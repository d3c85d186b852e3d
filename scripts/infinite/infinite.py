"""Map stability and phase diffusion over the zone of the infinite carpet.

Files: model (in); infinite (out)
"""

from metachron.analysis.infinite import infinite_waves, zone_grid
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet = job.carpet()
    write_csv(job["infinite"], infinite_waves(carpet, zone_grid(carpet, job.config.infinite.resolution)))
