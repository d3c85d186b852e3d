"""Measure the second half of each start, and of each check.

Files: model, starts (once for each) and any of half_smoothing, other_size, other_edges, other_drive, other_bending,
other_efficiency, other_resolution, and other_beat with refitted (in);
results, each_start, checks, statements, cilia, maps, coherence, structure and, if wanted, kinds (out)
"""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from metachron.analysis.fluid.by_kind import LABELS
from metachron.analysis.tissue.checkpoints import read_run
from metachron.analysis.tissue.measured import measure_start
from metachron.analysis.tissue.statements import survival, variant_name
from metachron.analysis.tissue.tables import CHECK_COLUMNS, PLACE_COLUMNS, kinds_over_starts, main_results, over_starts
from metachron.files.stored import write_arrays, write_csv
from metachron.geometry.layout import placement_of
from metachron.pipeline.job import Job


def _check(job: Job, check: str, path: Path) -> dict[str, object]:
    layout, (trajectory, recording) = job.layout(check), read_run(path)
    carpet = job.carpet(layout, check)
    stretch = trajectory if check == "smoothing" else trajectory.second_half  # that run is the second half alone
    varied = {
        "check": check,
        "cilia": carpet.layout.count,
        "boundary": "periodic" if placement_of(layout).periods_um is not None else "open",
        "drive": "alone" if carpet.drive is None else "neighbours",
        "bends": carpet.mechanics.bends,
    }
    with warnings.catch_warnings(record=True) as doubts:
        results = measure_start(carpet, stretch, recording).results
    for doubt in doubts:
        warnings.warn(f"In the check {variant_name(varied)}: {doubt.message}", doubt.category, stacklevel=1)
    return varied | results


def main(job: Job) -> None:
    carpet, runs = job.carpet(job.layout()), map(read_run, job.files["starts"])
    starts = [measure_start(carpet, trajectory.second_half, recording) for trajectory, recording in runs]
    checks = {check: _check(job, check, job[name]) for check, name in CHECK_COLUMNS.items() if name in job}
    each = pd.DataFrame([start.results | {"start": number} for number, start in enumerate(starts)])
    write_csv(job["each_start"], each)
    columns = ["check", "cilia", "boundary", *starts[0].results, "drive", "bends"]
    columns = list(dict.fromkeys([*columns, *(name for check in checks.values() for name in check)]))
    variants = pd.DataFrame(checks.values(), columns=columns)
    write_csv(job["checks"], variants)
    write_csv(job["statements"], survival(each, variants))
    write_csv(job["results"], main_results(each, checks))
    write_csv(job["cilia"], pd.concat(start.cilia.assign(start=number) for number, start in enumerate(starts)))
    write_csv(job["maps"], over_starts([start.cilia for start in starts], PLACE_COLUMNS))
    write_csv(job["coherence"], over_starts([start.waves.coherence for start in starts], ["distance_um", "pairs"]))
    if "kinds" in job:
        write_csv(job["kinds"], kinds_over_starts([start.kinds for start in starts], LABELS))
    first = starts[0].waves.structure
    alike = [start.waves.structure.values for start in starts if start.waves.structure.has_grid_of(first)]
    write_arrays(job["structure"], kx_per_um=first.kx_per_um, ky_per_um=first.ky_per_um, values=np.mean(alike, axis=0))
