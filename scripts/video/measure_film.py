"""Measure the film of the simulated tissue, as if it were a real one.

Files: film (in); maps, summary, patches, coherence (out)
"""

from metachron.pipeline.inputs import arguments_for
from metachron.pipeline.job import Job
from metachron.video.measuring import measure_video
from metachron.video.reading import read_video


def main(job: Job) -> None:
    video = read_video(job["film"])
    found = measure_video(video, **arguments_for(measure_video, job.config.video))
    found.write(job["maps"], job["summary"], job["patches"], job["coherence"])
