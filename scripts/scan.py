"""Gather the dominant wave at each value of the scan.

Files: basins, ends, waves (in, once for each value; waves if periodic); scan (out)
"""

import pandas as pd

from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    keys, rows, waves = job.config.scan, [], job.tables("waves")
    for n, (value, basins, ends) in enumerate(
        zip(sorted(set(keys.values)), job.tables("basins"), job.tables("ends"), strict=True)
    ):
        row = {"key": keys.key, "value": value, "trajectories": len(ends), "fraction": 0.0, "error": 0.0}
        if len(basins):
            row |= basins.iloc[0].to_dict()
        if len(basins) and waves:
            row["tau"] = waves[n]["tau"][row["wave"]]
        rows.append(row)
    columns = [
        "key",
        "value",
        "n1",
        "n2",
        "direction_deg",
        "wavelength_um",
        "kind",
        "fraction",
        "error",
        "tau",
        "trajectories",
    ]
    write_csv(job["scan"], pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    run(main)
