"""The paper's model: tables of the friction between near pairs, solved here or given ready."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice, Rates

if TYPE_CHECKING:
    from metachron.beat.series import Beat
    from metachron.friction.table import FrictionTable
    from metachron.pipeline.config import Config
    from metachron.pipeline.job import Job

_PLANAR_ORDER = 10  # about what `auto` comes to for a planar beat, whose friction dips sharply where it turns


class PairTablesChoice(ModelChoice):
    name, summary = "hydrodynamic", "the paper's pair tables"
    files = ("friction/table.json", "friction/self.csv", "friction/pairs.csv")
    stage = "tables"
    also_reads = ("stokes", "neighbours", "sums")

    def build(self, job: Job) -> FrictionTable:
        return job.load("model")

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

    def rates(self, config: Config, beat: Beat | None) -> Rates:
        order = config.friction.order
        if order == "auto":
            order = _PLANAR_ORDER if beat is not None and beat.handedness == "planar" else 4
        # A higher order has more terms, and needs more steps in a cycle.
        more = max(1, order / 4) ** 2
        return Rates(cycle=3e-7 * more, wave=8e-3 * more, mode=3.4e-7 * more)
