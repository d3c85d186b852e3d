"""The models that check a run on a lattice: the exact one if the run is averaged, and that without a cut-off."""

from collections.abc import Callable
from typing import Any

from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import RANGES, model_named, model_of


def _without_cut_off(job: Job) -> Any:
    """From the files `full`, which ready tables do not have."""
    if "full" in job and job.config.friction.wall == "exact":
        return model_named(RANGES["full"]).build(job.config, job.files["full"])
    if "full" not in job and not job.load("model").paper_beat:
        raise InputError("ready tables come without their beat.")
    from metachron.beat.series import load_beat
    from metachron.beat.sources import read_beat
    from metachron.carpet.manybody.model import ManyBody

    # No solves over the exact wall are at hand, and a coarse mesh keeps new ones quick.
    beat = load_beat(job.files["full"][1]) if "full" in job else read_beat("paramecium")
    return ManyBody(beat, tolerance=job.config.coupling.tolerance, panels=(16, 6))


def against_references(job: Job, box: Lattice, check: Callable[[Carpet], dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """What the `check` finds on the box in each model that applies, under the names `exact` and `no_cut_off`."""
    choice, models = model_of(job.config), dict[str, Callable[[], Any]]()
    if not choice.is_exact:
        models["exact"] = lambda: choice.exact.build(job.config, job.files["model"])
    if choice.stage == "tables":
        models["no_cut_off"] = lambda: _without_cut_off(job)
    found = {}
    for name, model in models.items():
        try:
            found[name] = check(Carpet(box, model(), mechanics=build.mechanics(job.config)))
        except InputError as reason:  # the run's own results stand without the check
            found[name] = {"not_checked": str(reason)}
    return found
