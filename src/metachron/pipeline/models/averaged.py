"""The mean over the beat of the pair tables or, with coupling.cut_off false, of the many-body model."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from metachron.pipeline.models import RANGES, model_named
from metachron.pipeline.models.choice import ModelChoice

if TYPE_CHECKING:
    from metachron.carpet.averaged.model import Averaged
    from metachron.pipeline.config import Config


class AveragedChoice(ModelChoice):
    name = "averaged"

    def __init__(self, exact: ModelChoice) -> None:
        self._exact, self.files, self.stage = exact, exact.files, exact.stage
        self.groups, self.also_reads = (*exact.groups, "averaging"), exact.also_reads

    @property
    def exact(self) -> ModelChoice:
        return self._exact

    def as_configured(self, config: Config) -> ModelChoice:
        return self.in_range("cutoff" if config.coupling.cut_off else "full")

    def in_range(self, name: str) -> ModelChoice:
        return _IN_RANGE[name]

    def approximation_of(self, exact: Any) -> Averaged:
        from metachron.carpet.averaged.model import Averaged

        return Averaged(exact)

    def build(self, config: Config, files: list[Path]) -> Averaged:
        return self.approximation_of(self.exact.build(config, files))

    def check(self, config: Config) -> None:
        super().check(config)
        self.exact.check(config)

    def targets(self, config: Config) -> set[str]:
        return self.exact.targets(config) - {"tissue", "imposed", "fields", "feeding", "locking"}

    def uses_beat(self, config: Config) -> bool:
        return self.exact.uses_beat(config)

    def side_effects(self) -> dict[str, str]:
        return {
            key: why.replace("the many-body model", "a model without a cut-off")
            for key, why in self.exact.side_effects().items()
        }


_IN_RANGE = {name: AveragedChoice(model_named(model)) for name, model in RANGES.items()}
CHOICE = _IN_RANGE["cutoff"]
