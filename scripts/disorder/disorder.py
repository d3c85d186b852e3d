"""Gather the disorder sweep and estimate its threshold.

Files: chunks (in, once for each); disorder, by_wave, ends, threshold (out)
"""

from metachron.analysis.disorder import by_spread, by_wave, summarise_disorder
from metachron.analysis.settle import sorted_by_trajectory
from metachron.files.stored import write_csv, write_json
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    ends = sorted_by_trajectory(job.tables("chunks"))
    write_csv(job["ends"], ends)
    write_csv(job["disorder"], by_spread(ends))
    write_csv(job["by_wave"], by_wave(ends))
    write_json(job["threshold"], summarise_disorder(ends, job.config.seed))
