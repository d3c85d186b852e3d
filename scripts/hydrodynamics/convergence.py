"""Measure the error of the friction against each numerical setting.

Files: beat (in); convergence (out)
"""

from metachron.beat.series import load_beat
from metachron.files.stored import write_csv
from metachron.friction.convergence import convergence_table
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beat, lattice, method = load_beat(job["beat"]), build.bravais(job.config), build.method(job.config)
    write_csv(job["convergence"], convergence_table(beat, lattice, method, job.config.friction.order))
