"""Map pumping, power and efficiency over the zone.

Files: table (in); pumping, random (out)
"""

from metachron.analysis.pumping import random_flux, wave_pumping
from metachron.files import write_csv
from metachron.friction.storage import read_friction
from metachron.pipeline import build
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    omega0 = build.omega0(job.config)
    write_csv(job["random"], random_flux(read_friction(job["table"].parent), omega0))
    write_csv(job["pumping"], wave_pumping(job.carpet(), omega0, job.config.beat.length_um))


if __name__ == "__main__":
    run(main)
