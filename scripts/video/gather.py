"""One table with a row for each recording.

Files: summaries (in, once for each); table (out)
"""

import pandas as pd

from metachron.files.stored import read_json, write_csv
from metachron.pipeline.job import Job
from metachron.video.results import RECORDING_COLUMNS


def main(job: Job) -> None:
    rows = []
    for path in job.files["summaries"]:
        found = read_json(path)
        status = "failed" if "error" in found else "measured" if found["beating_share"] else "no beat"
        texts = {name: " ".join(value) for name, value in found.items() if isinstance(value, list)}
        rows.append(found | texts | {"status": status, "folder": f"recordings/{path.parents[1].name}"})
    write_csv(job["table"], pd.DataFrame(rows, columns=RECORDING_COLUMNS))
