"""Hydrodynamics without a cut-off, from one cilium's responses."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from metachron.carpet.filaments.options import require_range, require_smoothing
from metachron.carpet.manybody.options import MAX_CILIA
from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.models.choice import ModelChoice

if TYPE_CHECKING:
    from metachron.carpet.manybody.model import ManyBody
    from metachron.pipeline.config import Config


class ManyBodyChoice(ModelChoice):
    name = "many-body"
    files = ("friction/responses.npz", "beat/beat.json")
    stage = "responses"
    groups = ("stokes/cilium/mesh", "sums", "beads")
    also_reads = ("stokes", "neighbours")
    may_touch = True

    def build(self, config: Config, files: list[Path]) -> ManyBody:
        from metachron.beat.series import load_beat
        from metachron.carpet.manybody.model import ManyBody
        from metachron.friction.responses import read_responses

        responses, beat = files
        solved = read_responses(responses, load_beat(beat), build.tube_mesh(config))
        keys = config.coupling
        return ManyBody.from_responses(solved, tolerance=keys.tolerance, smoothing_um=keys.smoothing_um)

    def check(self, config: Config) -> None:
        lattice = build.lattice(config)
        lattice.require_wall()
        if config.friction.wall != "exact":
            raise InputError("friction.wall: the many-body model has the exact wall only. Remove the key.")
        if max(lattice.count, max(config.scaling.sizes + config.noise.sizes) ** lattice.dimension) > MAX_CILIA:
            raise InputError(
                f"lattice.size, scaling or noise: the many-body model takes at most {MAX_CILIA:,} cilia. Lower it."
            )
        if config.coupling.smoothing_um != "auto":
            require_smoothing(config.coupling.smoothing_um, config.beat.length_um, config.mesh.radius_um)
        if build.mechanics(config).contact_um is not None:
            require_range(config.mechanics.contact_um or 0, config.beat.length_um)

    def targets(self, config: Config) -> set[str]:
        return {"pumping", "reach", "tissue", "imposed", "fields", "locking"}

    def uses_beat(self, config: Config) -> bool:
        return True

    def side_effects(self) -> dict[str, str]:
        of_pairs = ("background", "neighbours", "order", "tolerance", "wall_refinement")
        reason = "on the many-body model, only on the pair tables of the target reach"
        return {f"friction.{name}": reason for name in of_pairs}


CHOICE = ManyBodyChoice()
