"""Impose each plane wave of a lattice whose cilia can touch, and the wave that its starts reached.

Files: model, starts (in); waves (out)
"""

from metachron.analysis.fluid.wave_map import formed_wave, imposed_waves
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet = job.carpet()
    formed = formed_wave(carpet.regular, job.table("starts"))
    write_csv(job["waves"], imposed_waves(carpet, job.config.pumping.side, formed))
