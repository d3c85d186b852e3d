"""Mesh the cilium at each phase of the grid, for ParaView.

Files: beat (in); tubes (out, once for each phase)
"""

from metachron.base.fourier import phase_grid
from metachron.beat.series import load_beat
from metachron.mesh.tube import Tube
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beat, mesh, paths = load_beat(job["beat"]), build.tube_mesh(job.config), job.files["tubes"]
    for phase, path in zip(phase_grid(len(paths)), paths, strict=True):
        Tube(beat, phase, mesh).write(path)
