"""Refuse cilia that touch the wall, or each other unless the model allows that.

Files: beat (in); clearance (out)
"""

from dataclasses import asdict

from metachron.files.stored import write_json
from metachron.mesh.contact import closest_neighbours, require_clear_of_wall, require_clearance
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import MODELS


def main(job: Job) -> None:
    beat, mesh, lattice = job.load("beat"), build.tube_mesh(job.config), build.bravais(job.config)
    if MODELS[job.config.coupling.model].may_touch:
        wall, neighbour = require_clear_of_wall(beat, mesh), closest_neighbours(beat, mesh, lattice)
    else:
        wall, neighbour = require_clearance(beat, mesh, lattice)
    write_json(job["clearance"], {"wall": asdict(wall), "neighbour": asdict(neighbour)})
