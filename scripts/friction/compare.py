"""Compare our tables with those at friction.compare_with, offset by offset.

Files: samples (in); comparison (out)
"""

from metachron.files.stored import write_csv
from metachron.friction.checks import compare_tables
from metachron.friction.reading import read_friction
from metachron.friction.samples import Samples
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.places import user_path


def main(job: Job) -> None:
    keys, samples = job.config.friction, Samples.read(job["samples"])
    other = read_friction(user_path(keys.compare_with or ""), lattice=build.bravais(job.config))
    write_csv(job["comparison"], compare_tables(samples, keys.order, other, build.bravais(job.config)))
