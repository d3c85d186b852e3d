"""Solve the Stokes equation on the cilium at each phase.

Files: beat (in); responses (out)
"""

from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.beat.series import load_beat
from metachron.friction.responses import solve_responses, write_responses
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys, beat, mesh = job.config.friction, load_beat(job["beat"]), build.tube_mesh(job.config)
    phases = progress(phase_grid(keys.phases), "phases")
    write_responses(job["responses"], solve_responses(beat, mesh, phases, keys.wall, keys.quadrature))
