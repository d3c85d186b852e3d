"""A sine coupling between neighbours, without any hydrodynamics."""

from __future__ import annotations

from typing import TYPE_CHECKING

from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice

if TYPE_CHECKING:
    from metachron.carpet.model import Model
    from metachron.pipeline.config import Config
    from metachron.pipeline.job import Job


class KuramotoChoice(ModelChoice):
    name, summary = "kuramoto", "a sine coupling"
    groups = ("sine",)

    def build(self, job: Job) -> Model:
        from metachron.carpet.pairs.coupling import Kuramoto

        return Kuramoto(job.config.coupling.strength, job.config.coupling.phase_shift_rad)

    def check(self, config: Config) -> None:
        if not build.mechanics(config).is_papers:
            raise InputError("mechanics: Kuramoto oscillators have no friction and no shape. Remove it, or use cilia.")
