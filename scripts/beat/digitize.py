"""Fit a smooth periodic beat to traces, centrelines or coefficients.

Files: traces (in, if beat.path is null); beat, centrelines, traced, frames (out)
"""

import pandas as pd

from metachron.beat.digitize import fit_traces
from metachron.beat.series import write_beat
from metachron.beat.sources import BUNDLED, centreline_rows, fit_shapes, view_rows
from metachron.beat.traces import read_traces
from metachron.files.stored import write_csv
from metachron.pipeline.fingerprints import user_path
from metachron.pipeline.inputs import user_traces
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    keys = job.config.beat
    path = user_path(keys.path) if keys.path else None
    if keys.source != "traces":
        source, columns = (keys.source, keys.columns) if path else ("fourier", None)
        fit = fit_shapes(
            path or BUNDLED[keys.example], source, keys.length_um, columns, keys.harmonics, keys.modes, keys.angle_unit
        )
    elif path:
        options = {
            name: vars(keys)[name] for name in ("period", "order", "y_axis", "wall_angle_deg", "harmonics", "modes")
        }
        fit = fit_traces(user_traces(job.config), keys.length_um, **options)
    else:
        fit = fit_traces(read_traces(job["traces"]), keys.length_um, harmonics=keys.harmonics, modes=keys.modes)
    write_beat(job["beat"], fit.beat, residual=fit.residual, handedness=fit.beat.handedness, **fit.notes)
    write_csv(job["centrelines"], centreline_rows(fit.beat))
    write_csv(job["traced"], view_rows(fit.phases, fit.side, fit.top).rename(columns={"frame": "phase"}))
    write_csv(job["frames"], pd.DataFrame(fit.frames))
