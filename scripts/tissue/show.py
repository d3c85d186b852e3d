"""Draw the tissue as it was read, so that a misreading shows before anything slow has run.

Files: png, pdf (out)
"""

import matplotlib as mpl

from metachron.geometry.layout import placement_of
from metachron.pipeline import build, globes
from metachron.pipeline.job import Job
from metachron.plot import style
from metachron.plot.layouts import view_of


def main(job: Job) -> None:
    tissue = placement_of(job.layout())
    if build.globe_name(job.config) == "body":
        job.report_reading(globes.shape(job.config)[1])
    if "placed" not in job:
        job.report_reading(tissue.account)
    with mpl.rc_context(style.RC):
        drawing = view_of(tissue).figure(job.config.beat.frequency_hz, job.config.beat.length_um)
        style.save(drawing, job["png"], job["pdf"])
