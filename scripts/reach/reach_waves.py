"""Find one model's waves and basins, and the relaxation time of its winning wave at each size.

Files: model, chunks (in); waves, basins, ends, relaxation (out)
"""

import pandas as pd

from metachron.analysis.basins import count_basins, leading_wave
from metachron.analysis.scaling import relaxation_row
from metachron.analysis.settle import sorted_by_trajectory
from metachron.analysis.waves import find_waves
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, ends = job.carpet(), sorted_by_trajectory(job.tables("chunks"))
    waves, basins = find_waves(carpet), count_basins(carpet, ends)
    k = carpet.zone.k[leading_wave(basins, waves)]
    sized = [relaxation_row(carpet.resized(side), None, k) for side in sorted(set(job.config.reach.sizes))]
    for name, table in {"waves": waves, "basins": basins, "ends": ends, "relaxation": pd.concat(sized)}.items():
        write_csv(job[name], table)
