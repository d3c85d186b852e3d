"""Impose the first draw of the beating at two resolutions of the body.

Files: model, each_start (in); changes (out)
"""

import numpy as np
import pandas as pd

from metachron.analysis.fluid.courses import Imposed
from metachron.analysis.fluid.summary import summarise
from metachron.files.stored import write_csv
from metachron.pipeline.globes import other_resolution
from metachron.pipeline.job import Job


def _roughly(job: Job, check: str) -> dict[str, float]:
    course = job.beating(check=check).course
    return summarise(Imposed.roughly(course.cilia, course.start.phases).averages, []).values


def main(job: Job) -> None:
    found, resolution = job.table("each_start").iloc[0], job.config.body.resolution
    own, other = _roughly(job, ""), _roughly(job, "resolution")
    names = [name for name in own if f"{name}_error" in found and np.isfinite(own[name])]
    rows = [(name, found[name], found[f"{name}_error"], found[name] + other[name] - own[name]) for name in names]
    rows.append(("resolution", resolution, 0.0, other_resolution(resolution)))
    write_csv(job["changes"], pd.DataFrame(rows, columns=["measure", "value", "error", "other"]))
