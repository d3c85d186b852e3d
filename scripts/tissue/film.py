"""Animate the first start of the tissue: half the frames strobe its course, and the rest follow the beats after it.

Files: model, first (in); animation (out)
"""

import numpy as np

from metachron.carpet.filaments.dynamics import states_after
from metachron.carpet.state import State, Trajectory
from metachron.figures.animation import FRAMES_PER_BEAT, POINTS, Frame, strobed, write_animation
from metachron.geometry.tissue import Tissue
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    trajectory, cilia = Trajectory.read(job["first"]), job.carpet(job.layout()).coupling.cilia
    assert isinstance(cilia.placement, Tissue)
    frames = job.config.animation.frames
    records = trajectory[np.linspace(0, len(trajectory) - 1, frames // 2).round().astype(int)]
    gap = np.diff(trajectory.second_half.times).mean() / FRAMES_PER_BEAT
    pictures = list(strobed(lambda now: cilia.centrelines(State.unbent(now), POINTS), records.times, records.phases))
    for state in states_after(cilia, trajectory.final, frames - len(records), gap):
        pictures.append(Frame(float(state.time), state.phases, cilia.centrelines(state, POINTS)))
    write_animation(job["animation"], cilia.placement, cilia.length_um, pictures)
