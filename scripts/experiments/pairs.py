"""Calibrate the efficiency on a pair of Volvox cells, and predict the pair's other measurements.

Files: rows, calibration (out)
"""

import pandas as pd

from metachron.experiments.pairs import calibrated_efficiency, pair_rows
from metachron.files.stored import write_csv, write_json
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    efficiency = round(calibrated_efficiency(), 3)
    write_json(job["calibration"], {"efficiency": efficiency})
    write_csv(job["rows"], pd.DataFrame(pair_rows(efficiency)))
