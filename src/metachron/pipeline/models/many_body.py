"""Hydrodynamics without a cut-off, from one cilium's responses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from metachron.carpet.manybody.options import MAX_CILIA
from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice, Rates

if TYPE_CHECKING:
    from metachron.beat.series import Beat
    from metachron.carpet.manybody.model import ManyBody
    from metachron.pipeline.config import Config
    from metachron.pipeline.job import Job


class ManyBodyChoice(ModelChoice):
    name, summary = "many-body", "no cut-off"
    files = ("friction/responses.npz", "beat/beat.json")
    stage = "responses"
    groups = ("stokes/cilium/mesh", "sums", "beads")
    also_reads = ("stokes", "neighbours")
    may_touch = True

    def build(self, job: Job) -> ManyBody:
        return job.many_body()

    def check(self, config: Config) -> None:
        lattice = build.lattice(config)
        lattice.require_wall()
        if config.friction.wall != "exact":
            raise InputError("friction.wall: the many-body model has the exact wall only. Remove the key.")
        if max(lattice.count, max(config.scaling.sizes + config.noise.sizes) ** lattice.dimension) > MAX_CILIA:
            raise InputError(
                f"lattice.size, scaling or noise: the many-body model takes at most {MAX_CILIA:,} cilia. Lower it."
            )
        if build.mechanics(config).contact_um is not None:
            from metachron.carpet.filaments.contact import require_range

            require_range(config.mechanics.contact_um or 0, config.beat.length_um)

    def targets(self, config: Config) -> set[str]:
        return {"pumping", "reach", "tissue"}

    def uses_beat(self, config: Config) -> bool:
        return True

    def side_effects(self) -> dict[str, str]:
        of_pairs = ("background", "neighbours", "order", "tolerance", "wall_refinement")
        reason = "on the many-body model, only on the pair tables of the target reach"
        return {f"friction.{name}": reason for name in of_pairs}

    def rates(self, config: Config, beat: Beat | None) -> Rates:
        padding = 4 if config.lattice.boundary == "open" else 1  # of its grid
        harmonics = 4 if beat is not None and beat.handedness == "planar" else 1
        return Rates(8, 8e-6 * padding * harmonics, 1e-2 * harmonics, 2e-4 * harmonics, 0.04)
