"""Give the features of each beat.

Files: beats (in, the main one first); features (out)
"""

import pandas as pd

from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    rows = [
        {"beat": beat, "measure": name, "value": value, "error": features.errors[name], "cycles": features.cycles}
        for beat, features in job.features().items()
        for name, value in features.items()
    ]
    write_csv(job["features"], pd.DataFrame(rows))
