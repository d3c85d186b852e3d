"""Check the dominant wave of the pair tables without their cut-off.

Files: table, basins, model (in; the last unless the tables came ready); check (out)
"""

from metachron.analysis.reach import check_wave, checked_box
from metachron.beat.series import load_beat
from metachron.beat.sources import read_beat
from metachron.carpet.carpet import Carpet
from metachron.carpet.manybody.model import ManyBody
from metachron.errors import InputError
from metachron.files.stored import write_json
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models.many_body import CHOICE


def _model(job: Job) -> ManyBody:
    if "model" in job and job.config.friction.wall == "exact":
        return CHOICE.build(job.config, job.files["model"])
    if "model" not in job and not job.load("table").paper_beat:
        raise InputError("ready tables come without their beat.")
    # No solves over the exact wall are at hand, and a coarse mesh keeps new ones quick.
    beat = load_beat(job.files["model"][1]) if "model" in job else read_beat("paramecium")
    return ManyBody(beat, tolerance=job.config.coupling.tolerance, panels=(16, 6))


def main(job: Job) -> None:
    wave_vectors = job.table("basins")[["kx_per_um", "ky_per_um"]].to_numpy()
    try:
        if not len(wave_vectors):
            raise InputError("no wave dominates.")
        carpet = Carpet(checked_box(build.lattice(job.config)), _model(job), mechanics=build.mechanics(job.config))
        found = check_wave(carpet, wave_vectors[0])
    except InputError as reason:  # the run's own results stand without the check
        found = {"not_checked": str(reason)}
    write_json(job["check"], found)
