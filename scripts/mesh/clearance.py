"""Refuse cilia that touch the wall, or each other unless the model allows that.

Files: beat (in); clearance (out)
"""

from dataclasses import asdict

from metachron.files.stored import write_json
from metachron.mesh.contact import require_clearance
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of


def main(job: Job) -> None:
    beat, mesh, lattice = job.load("beat"), build.tube_mesh(job.config), build.bravais(job.config)
    wall, neighbour = require_clearance(beat, mesh, lattice, model_of(job.config).may_touch)
    write_json(job["clearance"], {"wall": asdict(wall), "neighbour": asdict(neighbour)})
