"""Find the stability of every wave at several sizes.

Files: model (in); maps (out)
"""

import pandas as pd

from metachron.analysis.waves import find_waves
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, sides = job.carpet(), sorted(set(job.config.scaling.maps))
    write_csv(job["maps"], pd.concat(find_waves(carpet.resized(side)).assign(side=side) for side in sides))
