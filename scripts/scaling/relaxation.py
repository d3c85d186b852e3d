"""Find the relaxation time of the dominant wave at each size, and fit its exponent.

Files: model, waves, basins, sized (in, once for each sampled size); relaxation, fit (out)
"""

import pandas as pd

from metachron.analysis.basins import leading_wave
from metachron.analysis.scaling import fit_exponent, relaxation_row
from metachron.files.stored import write_csv, write_json
from metachron.pipeline import build
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, basins = job.carpet(), job.table("basins")
    sizes = [(side,) * carpet.regular.dimension for side in build.sampled_sides(job.config)]
    sampled = dict(zip(sizes, job.tables("sized"), strict=True)) | {carpet.regular.size: basins}
    k = carpet.zone.k[leading_wave(basins, job.table("waves"))]
    rows = pd.concat(
        relaxation_row(carpet.resized(size), sampled.get(size), k) for size in build.scaling_sizes(job.config)
    )
    write_csv(job["relaxation"], rows)
    fewest = min(job.config.scaling.trajectories, job.config.basins.trajectories)
    write_json(job["fit"], fit_exponent(rows) | {"trajectories": fewest})
