"""Animate the carpet as it orders itself from the first random start.

Files: model, beat (in); animation (out)
"""

from metachron.analysis.basins import random_start
from metachron.beat.series import load_beat
from metachron.carpet.simulate import simulate
from metachron.figures.animation import strobed, traced_curves, write_animation
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, keys = job.carpet(), job.config.animation
    every = max(1, keys.cycles // keys.frames)
    times, phases = simulate(carpet, random_start(carpet, job.config.seed, 0), every * (keys.frames - 1), every=every)
    beat = load_beat(job["beat"])
    frames = strobed(lambda now: traced_curves(beat, carpet.regular, now), times, phases)
    write_animation(job["animation"], carpet.regular, beat.length_um, frames)
