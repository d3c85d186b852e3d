"""Find the stability of every wave at several sizes.

Files: table (in); maps (out)
"""

import pandas as pd

from metachron.analysis.waves import find_waves
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    carpet, sides = job.carpet(), sorted(set(job.config.scaling.maps))
    write_csv(job["maps"], pd.concat(find_waves(carpet.resized(side)).assign(side=side) for side in sides))


if __name__ == "__main__":
    run(main)
