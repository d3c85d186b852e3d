"""Integrate an off-lattice start, and the slice's unconverged ones, with all order parameters.

Files: model, slice (in); chimera (out)
"""

import numpy as np

from metachron.analysis.chimera import find_chimeras
from metachron.files.stored import write_arrays
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, keys = job.carpet(), job.config.chimera
    start, near = 2 * np.pi * np.array([keys.start, keys.near]) / carpet.regular.spacing_um
    write_arrays(job["chimera"], **find_chimeras(carpet, start, job.table("slice"), keys.cycles, near))
