"""Follow a sphere for some beats after its first start, or under imposed beating: its path, and an animation.

Files: model and, for free beating, first (in); path, animation (out)
"""

from metachron.analysis.fluid import swimming
from metachron.figures.animation import FRAMES_PER_BEAT
from metachron.figures.swimmer import write_swimmer
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beating, frames = job.beating(), job.config.animation.frames
    path = swimming.path(beating.cilia, beating.course, -(-frames // FRAMES_PER_BEAT))
    write_csv(job["path"], path)
    write_swimmer(job["animation"], beating, path, frames)
