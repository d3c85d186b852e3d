"""Map stability and phase diffusion over the zone of the infinite carpet.

Files: table (in); infinite (out)
"""

from metachron.analysis.infinite import infinite_waves, zone_grid
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    carpet = job.carpet()
    write_csv(job["infinite"], infinite_waves(carpet, zone_grid(carpet, job.config.infinite.resolution)))


if __name__ == "__main__":
    run(main)
