"""Animate the first start of the tissue.

Files: model, first (in); animation (out)
"""

import numpy as np

from metachron.figures.animation import write_animation
from metachron.geometry.tissue import Tissue
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    trajectory, tissue = job.load("first"), Tissue.of(layout(job.config))
    shown = np.linspace(0, len(trajectory["times"]) - 1, job.config.animation.frames).round().astype(int)
    write_animation(
        job["animation"], job.many_body().beat, tissue, trajectory["times"][shown], trajectory["phases"][shown]
    )
