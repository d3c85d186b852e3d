"""Solve every phase pair of every offset, among resting neighbours.

Files: beat, responses (in); samples (out)
"""

from metachron.beat.series import load_beat
from metachron.friction.responses import read_responses
from metachron.friction.tabulate import sample_friction
from metachron.mesh.disk import warn_without_gmsh
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    method = build.method(job.config, disk=job.config.friction.wall == "disk")
    if method.wall == "disk":
        warn_without_gmsh()
    responses = read_responses(job["responses"], load_beat(job["beat"]), method.mesh)
    sample_friction(responses, build.bravais(job.config), method, job.config.friction.neighbours).write(job["samples"])
