"""A sine coupling between neighbours, without any hydrodynamics."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice

if TYPE_CHECKING:
    from metachron.carpet.model import Model
    from metachron.pipeline.config import Config


class KuramotoChoice(ModelChoice):
    name = "kuramoto"
    groups = ("sine",)

    def build(self, config: Config, files: list[Path]) -> Model:
        from metachron.carpet.pairs.coupling import Kuramoto

        return Kuramoto(config.coupling.strength, config.coupling.phase_shift_rad)

    def check(self, config: Config) -> None:
        if not build.mechanics(config).is_papers:
            raise InputError("mechanics: Kuramoto oscillators have no friction and no shape. Remove it, or use cilia.")
        super().check(config)


CHOICE = KuramotoChoice()
