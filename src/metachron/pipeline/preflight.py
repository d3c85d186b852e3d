"""Checks that span several keys or open the user's files. They run before any job does."""

import warnings
from dataclasses import replace
from pathlib import Path

from metachron.carpet.manybody.options import MAX_CILIA, require_smoothing
from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.config import Config
from metachron.pipeline.fingerprints import user_path
from metachron.pipeline.plan import Plan
from metachron.pipeline.scans import require_effect

MAX_PANELS = 4096
MAX_TRAJECTORIES = 10**6
MAX_CHUNKS = 1000
MAX_RECORDED = 10**8


def _require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


def _check_keys(config: Config) -> None:
    lattice, friction, mesh = build.lattice(config), config.friction, config.mesh
    for side in (max(config.scaling.sizes), max(config.scaling.maps), max(config.noise.sizes)):
        try:
            replace(lattice, size=side)
        except InputError as error:
            raise InputError(f"scaling or noise: the size {side} is too large. {error}") from None
    hydrodynamic = config.coupling.model == "hydrodynamic"
    if config.coupling.model != "kuramoto":
        lattice.require_wall()
    if config.coupling.model == "many-body":
        _require(
            friction.wall == "exact", "friction.wall: the many-body model has the exact wall only. Remove the key."
        )
        _require(
            max(lattice.count, max(config.scaling.sizes + config.noise.sizes) ** lattice.dimension) <= MAX_CILIA,
            f"lattice.size, scaling or noise: the many-body model takes at most {MAX_CILIA:,} cilia. Lower the size.",
        )
    _require(
        hydrodynamic or not friction.tables,
        f"friction.tables: unused by coupling.model: {config.coupling.model}. Remove one.",
    )
    _require(
        mesh.along * mesh.around <= MAX_PANELS,
        f"mesh: {mesh.along} × {mesh.around} panels are over the limit of {MAX_PANELS}. Lower along or around.",
    )
    _require(
        mesh.radius_um <= config.beat.length_um / 10,
        "mesh.radius_um: over a tenth of beat.length_um, which is no slender cilium. Both are in µm.",
    )
    _require(
        friction.order == "auto" or friction.phases > 2 * friction.order,
        f"friction.phases: {friction.phases} cannot resolve order {friction.order}. Use over twice the order.",
    )
    if friction.neighbours != "auto":
        lattice.one_of_each_pair(friction.neighbours)
    _require(
        config.disorder.starts <= config.basins.trajectories,
        "disorder.starts: they are chosen among basins.trajectories, so there cannot be more. Lower it.",
    )
    _require(
        max(build.diffusions(config)) <= 0.5, "noise.diffusion_per_ms: over ω0/2, where no beat is left. Lower it."
    )
    _require(config.beat.path or not config.beat.top_path, "beat.top_path: needs the side view in beat.path. Set it.")
    for sweep in ("basins", "slice", "disorder", "reach"):
        total = build.sweep_length(config, sweep)
        _require(
            total <= MAX_TRAJECTORIES, f"{sweep}: {total:,} trajectories are over the limit of a million. Use fewer."
        )
        _require(
            total <= MAX_CHUNKS * getattr(config, sweep).chunk,
            f"{sweep}.chunk: makes over {MAX_CHUNKS} jobs. Raise it to at least {-(-total // MAX_CHUNKS)}.",
        )


