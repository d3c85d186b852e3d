"""What the pipeline asks of a model. The defaults suit one that needs no files and knows a cilium by its phase."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from metachron.pipeline import build

if TYPE_CHECKING:
    from metachron.beat.series import Beat
    from metachron.carpet.model import Model
    from metachron.friction.table import FrictionTable
    from metachron.pipeline.config import Config
    from metachron.pipeline.job import Job


@dataclass(frozen=True)
class Rates:
    """Seconds to set a model up; for a cilium and cycle; for a wave, and for each of its modes. Megabytes a cilium."""

    start: float = 2
    cycle: float = 0.8e-7
    wave: float = 8e-3
    mode: float = 3.4e-7
    memory: float = 0.002


class ModelChoice:
    name: str
    summary: str
    files: tuple[str, ...] = ()  # that it is made from, in the run's folder
    stage = "beat"  # the one that makes those files
    groups: tuple[str, ...] = ()  # of the keys that `build` reads
    also_reads: tuple[str, ...] = ()  # groups of keys that reach it through its files, or that its targets read
    may_touch = False

    def build(self, job: Job) -> Model | FrictionTable:
        raise NotImplementedError

    def check(self, config: Config) -> None:
        """Refuse a config that the model cannot describe."""
        build.mechanics(config).require_rigid(f"the couplings of coupling.model: {self.name}")

    def targets(self, config: Config) -> set[str]:
        """Which of those in `NEEDS` it has."""
        return {"infinite"}

    def uses_beat(self, config: Config) -> bool:
        return False

    def side_effects(self) -> dict[str, str]:
        """Keys that do not change the model, and what they change instead."""
        return {}

    def rates(self, config: Config, beat: Beat | None) -> Rates:
        return Rates()
