"""A body's path over the measured half of its first start, or under imposed beating; and an animation.

Files: model, and first for free beating or any recording of imposed beating (in); path, animation and, if wanted,
scene (out)
"""

from dataclasses import replace

from metachron.analysis.fluid.recording import Recording
from metachron.analysis.fluid.scene import scene_of
from metachron.analysis.fluid.swimming import measured_path, path_onward
from metachron.analysis.tissue.checkpoints import read_run
from metachron.analysis.tissue.measured import measured_beating
from metachron.figures.animation import FRAMES_PER_BEAT
from metachron.figures.swimmer import write_swimmer
from metachron.files.stored import write_arrays, write_csv
from metachron.pipeline.job import Job

IMPOSED_CYCLES = 20


def main(job: Job) -> None:
    frames = job.config.animation.frames
    if "first" in job:
        trajectory, recording = read_run(job["first"])
        course = measured_beating(job.carpet(job.layout()), trajectory.second_half, recording).course
        path, shown = measured_path(course.averages), trajectory.final
    else:
        course = job.beating().course
        if "recording" in job:
            course = replace(course, recorded=Recording.among(job.load("recording")))  # type: ignore[type-var]
        path, shown = path_onward(course, IMPOSED_CYCLES), course.start
    write_csv(job["path"], path)
    if "scene" in job:
        write_arrays(job["scene"], **scene_of(course.cilia, shown))
    write_swimmer(job["animation"], course, path_onward(course, -(-frames // FRAMES_PER_BEAT)), frames)
