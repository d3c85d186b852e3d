"""Find the locking range at each amplitude of the outside flow, or that of a pair of cilia without one.

Files: model (in); ranges (out)
"""

from dataclasses import asdict, replace

import pandas as pd

from metachron.analysis.locking import locking_range
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, rows = job.carpet(job.layout()), []
    factors = sorted(set(job.config.locking.amplitudes))
    for flow in [carpet.flow.scaled(factor) for factor in factors] if carpet.flow else [None]:
        found = locking_range(replace(carpet, flow=flow))
        forcing = {"key": flow.key, "amplitude": flow.amplitude} if flow else {"key": "none", "amplitude": 0}
        rows.append(forcing | asdict(found) | {"half_width_hz": found.half_width_hz})
    write_csv(job["ranges"], pd.DataFrame(rows))
