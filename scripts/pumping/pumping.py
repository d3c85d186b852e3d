"""Map pumping, power and efficiency over the zone.

Files: model (in); pumping, random (out)
"""

from metachron.analysis.pumping import random_flux, wave_pumping
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, omega0 = job.carpet(), build.omega0(job.config)
    write_csv(job["random"], random_flux(carpet, omega0))
    write_csv(job["pumping"], wave_pumping(carpet, omega0, job.config.beat.length_um))
