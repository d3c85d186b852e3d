"""Solve the tractions and flow of a lone cilium at φ = 1.4π.

Files: beat (in); plane, surface, volume (out)
"""

import numpy as np

from metachron.beat.series import load_beat
from metachron.files.stored import write_arrays
from metachron.mesh.tube import Tube
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.stokes.field import flow_plane, isolated_tractions, write_flow_volume


def main(job: Job) -> None:
    tube = Tube(load_beat(job["beat"]), 1.4 * np.pi, build.tube_mesh(job.config))
    tractions = isolated_tractions(tube, build.omega0(job.config), job.config.friction.quadrature)
    tube.write(job["surface"], traction_pn_per_um2=tractions)
    write_arrays(job["plane"], **flow_plane(tube, tractions))
    write_flow_volume(job["volume"], tube, tractions)
