"""Checks that span several keys or open the user's files. They run before any job does."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from metachron.carpet.filaments.options import require_smoothing
from metachron.errors import InputError
from metachron.geometry.kinds import motile
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import placement_of
from metachron.geometry.tissue import Tissue
from metachron.pipeline import build, globes, inputs
from metachron.pipeline.config import Config
from metachron.pipeline.keys import group, user_files
from metachron.pipeline.models import NEEDS, model_of
from metachron.pipeline.places import awaits_retrieval, user_path
from metachron.pipeline.plan import Plan
from metachron.pipeline.recordings import has_many
from metachron.pipeline.records import JobSpec
from metachron.pipeline.scales import resolved
from metachron.pipeline.scans import idle_reason, require_effect
from metachron.pipeline.variants import condition_changes, with_beat

MAX_PANELS = 4096
MAX_TRAJECTORIES = 10**6
MAX_CHUNKS = 1000
MAX_RECORDED = 10**8
_OF_ANY_TISSUE = ["all", "beat", "tissue", "sphere", "body", "imposed", "fields", "locking", "pumping", "video"]
_OF_ANY_TISSUE += ["film", "feeding", "packing", "scan", "experiments", "retrieve", "compare"]
_OF_PERFECT_LATTICES = ["disorder", "validation", "pumping", "infinite", "reach", "noise", "animation"]
_OF_PERFECT_LATTICES += ["fig2", "fig3", "figS2", "figS3", "figS4"]
_TARGET_OF_STAGE = {
    "imposed/impose": "imposed",
    "locking/locking": "locking",
    "feeding/feeding": "feeding",
    "pumping/imposed_waves": "pumping",
    "tissue/integrate": "tissue",
    "scan/scan": "scan",
    "scan/scan_tissue": "scan",
    "scan/scan_in_chunks": "scan",
    "compare/gather_conditions": "compare",
    "waves/waves": "waves",
    "waves/local_waves": "waves",
    "basins/basin_chunk": "basins",
    "disorder/disorder_chunk": "disorder",
    "noise/noise_size": "noise",
}


def _require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


def _check_keys(config: Config) -> None:
    lattice, friction, mesh = build.lattice(config), config.friction, config.mesh
    for side in (max(config.scaling.sizes), max(config.scaling.maps), max(config.noise.sizes)):
        try:
            replace(lattice, size=side)
        except InputError as error:
            raise InputError(
                f"scaling.sizes, scaling.maps or noise.sizes: the size {side} is too large. {error}"
            ) from None
    model = model_of(config)
    model.check(config)
    _require(
        not friction.tables or model.stage == "tables",
        f"friction.tables: ready tables are unused by coupling.model: {model.name}. Remove one of the two keys.",
    )
    _require(
        mesh.along * mesh.around <= MAX_PANELS,
        f"mesh: {mesh.along} × {mesh.around} panels are over the limit of {MAX_PANELS}. Lower along or around.",
    )
    _require(
        mesh.radius_um <= config.beat.length_um / 10,
        f"mesh.radius_um: it is over a tenth of the cilium's length, {config.beat.length_um:g} µm, but a cilium must "
        "be slender. Check that both are in µm, and set it or beat.length_um.",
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
        max(build.diffusions(config)) <= 0.5,
        "noise.diffusion_per_ms: it is over ω0/2, and so much noise would leave no regular beat. Lower it.",
    )
    for key in user_files(config, group("beat")):
        _require(config.beat.path, f"{key}: needs the side view, or x, in beat.path. Set it.")
    for sweep in ("basins", "slice", "disorder", "reach"):
        total = build.sweep_length(config, sweep)
        _require(
            total <= MAX_TRAJECTORIES, f"{sweep}: {total:,} trajectories are over the limit of a million. Use fewer."
        )
        _require(
            total <= MAX_CHUNKS * getattr(config, sweep).chunk,
            f"{sweep}.chunk: so small a chunk makes over {MAX_CHUNKS} jobs. Raise it to at least "
            f"{-(-total // MAX_CHUNKS)}.",
        )


def _check_filaments(config: Config) -> None:
    """Of a body, an outside flow, imposed beating and a calibrated drive."""
    from metachron.stokes.built_in import surface_under

    tissue, has_video = config.tissue, bool(config.video.path)
    if shapes := build.shape_keys(config):
        _require(len(shapes) == 1, f"{' and '.join(shapes)} each give the body's shape. Keep one of them.")
        _require(
            not (tissue.path or has_video), f"{shapes[0]}: tissue.path and video.path are of flat tissues. Remove one."
        )
    _require(
        not (has_video and (tissue.immotile_share or config.beats)),
        "video.path: a prediction has one kind of cilium. Remove tissue.immotile_share and `beats`, or the video.",
    )
    _require(tissue.imposed != "video" or has_video, "tissue.imposed: video needs the recording in video.path. Set it.")
    placement = Tissue(np.zeros((1, 2)), wall=tissue.wall) if has_video else placement_of(inputs.layout(config))
    if (flow := build.flow(config)) is not None:
        surface = surface_under(placement)
        flow.require_possible(surface.outside_flow_key, surface.name, config.beat.frequency_hz)
    for key, setting in {"tissue.imposed": tissue.imposed, "mechanics.drive": config.mechanics.drive}.items():
        inputs.pattern(key, setting or "random", placement)


def _check_files(config: Config, folder: Path) -> None:
    for key, text in user_files(config).items():
        _require(
            not user_path(text).resolve().is_relative_to(folder.resolve()),
            f"{key}: the file lies in {folder}, which this run overwrites. Copy it elsewhere, or choose another `run` "
            "name.",
        )
        _require(
            key in ("beat.path", "friction.compare_with") or not awaits_retrieval(text),
            f"{key}: {text} has not been retrieved yet. Run the target retrieve first, without this key.",
        )
    friction, targets = config.friction, model_of(config).targets(config)
    if build.has_defects(config):
        (inputs.layout if "tissue" in targets else inputs.sites)(config)
    if build.beyond_phase_models(config):
        _check_filaments(config)
    if config.video.path:
        _check_video(config, predicts="tissue" in targets)
    if config.beat.path and not awaits_retrieval(config.beat.path):
        inputs.check_beat(config)
    if friction.tables:
        from metachron.carpet.carpet import Carpet

        Carpet(build.lattice(config), inputs.ready_table(config))
    _require(
        not friction.compare_with or "hydrodynamics" in targets,
        "friction.compare_with: this config computes no tables of its own to compare. Remove it.",
    )
    if friction.compare_with and not awaits_retrieval(friction.compare_with):
        from metachron.friction.reading import read_friction

        lattice = build.bravais(config)
        lattice.offsets_of(read_friction(user_path(friction.compare_with), lattice=lattice).offsets_um)


def _check_video(config: Config, predicts: bool) -> None:
    from metachron.video.selection import select

    if has_many(config):  # a file that cannot be read gets its error in the table
        _require(not predicts, "video.path: a prediction takes one recording. Name one, or remove coupling.model.")
        return
    select(inputs.user_video(config), **inputs.arguments_for(select, config.video))
    if predicts:
        _require(not config.tissue.path, "tissue.path: with video.path, the cilia are placed on the video. Remove one.")
        _require(
            config.video.cilia_per_um2 is not None and config.video.stroke_deg is not None,
            "video: a prediction needs the density and the stroke, which a video does not show. Set "
            "video.cilia_per_um2 and video.stroke_deg; or remove coupling.model, to measure only.",
        )


@inputs.without_warnings()
def preflight(config: Config, folder: Path) -> None:
    """Refuse a config that cannot run. `folder` is where its results go."""
    config = resolved(config)
    _check_keys(config)
    for name in config.beats:
        try:
            _check_keys(own := with_beat(config, name))
            _check_files(
                own.model_copy(update={name: getattr(Config(), name) for name in ("tissue", "sphere", "body", "flow")}),
                folder,
            )
        except InputError as error:
            raise InputError(f"beats.{name}: {error}") from None
    _check_files(config, folder)


def _check_tissue(config: Config) -> None:
    placement = placement_of(inputs.layout(config))
    count = placement.count
    if config.tissue.imposed is not None:
        return
    inputs.pattern("tissue.start", config.tissue.start, placement)
    _require(
        motile(placement).sum() >= 2,
        "tissue: a wave needs at least two cilia that beat. Add some, or use tissue.imposed or the target locking.",
    )
    _require(
        count * config.tissue.cycles <= MAX_RECORDED,
        f"tissue.cycles: with {count:,} cilia, the run would be over the limit of {MAX_RECORDED:,} recorded phases. "
        "Lower it.",
    )
    if config.coupling.smoothing_um != "auto":
        for length_um in build.lengths_um(config):
            require_smoothing(config.coupling.smoothing_um, length_um, config.mesh.radius_um, halved=True)


def _switches(config: Config) -> tuple[object, ...]:
    """What decides which jobs a run has."""
    is_imposed = config.tissue.imposed is not None
    return is_imposed, build.globe_name(config), bool(config.friction.tables), bool(config.mouth.centre)


def _check_variant(plan: Plan, folder: str, of_tissue: bool) -> None:
    """Of a point of the scan, or of a condition."""
    config = plan.configs[folder]
    try:
        _require(
            _switches(config) == _switches(plan.config),
            "A scan or a condition cannot switch tissue.imposed, the sphere, the body, the mouth or ready tables on "
            "or off. Set them for the whole run.",
        )
        preflight(config, Path(plan.folder))
        if of_tissue:
            _check_tissue(config)
        if of_tissue and config.mouth.centre:
            _check_mouth(config)
    except InputError as error:
        raise InputError(f"{plan.place(folder)}{error}") from None


def _check_conditions(plan: Plan) -> None:
    _require(
        len(plan.conditions) >= 2,
        "conditions: the target compare needs at least two, such as {healthy: {}, stiff: {beat.amplitude: 0.4}}. The "
        "first is the one with which the others are compared.",
    )
    _require(
        not plan.config.video.path, "conditions: cannot vary a tissue that is placed on a video. Remove video.path."
    )
    for folder, (name, changes) in zip(plan.conditions, condition_changes(plan.given).items(), strict=True):
        for key in changes:
            reason = idle_reason(plan.configs[folder], key, "tissue" if plan.compares_tissue else "basins")
            _require(not reason, f"conditions.{name}: {key} has no effect {reason}. Remove it, or change another key.")
        idle = plan.idle_keys(name)
        if changes and changes.keys() <= idle.keys():
            key = next(iter(changes))
            raise InputError(f"conditions.{name}: {key} has no effect {idle[key]}. Remove it, or change another key.")
        _check_variant(plan, folder, plan.compares_tissue)


def _check_mouth(config: Config) -> None:
    from metachron.analysis.fluid.feeding import mouth_on
    from metachron.stokes.built_in import surface_under

    _require(config.mouth.centre, "The target feeding needs a mouth. Set mouth.centre and mouth.radius_um.")
    _require(
        not config.video.path, "mouth.centre: a tissue that is placed on a video has no mouth. Remove one of them."
    )
    centre_um, normal = globes.mouth(config)
    mouth_on(surface_under(placement_of(inputs.layout(config))), centre_um, config.mouth.radius_um, normal)


def _check_fluid_target(plan: Plan, target: str) -> None:
    config = plan.config
    _require(target != "sphere" or plan.globe, "The target sphere needs sphere.radius_um. Set it.")
    _require(
        target != "body" or plan.globe,
        "The target body needs body.semi_axes_um, body.outline_um or body.path. Set one.",
    )
    if target == "feeding" or config.mouth.centre:
        _check_mouth(config)
    _require(target != "imposed" or plan.imposes, "The target imposed needs tissue.imposed, such as in-phase. Set it.")
    if target == "film" or (target == "video" and not config.video.path):
        _require(
            not (plan.globe or plan.imposes),
            f"The target {target} films a flat tissue that beats freely. Remove any sphere, body and tissue.imposed.",
        )
    if target == "locking":
        _require(
            build.flow(config) or (not plan.predicts and inputs.layout(config).count == 2),
            "The target locking needs a flow, or a pair of cilia. Set flow.shear_per_s or flow.speed_um_per_s.",
        )
        if not plan.predicts:
            from metachron.analysis.locking import require_lockable

            require_lockable(inputs.layout(config), build.flow(config), build.swims(config), "The target locking")
    if target == "pumping" and plan.tissue_only:
        _require(
            plan.on_lattice and isinstance(inputs.layout(config), Lattice),
            "The target pumping maps the waves of a regular lattice on a wall. For other cilia, set tissue.imposed.",
        )


def _check_traced_cells(folder: str) -> None:
    from metachron.experiments.cases import PLAIN_CELLS
    from metachron.experiments.real_cells import cell_in

    for name in PLAIN_CELLS:
        cell_in(user_path(folder), name)


@inputs.without_warnings()
def check_target(plan: Plan, target: str) -> None:
    """Refuse a target that this config cannot make."""
    config = plan.config
    if target == "compare" or (target == "all" and plan.conditions):
        _check_conditions(plan)
        return
    if plan.tissue_only and target not in _OF_ANY_TISSUE:
        raise InputError(
            f"The target {target} needs a regular lattice of rigid cilia that cannot touch, with no outside flow and "
            "the drive of a lone cilium. Use the target tissue, or raise lattice.spacing_um."
        )
    if plan.has_defects and target in _OF_PERFECT_LATTICES:
        raise InputError(
            f"The target {target} needs a lattice without vacancies, whose cilia have one frequency. With such "
            "defects, use the targets basins, waves, coupling and scan."
        )
    if plan.has_defects and target == "tissue":
        return
    if plan.makes(target):
        _check_fluid_target(plan, target)
    if target == "film" or (target == "video" and not config.video.path):
        _require(plan.makes("tissue"), f"The target {target} needs video.path, or {NEEDS['tissue']} to film a tissue.")
        target = "tissue"
    is_made = plan.makes(target)
    if target == "reach":
        is_made = is_made and plan.periodic and config.friction.wall == "exact"
    _require(is_made, f"The target {target} needs {NEEDS.get(target)}. Change the config or the target.")
    if target in ("fig1", "figS1"):
        _require(plan.makes("friction"), f"{target} shows friction tables, so it needs {NEEDS['friction']}. Set that.")
    if target in ("fig2", "figS2", "figS3", "figS4"):
        _require(plan.periodic, f"{target} shows exact waves, so it needs lattice.boundary: periodic. Set that.")
    if target in ("packing", "animation"):
        _require(config.lattice.type != "cubic", f"The target {target} needs cilia on a wall, not a cubic lattice.")
    if target in ("tissue", "sphere", "body", "fields", "feeding") or (target == "all" and plan.tissue_only):
        _check_tissue(config)
    if target == "experiments" and config.experiments.chlamydomonas_path:
        _check_traced_cells(config.experiments.chlamydomonas_path)
    if target == "scan":  # the default scan need not suit every config, so it is checked only now
        _require(
            not plan.predicts, "The target scan cannot vary a tissue that is placed on a video. Remove video.path."
        )
        require_effect(plan.given, "tissue" if plan.scans_tissue else "basins")
        for folder in plan.scan:
            _check_variant(plan, folder, plan.scans_tissue)


@inputs.without_warnings()
def _check_clearance(plan: Plan, folder: str, of_neighbours: bool) -> None:
    from metachron.mesh.contact import require_clear_of_wall, require_clearance

    config, beat = plan.configs[folder], plan.beat_in(folder)
    if of_neighbours and not plan.model.may_touch:
        require_clearance(beat, build.tube_mesh(config), build.bravais(config))
    elif beat.is_upright or not build.is_off_the_wall(config):
        require_clear_of_wall(beat, build.tube_mesh(config))
    if build.globe(config) and not config.beats and not of_neighbours:
        from metachron.carpet.filaments.clearance import require_clear_of_surface
        from metachron.stokes.built_in import surface_under

        cilia = placement_of(inputs.layout(config))
        require_clear_of_surface(beat, build.tube_mesh(config), cilia, np.arange(cilia.count), surface_under(cilia))


def check_jobs(plan: Plan, jobs: list[JobSpec]) -> None:
    """Refuse the jobs that would fail for a reason that the config and the beat already show."""
    stages = {job.stage for job in jobs if job.folder == plan.folder}
    for stage, target in _TARGET_OF_STAGE.items():
        if stage in stages:  # its files may have been asked for by their names
            check_target(plan, target)
    for job in jobs:
        if job.stage == "beat/digitize":
            plan.beat_in(job.folder)
        try:
            if job.stage in ("mesh/clearance", "friction/responses", "hydrodynamics/flow"):
                _check_clearance(plan, job.folder, of_neighbours=job.stage == "mesh/clearance")
        except InputError as error:
            raise InputError(f"{plan.place(job.folder)}{error}") from None
