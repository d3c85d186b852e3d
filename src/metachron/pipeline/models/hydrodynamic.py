"""The paper's model: tables of the friction between near pairs, solved here or given ready."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice

if TYPE_CHECKING:
    from metachron.friction.table import FrictionTable
    from metachron.pipeline.config import Config


class PairTablesChoice(ModelChoice):
    name = "hydrodynamic"
    files = ("friction/table.json", "friction/self.csv", "friction/pairs.csv")
    stage = "tables"
    also_reads = ("stokes", "neighbours", "sums")

    def build(self, config: Config, files: list[Path]) -> FrictionTable:
        from metachron.friction.stored import load_friction

        return load_friction(files[0].parent)

    def check(self, config: Config) -> None:
        super().check(config)
        build.lattice(config).require_wall()

    def _ready(self, config: Config) -> FrictionTable:
        from metachron.pipeline.inputs import ready_table

        with warnings.catch_warnings(action="ignore"):  # its job will give them
            return ready_table(config)

    def targets(self, config: Config) -> set[str]:
        targets = {"friction", "infinite"}
        if not config.friction.tables:
            targets |= {"hydrodynamics", "pumping", "reach"}
        elif self._ready(config).own_flux is not None:
            targets.add("pumping")
        return targets

    def uses_beat(self, config: Config) -> bool:
        return not config.friction.tables


CHOICE = PairTablesChoice()