def _check_files(config: Config, folder: Path) -> None:
    beat, friction = config.beat, config.friction
    paths = {"beat.path": beat.path, "beat.top_path": beat.top_path}
    paths |= {
        "tissue.path": config.tissue.path,
        "friction.tables": friction.tables,
        "friction.compare_with": friction.compare_with,
    }
    for key, text in paths.items():
        _require(
            not text or not user_path(text).resolve().is_relative_to(folder.resolve()),
            f"{key}: lies in {folder}, which this run overwrites. Copy it elsewhere, or choose another `run` name.",
        )
    tissue = config.tissue
    if tissue.path or tissue.jitter_um or tissue.jitter_deg:
        from metachron.pipeline.inputs import layout

        _require(
            config.coupling.model == "many-body",
            "tissue: a table or jitter leaves no lattice for pair couplings. Set coupling.model: many-body.",
        )
        layout(config)
    if not any(paths.values()):
        return
    from metachron.carpet.carpet import Carpet
    from metachron.friction.storage import read_friction
    from metachron.pipeline.inputs import check_beat, ready_table

    if beat.path:
        check_beat(config)
    if friction.tables:
        Carpet(build.lattice(config), ready_table(config))
    if friction.compare_with:
        _require(
            not friction.tables and config.coupling.model == "hydrodynamic",
            "friction.compare_with: this config computes no tables of its own to compare. Remove it.",
        )
        lattice = build.bravais(config)
        lattice.offsets_of(read_friction(user_path(friction.compare_with), lattice=lattice).offsets_um)


def preflight(config: Config, folder: Path) -> None:
    """Refuse a config that cannot run. `folder` is where its results go."""
    _check_keys(config)
    with warnings.catch_warnings(action="ignore"):  # the jobs that read the files will give them
        _check_files(config, folder)


def _check_tissue(config: Config) -> None:
    from metachron.geometry.tissue import Tissue
    from metachron.pipeline.inputs import layout, start_wave

    tissue = Tissue.of(layout(config))
    count = tissue.count
    with warnings.catch_warnings(action="ignore"):  # its jobs will give them
        start_wave(config, tissue)
    _require(count >= 3, "tissue: local waves need at least three cilia. Add some.")
    _require(
        count * config.tissue.cycles <= MAX_RECORDED,
        f"tissue.cycles: times the {count:,} cilia, over the limit of {MAX_RECORDED:,} phases. Lower it.",
    )
    if config.coupling.smoothing_um != "auto":
        require_smoothing(config.coupling.smoothing_um, config.beat.length_um, config.mesh.radius_um, halved=True)


def check_target(plan: Plan, target: str) -> None:
    """Refuse a target that this config cannot make."""
    needs = {
        "friction": (plan.hydrodynamic, "coupling.model: hydrodynamic"),
        "pumping": (plan.pumps, "flux tables, which only our own Stokes solves give (friction.tables: null)"),
        "hydrodynamics": (plan.solves_stokes, "the Stokes stages (friction.tables: null, a hydrodynamic coupling)"),
        "infinite": (not plan.many_body, "pair couplings: without a cut-off, phase diffusion is no tensor (see reach)"),
        "reach": (
            (plan.solves_stokes or plan.many_body) and plan.periodic and plan.config.friction.wall == "exact",
            "a beat (friction.tables: null), a hydrodynamic or many-body coupling, periodic edges and the exact wall",
        ),
        "packing": (plan.config.lattice.type != "cubic", "cilia on a wall, not a cubic lattice"),
        "animation": (plan.config.lattice.type != "cubic", "cilia on a wall, not a cubic lattice"),
    }
    met, need = needs.get(target, (True, ""))
    if plan.tissue_only and target not in ("all", "beat", "tissue", "packing", "scan"):
        raise InputError(
            f"The target {target} needs a regular lattice on which cilia cannot touch. Use the target tissue."
        )
    if target == "tissue" or (target == "all" and plan.tissue_only):
        _require(plan.many_body, "The target tissue needs coupling.model: many-body. Set it.")
        _check_tissue(plan.config)
    _require(met, f"The target {target} needs {need}. Change the config or the target.")
    if target == "scan":  # the default scan need not suit every config, so it is checked only now
        require_effect(plan.given, "tissue" if plan.scans_tissue else "basins")
        for folder, point in plan.scan.items():
            try:
                preflight(point, Path(plan.folder))
                if plan.scans_tissue:
                    _check_tissue(point)
            except InputError as error:
                raise InputError(f"scan.values: {Path(folder).name} cannot be used. {error}") from None
