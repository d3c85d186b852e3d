"""Measure the video at video.path.

Files: maps, summary, patches, coherence (out)
"""

from metachron.pipeline.inputs import arguments_for, user_video
from metachron.pipeline.job import Job
from metachron.video.measuring import measure_video


def main(job: Job) -> None:
    video = user_video(job.config)
    job.report_reading(video.account)
    found = measure_video(video, **arguments_for(measure_video, job.config.video))
    found.write(job["maps"], job["summary"], job["patches"], job["coherence"])
