"""Impose the beating of tissue.imposed, and find what it does to the fluid.

Files: model and, for a video, placed and seen (in); results, each_start, cilia and, if wanted, kinds and
recording (out)
"""

import warnings
from itertools import chain

import pandas as pd

from metachron.analysis.fluid.by_kind import LABELS
from metachron.analysis.fluid.fields import cilium_rows
from metachron.analysis.fluid.words import HELD_LAGS
from metachron.analysis.tissue.tables import kinds_over_starts, means_over_starts
from metachron.files.stored import write_arrays, write_csv
from metachron.geometry.layout import placement_of
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    first, keys = job.beating(), job.config.tissue
    draws = chain([first], map(job.beating, range(1, keys.starts if keys.imposed == "random" else 1)))
    rows, kinds = zip(*((one.results.columns, one.kinds) for one in draws), strict=True)
    each = pd.DataFrame(rows)
    each["start"] = each.index
    write_csv(job["each_start"], each)
    write_csv(job["results"], means_over_starts(each))
    write_csv(job["cilia"], cilium_rows(placement_of(job.layout()), first))
    if "kinds" in job:
        write_csv(job["kinds"], kinds_over_starts(kinds, LABELS))
    if "recording" in job:
        write_arrays(job["recording"], **first.course.averages.recording.as_arrays())
    if first.holds_lags and keys.imposed != "random":
        warnings.warn(HELD_LAGS, stacklevel=1)
