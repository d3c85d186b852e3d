"""A sphere's path over the measured half of its first start, or under imposed beating; and an animation.

Files: model and, for free beating, first (in); path, animation (out)
"""

from metachron.analysis.fluid.swimming import measured_path, path_onward
from metachron.analysis.tissue.checkpoints import read_run
from metachron.analysis.tissue.measured import measured_beating
from metachron.figures.animation import FRAMES_PER_BEAT
from metachron.figures.swimmer import write_swimmer
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job

IMPOSED_CYCLES = 20


def main(job: Job) -> None:
    frames = job.config.animation.frames
    if "first" in job:
        trajectory, recording = read_run(job["first"])
        beating = measured_beating(job.carpet(job.layout()), trajectory.second_half, recording)
        write_csv(job["path"], measured_path(beating.course.averages))
    else:
        beating = job.beating()
        write_csv(job["path"], path_onward(beating.course, IMPOSED_CYCLES))
    write_swimmer(job["animation"], beating, path_onward(beating.course, -(-frames // FRAMES_PER_BEAT)), frames)
