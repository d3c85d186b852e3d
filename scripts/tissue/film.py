"""Animate the first start of the tissue: half the frames strobe its course, and the rest follow the beats after it.

Files: model, first (in); animation (out)
"""

from itertools import chain

import numpy as np

from metachron.analysis.tissue.beating import moments
from metachron.analysis.tissue.encounters import centrelines
from metachron.carpet.state import Trajectory
from metachron.figures.animation import FRAMES_PER_BEAT, POINTS, Frame, strobed, write_animation
from metachron.pipeline import build
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    trajectory, model, frames = Trajectory.read(job["first"]), job.many_body(), job.config.animation.frames
    coupling = model.as_filaments(layout(job.config), build.mechanics(job.config))
    course = trajectory[np.linspace(0, len(trajectory) - 1, frames // 2).round().astype(int)]
    beats = moments(coupling, trajectory.states[-1], frames - len(course), FRAMES_PER_BEAT)
    pictures = chain(
        strobed(model.beat, coupling.tissue, course.times, course.states.phases),
        (
            Frame(trajectory.times[-1] + time, state.phases, centrelines(coupling, coupling.beads(state), POINTS))
            for time, state in beats
        ),
    )
    write_animation(job["animation"], coupling.tissue, model.beat.length_um, pictures)
