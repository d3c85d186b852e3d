"""Hydrodynamics without a cut-off, from one cilium's responses."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from metachron.carpet.filaments.options import require_lengths, require_range, require_smoothing
from metachron.carpet.manybody.options import MAX_CILIA
from metachron.errors import InputError
from metachron.geometry.kinds import MAIN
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

        # The layout has each beat's frequency already, as the config resolved it.
        names, mesh = [MAIN, *sorted(build.mapping(config.beats))], build.tube_mesh(config)
        solved = {
            name: read_responses(responses, replace(load_beat(beat), frequency_hz=None), mesh)
            for name, responses, beat in zip(names, files[::2], files[1::2], strict=True)
        }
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
        require_lengths(lengths := build.lengths_um(config))
        for length_um in lengths:
            if config.coupling.smoothing_um != "auto":
                require_smoothing(config.coupling.smoothing_um, length_um, config.mesh.radius_um)
            if build.mechanics(config).contact_um is not None:
                require_range(config.mechanics.contact_um or 0, length_um)

    def targets(self, config: Config) -> set[str]:
        return {"pumping", "reach", "tissue", "imposed", "fields", "feeding", "locking"}

    def uses_beat(self, config: Config) -> bool:
        return True

    def side_effects(self) -> dict[str, str]:
        of_pairs = ("background", "neighbours", "order", "tolerance", "wall_refinement")
        reason = "on the many-body model, only on the pair tables of the target reach"
        return {f"friction.{name}": reason for name in of_pairs}


CHOICE = ManyBodyChoice()
