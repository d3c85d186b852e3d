"""Find the local wave vector and frequency of a carpet with open edges or defects, for its first random starts.

Files: model (in); local (out)
"""

import numpy as np
import pandas as pd

from metachron.analysis.basins import settle_random
from metachron.analysis.phase_gradients import local_rows
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, keys = job.carpet(job.sites()), job.config.basins
    final: dict[int, np.ndarray] = {}
    settle_random(carpet, job.config.seed, range(min(8, keys.trajectories)), keys.max_cycles, final=final)
    cilia = range(carpet.layout.count)
    rows = [local_rows(carpet, final[n]).assign(trajectory=n, cilium=cilia) for n in sorted(final)]
    write_csv(job["local"], pd.concat(rows))
