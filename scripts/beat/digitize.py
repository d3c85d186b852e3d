"""Fit a smooth periodic beat to traces, centrelines or coefficients, and edit it.

Files: traces (in, if beat.path is null); beat, centrelines, traced, frames (out)
"""

import pandas as pd

from metachron.beat.series import write_beat
from metachron.beat.sources import centreline_rows
from metachron.beat.views import drawn_traces, view_rows
from metachron.files.stored import write_csv
from metachron.pipeline.inputs import edited_beat, fitted_beat
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    drawn = drawn_traces(job.table("traces"), job["traces"]) if "traces" in job else None
    fit = fitted_beat(job.config, drawn)
    if job.config.beat.path:
        job.report_reading(fit.beat.account)
    beat, edits = edited_beat(job.config, fit.beat)
    changed = {"edits": edits, "unedited_coefficients": fit.beat.coefficients, "is_oriented": True} if edits else {}
    write_beat(job["beat"], beat, residual=fit.residual, handedness=beat.handedness, **fit.notes, **changed)
    write_csv(job["centrelines"], centreline_rows(beat))
    write_csv(job["traced"], view_rows(fit.phases, fit.side, fit.top).rename(columns={"frame": "phase"}))
    write_csv(job["frames"], pd.DataFrame(fit.frames))
