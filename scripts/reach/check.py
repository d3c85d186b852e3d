"""Check the dominant wave without the cut-off of pair tables, and in the exact model if the run is averaged.

Files: model, basins, full (in; the last are the files of the model without a cut-off, if there are any); check (out)
"""

from typing import Any

from metachron.analysis.reach import check_wave, checked_box
from metachron.carpet.carpet import Carpet
from metachron.files.stored import write_json
from metachron.geometry.fitting import sites_of
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.references import against_references


def main(job: Job) -> None:
    wave_vectors = job.table("basins")[["kx_per_um", "ky_per_um"]].to_numpy()

    def check(carpet: Carpet) -> dict[str, Any]:
        return check_wave(carpet, wave_vectors[0])

    lattice = build.lattice(job.config)
    if not len(wave_vectors) or sites_of(job.sites()).lattice.dimension < lattice.dimension:
        write_json(
            job["check"], {"not_checked": "the cilia are one row." if len(wave_vectors) else "no wave dominates."}
        )
        return
    found = against_references(job, checked_box(lattice), check)
    write_json(job["check"], found.pop("no_cut_off", {}) | found)
