"""Refuse cilia that touch the wall, or each other unless the model allows that.

Files: beat (in); clearance (out)
"""

from dataclasses import asdict

from metachron.files.stored import write_json
from metachron.mesh.contact import closest_neighbours, needs_open_fluid, require_clearance, wall_approach
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of


def main(job: Job) -> None:
    beat, mesh, lattice = job.load("beat"), build.tube_mesh(job.config), build.bravais(job.config)
    may_touch = model_of(job.config).may_touch
    if may_touch and needs_open_fluid(beat, mesh):  # which is checked on the surface that it really stands on
        wall, neighbour = wall_approach(beat, mesh), closest_neighbours(beat, mesh, lattice)
    else:
        wall, neighbour = require_clearance(beat, mesh, lattice, may_touch)
    write_json(job["clearance"], {"wall": asdict(wall), "neighbour": asdict(neighbour)})
