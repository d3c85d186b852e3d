"""Animate the first start of the tissue: half the frames strobe its course, and the rest follow the beats after it.

Files: model, first (in); animation (out)
"""

import numpy as np

from metachron.analysis.tissue.beating import moments
from metachron.analysis.tissue.encounters import centrelines
from metachron.carpet.state import Trajectory
from metachron.figures.animation import FRAMES_PER_BEAT, POINTS, Frame, strobed, write_animation
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    trajectory, model, frames = Trajectory.read(job["first"]), job.many_body(), job.config.animation.frames
    coupling = model.as_filaments(job.layout(), build.mechanics(job.config))
    course = trajectory[np.linspace(0, len(trajectory) - 1, frames // 2).round().astype(int)]
    gap = np.diff(trajectory.second_half.times).mean() / FRAMES_PER_BEAT
    pictures = list(strobed(model.beat, coupling.tissue, course.times, course.states.phases))
    for time, state in moments(coupling, trajectory.states[-1], frames - len(course), gap):
        curves = centrelines(coupling, coupling.beads(state), POINTS)
        pictures.append(Frame(trajectory.times[-1] + time, state.phases, curves))
    write_animation(job["animation"], coupling.tissue, model.beat.length_um, pictures)
