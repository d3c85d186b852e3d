"""Impose the beating of tissue.imposed, and find what it does to the fluid.

Files: model and, for a video, placed and seen (in); results, each_start, cilia (out)
"""

import pandas as pd

from metachron.analysis.fluid.fields import cilium_rows
from metachron.analysis.tissue.tables import means_over_starts
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    first, keys = job.beating(), job.config.tissue
    others = range(1, keys.starts if keys.imposed == "random" else 1)
    each = pd.DataFrame([first.summary, *(job.beating(number).summary for number in others)])
    each["start"] = each.index
    write_csv(job["each_start"], each)
    write_csv(job["results"], means_over_starts(each))
    write_csv(job["cilia"], cilium_rows(first))
