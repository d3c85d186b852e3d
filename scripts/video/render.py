"""Film the cycles that follow the first start. A prediction is filmed with the camera and the field of its video.

Files: model, first and, for a prediction, placed and like (in); film (out)
"""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.filaments.dynamics import states_after
from metachron.carpet.state import Trajectory
from metachron.geometry.tissue import Tissue
from metachron.pipeline.inputs import arguments_for
from metachron.pipeline.job import Job
from metachron.video.rendering import Camera, field_of, film, write_tiff


def main(job: Job) -> None:
    keys, course = job.config.film, Trajectory.read(job["first"]).second_half
    cilia = job.carpet(job.layout()).coupling.cilia
    assert isinstance(cilia.placement, Tissue)
    length_um = cilia.length_um
    camera = Camera(seed=job.config.seed, **arguments_for(Camera, keys))
    field = field_of(cilia.placement, length_um, camera.view)
    if "like" in job:
        video = job.load("like")
        stated = json.loads(str(video["summary"]))
        camera = replace(camera, fps=stated["fps"], um_per_pixel=stated["um_per_pixel"], view="top")
        field = np.array([(0, 0), video["mask"].shape[::-1]]) * camera.um_per_pixel
    gap = job.config.beat.frequency_hz / camera.fps  # in T0
    count = round(keys.cycles * np.diff(course.times).mean() / gap)
    drawn = (count + camera.extra_frames) * camera.moments

    def curves() -> Iterator[Array]:
        for state in states_after(cilia, course.final, drawn, gap / camera.moments):
            yield cilia.centrelines(state, camera.points_on(length_um))

    write_tiff(job["film"], film(cilia.placement, length_um, curves, count, field, camera))
