"""What the pipeline asks of a model. The defaults suit one that needs no files and knows a cilium by its phase."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from metachron.errors import InputError
from metachron.pipeline import build

if TYPE_CHECKING:
    from metachron.carpet.model import Model
    from metachron.friction.table import FrictionTable
    from metachron.pipeline.config import Config


class ModelChoice:
    name: str
    files: tuple[str, ...] = ()  # that it is made from, in the run's folder
    stage = "beat"  # the one that makes those files
    groups: tuple[str, ...] = ()  # of the keys that `build` reads
    also_reads: tuple[str, ...] = ()  # groups of keys that reach it through its files, or that its targets read
    may_touch = False

    @property
    def exact(self) -> ModelChoice:
        """The model that this one approximates, or else itself."""
        return self

    @property
    def is_exact(self) -> bool:
        return self.exact is self

    def as_configured(self, config: Config) -> ModelChoice:
        """Its variant, if it has several."""
        return self

    def in_range(self, name: str) -> ModelChoice | None:
        """Its own variant for a name in `RANGES`, if it has one."""
        return None

    def approximation_of(self, exact: Any) -> Any:
        """The library's model, from that of its `exact` choice."""
        return exact

    def build(self, config: Config, files: list[Path]) -> Model | FrictionTable:
        """The model, from the paths of its `files`."""
        raise NotImplementedError

    def reads(self, file: Path) -> bool:
        """Whether this could be the first of its files."""
        return bool(self.files) and Path(self.files[0]).suffix == file.suffix

    def check(self, config: Config) -> None:
        """Refuse a config that the model cannot describe."""
        if key := build.beyond_phase_models(config):
            raise InputError(
                f"{key}: needs the shape of each cilium and the forces along it, but coupling.model: {self.name} knows "
                "a cilium on a lattice by its phase alone. Set coupling.model: many-body."
            )
        build.mechanics(config).require_rigid(f"the couplings of coupling.model: {self.name}")

    def targets(self, config: Config) -> set[str]:
        """Which of those in `NEEDS` it has."""
        return {"infinite"}

    def uses_beat(self, config: Config) -> bool:
        return False

    def side_effects(self) -> dict[str, str]:
        """Keys that do not change the model, and what they change instead."""
        return {}
