"""Sum up one condition: the features of its beat, and its results.

Files: beats (in, the main one first); results, starts and any feeding of a tissue, or model, basins and ends of a
lattice (in); row, shapes (out)
"""

import pandas as pd

from metachron.analysis.compare import rows
from metachron.analysis.fluid.recording import FLOW_HEIGHT
from metachron.analysis.scan import check_point
from metachron.errors import InputError
from metachron.files.stored import write_csv
from metachron.geometry.kinds import IMMOTILE, MAIN, beat_names
from metachron.geometry.layout import placement_of
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of


def _of_lattice(job: Job) -> rows.Row:
    config, carpet = job.config, job.carpet(job.sites())
    row = rows.lattice_row(carpet, job.table("basins"), job.table("ends"))
    if model_of(config).is_exact:
        return row
    starts = min(config.scan.checked_starts, config.basins.trajectories)
    try:
        check = check_point(carpet, pd.Series(row), starts, config.basins.max_cycles, config.seed)
    except InputError as reason:
        check = {"verdict": None, "not_checked": str(reason)}
    return row | {f"check_{name}": value for name, value in check.items()}


def main(job: Job) -> None:
    if "basins" in job:
        row = _of_lattice(job)
    else:
        row = rows.tissue_row(job.table("results"), job.table("starts"), job.config.tissue.imposed is not None)
    if "feeding" in job:
        row |= rows.feeding_row(job.table("feeding"))
    beats = job.beats()
    if job.config.lattice.type != "cubic":
        placement = placement_of(job.layout())
        row = rows.with_box_resolution(row, placement.periods_um)
        if (names := beat_names(placement)) is not None:
            beats = {
                name: beat for name, beat in beats.items() if name in names or (name == MAIN and IMMOTILE in names)
            }
    if "transport_um_per_s" in row:
        row["transport_height_um"] = FLOW_HEIGHT * max(beat.length_um for beat in beats.values())
    features = rows.beat_row(next(iter(job.features().values()))) if beats else {}
    write_csv(job["row"], pd.DataFrame([row | features]))
    write_csv(job["shapes"], rows.shape_rows(beats) if beats else pd.DataFrame(columns=["beat"]))
