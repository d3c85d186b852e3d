"""Integrate the dominant wave under noise on a carpet with --item cilia along each side.

Files: model, basins, waves (in, if periodic); noise, correlations (out)
"""

from metachron.analysis.basins import leading_wave
from metachron.analysis.noise import noise_statistics
from metachron.analysis.scaling import nearest_stable
from metachron.files.stored import write_csv
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, keys = job.carpet(), job.config.noise
    k = carpet.zone.k[leading_wave(job.table("basins"), job.optional_table("waves")) or 0]
    carpet = carpet.resized(int(job.item))
    if carpet.regular.periodic:
        k = carpet.zone.k[nearest_stable(carpet, k)["wave"].iloc[0]]
    levels = build.diffusions(job.config)
    table, correlations = noise_statistics(carpet, k, levels, keys.replicas, keys.cycles, job.config.seed)
    write_csv(job["noise"], table)
    write_csv(job["correlations"], correlations)
