"""Solve the tractions and flow of a lone cilium at φ = 1.4π.

Files: beat (in); plane, surface, volume (out)
"""

import numpy as np

from metachron.beat.series import load_beat
from metachron.files import write_arrays
from metachron.mesh.surface import write_vtk
from metachron.mesh.tube import Tube
from metachron.pipeline import build
from metachron.pipeline.job import Job, run
from metachron.stokes.field import box_cells, flow_in_box, lone_tractions


def main(job: Job) -> None:
    tube = Tube(load_beat(job["beat"]), 1.4 * np.pi, build.tube_mesh(job.config))
    tractions = lone_tractions(tube, build.omega0(job.config), job.config.friction.quadrature)
    tube.write(job["surface"], traction_pn_per_um2=tractions)
    line, length = tube.points(np.linspace(0, 1, 50)[:, None] * [1, 0, 0]), tube.beat.length_um
    across, up = np.linspace(-1.2, 1.2, 73) * length, np.linspace(0, 1.6, 49) * length
    points, velocities = flow_in_box(tube, tractions, line[:, :1].mean(axis=0), across, up)
    write_arrays(job["plane"], points=points[:, :, 0], velocities=velocities[:, :, 0], centreline=line)
    points, velocities = flow_in_box(tube, tractions, across[::3], across[::3], up[::3])
    cells = box_cells(points.shape[:3])
    write_vtk(job["volume"], points.reshape(-1, 3), cells, {"velocity_um_per_ms": velocities.reshape(-1, 3)}, {})


if __name__ == "__main__":
    run(main)
