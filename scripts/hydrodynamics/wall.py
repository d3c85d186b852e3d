"""Mesh the paper's disk, and solve a few phase pairs on it and on the exact wall.

Files: beat (in); walls, scene, vtk (out)
"""

import numpy as np

from metachron.beat.series import load_beat
from metachron.files.stored import write_arrays, write_csv
from metachron.friction.checks import compare_walls
from metachron.mesh.disk import warn_without_gmsh
from metachron.mesh.triangles import union, write_vtk
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    method = build.method(job.config)
    if method.wall != "disk":  # otherwise the samples have said so
        warn_without_gmsh()
    table, surfaces = compare_walls(load_beat(job["beat"]), build.bravais(job.config), method)
    write_csv(job["walls"], table)
    whole, body = union(surfaces), np.repeat(np.arange(len(surfaces)), [len(one.faces) for one in surfaces])
    write_arrays(job["scene"], corners=whole.corners, body=body, bases=[tube.vertices[-2, :2] for tube in surfaces[1:]])
    write_vtk(job["vtk"], whole.vertices, whole.faces, {}, {"body": body})
