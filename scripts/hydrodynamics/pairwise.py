"""Measure the pairwise approximation against solves of many cilia at once.

Files: beat, responses, samples, table (in); pairwise (out)
"""

from metachron.base.fourier import phase_grid
from metachron.beat.series import load_beat
from metachron.files.stored import write_csv
from metachron.friction.checks import pairwise_error
from metachron.friction.responses import read_responses, solve_responses
from metachron.friction.samples import Samples
from metachron.friction.stored import load_friction
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys, beat, mesh = job.config.friction, load_beat(job["beat"]), build.tube_mesh(job.config)
    responses = read_responses(job["responses"], beat, mesh)
    if keys.wall == "disk":  # the patch is too large for the disk, so it needs the exact wall's responses
        responses = solve_responses(beat, mesh, phase_grid(keys.phases), "exact", keys.quadrature)
    samples, table, lattice = (
        Samples.read(job["samples"]),
        load_friction(job["table"].parent),
        build.bravais(job.config),
    )
    write_csv(job["pairwise"], pairwise_error(responses, samples, table, lattice, keys.pairwise_draws, job.config.seed))
