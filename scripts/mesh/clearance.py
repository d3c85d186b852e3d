"""Refuse cilia that touch each other or the wall.

Files: beat (in); clearance (out)
"""

from dataclasses import asdict

from metachron.beat.series import load_beat
from metachron.files.stored import write_json
from metachron.mesh.contact import require_clearance
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beat, mesh = load_beat(job["beat"]), build.tube_mesh(job.config)
    wall, neighbour = require_clearance(beat, mesh, build.bravais(job.config))
    write_json(job["clearance"], {"wall": asdict(wall), "neighbour": asdict(neighbour)})
