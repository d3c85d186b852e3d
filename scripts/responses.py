"""Solve the Stokes equation on the cilium at each phase, unless cilia would touch.

Files: beat (in); responses (out)
"""

from metachron.beat.series import load_beat
from metachron.fourier import phase_grid
from metachron.friction.responses import solve_responses, write_responses
from metachron.mesh.contact import require_clearance
from metachron.pipeline import build
from metachron.pipeline.job import Job, run
from metachron.progress import progress


def main(job: Job) -> None:
    keys, beat, mesh = job.config.friction, load_beat(job["beat"]), build.tube_mesh(job.config)
    require_clearance(beat, mesh, build.bravais(job.config))
    phases = progress(phase_grid(keys.phases), "phases")
    write_responses(job["responses"], solve_responses(beat, mesh, phases, keys.wall, keys.quadrature))


if __name__ == "__main__":
    run(main)
