"""Fit Fourier tables to the samples.

Files: beat, samples (in); table, candidates (out, each the table.json of a folder), residuals (out)
"""

from dataclasses import replace

from metachron.beat.series import load_beat
from metachron.beat.sources import read_beat
from metachron.files.stored import read_json, write_csv
from metachron.friction.samples import Samples, fit_table, residuals
from metachron.friction.stored import write_friction
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    samples, beat = Samples.read(job["samples"]), load_beat(job["beat"])
    is_papers = read_beat("paramecium").distance(beat) < 0.02 and "edits" not in read_json(job["beat"])
    table = fit_table(samples, job.config.friction.order, paper_beat=is_papers)
    table = replace(table, nearest_um=build.bravais(job.config).nearest_um, frequency_hz=beat.frequency_hz)
    write_friction(table.select(samples.used), job["table"].parent)
    write_friction(table, job["candidates"].parent)
    write_csv(job["residuals"], residuals(samples, table))
