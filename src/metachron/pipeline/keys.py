"""Which config keys reach which stage, and which have no effect in a given config. All follows from their groups."""

from collections.abc import Collection

from metachron.pipeline import build
from metachron.pipeline.config import MODELS, Config
from metachron.pipeline.loading import group, load_config, subset, value_of
from metachron.pipeline.models import RANGES, model_named, model_of

BEAT, GEOMETRY, LAYOUT, NOISE = group("beat"), group("lattice/grid"), group("layout"), group("noise")
RESPONSES, METHOD = group("stokes/cilium"), group("stokes/cilium", "stokes/pairs")
NO_CUTOFF = group(*model_named(RANGES["full"]).groups)
EDITS, FEATURES = group("beat/edits"), ("beats", "beat.frequency_hz", "mesh.lift_um", "mesh.radius_um")
FILES = group("files")
DISK = "friction.wall_refinement"


def samples(config: Config) -> tuple[str, ...]:
    """The keys of the solves that the tables are fitted to."""
    disk = (DISK,) if config.friction.wall == "disk" else ()
    return (*GEOMETRY, *METHOD, *disk, "friction.neighbours")


def coupling(config: Config) -> tuple[str, ...]:
    """The keys that a job needs to make the configured model from its files."""
    return group("carpet", *model_of(config).groups)


def user_files(config: Config, keys: Collection[str] = FILES) -> dict[str, str]:
    """Those of the keys that name a file, with its path."""
    return {key: value_of(config, key) for key in FILES if key in keys and isinstance(value_of(config, key), str)}


def without_effect(config: Config) -> dict[str, str]:
    """Each key that changes no result of this config, and why."""
    beat, model = config.beat, model_of(config)
    is_stored = beat.path.lower().endswith(".json") if beat.path else beat.example != "fulford-blake"
    of_any_model = group(*(name for other in map(model_named, MODELS) for name in other.groups + other.also_reads))
    of_other_models = [key for key in of_any_model if key not in group(*model.groups, *model.also_reads)]
    globe, has_table = build.globe_name(config), build.table_of_cilia(config)
    of_sphere = group("layout/table/any") if globe and has_table else ()
    is_open_table = config.tissue.path and config.tissue.boundary == "open"
    is_mixed = config.tissue.immotile_share or config.tissue.beat_shares
    names_beats = config.tissue.beat_shares or has_table
    cases = [
        (True, of_other_models, f"with coupling.model: {model.name}"),
        (config.friction.tables, group("stokes"), "with ready friction.tables"),
        (beat.source != "traces", group("beat/traces"), f"with beat.source: {beat.source}"),
        (build.is_stored_example(beat), ["beat.harmonics", "beat.modes"], "on this bundled beat"),
        (beat.source != "traces" and is_stored, ["beat.harmonics", "beat.modes", "beat.columns"], "on a stored beat"),
        (
            not beat.path,
            [*group("beat/traces"), "beat.columns", "beat.angle_unit", "beat.upright"],
            "on a bundled beat",
        ),
        (beat.path, ["beat.example"], "with beat.path"),
        (config.tissue.cilia_per_cell == 1, ["tissue.spacing_um"], "with one cilium in a cell"),
        (not config.tissue.path, [key for key in group("layout/table") if key not in of_sphere], "without tissue.path"),
        (not config.sphere.path, group("layout/sphere/table"), "without sphere.path"),
        (is_open_table, group("lattice") if model.may_touch else ["lattice.size"], "with tissue.path"),
        (config.tissue.path, ["lattice.boundary"], "with tissue.path, whose edges tissue.boundary sets"),
        (not config.tissue.path, group("layout/box"), "without tissue.path"),
        (not config.tissue.detuned_share, ["tissue.detuning"], "without tissue.detuned_share"),
        (not is_mixed, ["tissue.shares_of"], "without tissue.immotile_share or tissue.beat_shares"),
        (not names_beats, ["beats"], "without tissue.beat_shares or a table that names each cilium's beat"),
        (globe and config.tissue.shares_of == "cilia", ["tissue.cell_um"], f"on a {globe}"),
        (config.mechanics.stiffness_pn_um2 is None, group("carpet/bending"), "on rigid cilia"),
        (build.flow(config) is None, group("carpet/flow"), "without flow.shear_per_s or flow.speed_um_per_s"),
        (config.sphere.radius_um is None, group("layout/sphere"), "without sphere.radius_um"),
        (globe, group("lattice", "layout/flat"), f"on a {globe}"),
        (not config.body.path, group("layout/body/mesh"), "without a mesh in body.path"),
        (globe != "body", group("layout/body"), "without body.semi_axes_um, body.outline_um or body.path"),
        (globe == "body", ["tissue.y_axis"], "on a body, whose bases are given in the axes of its shape"),
        (config.body.cilia_path, group("layout/body/own"), "with body.cilia_path"),
        (config.mouth.centre is None, [f"mouth.{name}" for name in vars(config.mouth)], "without mouth.centre"),
        (config.sphere.path, group("layout/sphere/even"), "with sphere.path"),
        (not config.video.path, group("video", "placing"), "without video.path"),
        (not model.may_touch, group("placing"), f"with coupling.model: {model.name}, which predicts no video"),
        (config.video.path, ["film.fps", "film.um_per_pixel"], "with video.path"),
        (config.video.path and model.may_touch, group("lattice"), "with video.path"),
        (config.noise.diffusion_per_ms, ["noise.quality_factor"], "with noise.diffusion_per_ms"),
    ]
    return {key: reason for applies, keys, reason in cases if applies for key in keys}


def effective(config: Config, scanned: Collection[Config] = ()) -> Config:
    """The config with the keys that have no effect at their defaults, so that changing them reruns nothing.

    A key stays as it is if it has an effect at one of the `scanned` points that are made from this config.
    """
    unused = set(without_effect(config)).intersection(*map(without_effect, scanned))
    found = load_config(config.model_dump(), subset(Config(), sorted(unused)))
    return found.model_copy(update={"beats": {}}) if "beats" in unused else found  # a layer only adds to them


def _only_of_free_beating(config: Config) -> list[str]:
    """They still reach the targets that let the cilia beat freely, so they are not set back to their defaults."""
    mechanics = [f"mechanics.{name}" for name in vars(config.mechanics) if name != "viscosity_mpa_s"]
    starts = [] if config.tissue.imposed == "random" else ["tissue.starts"]
    checks = [] if config.tissue.checks == ["resolution"] else ["tissue.checks"]  # a body has that one anyway
    return [*starts, *checks, "tissue.cycles", "tissue.start", "coupling.steps", *mechanics]


def _impossible_checks(config: Config, on_lattice: bool) -> list[str]:
    """The note on those that were asked for by name, if any."""
    wanted, possible = config.tissue.checks, build.possible_checks(config, on_lattice)
    if isinstance(wanted, str) or config.tissue.imposed or not (left := [one for one in wanted if one not in possible]):
        return []
    return [
        f"tissue.checks: the {' and the '.join(left)} cannot be varied here, and {'are' if left[1:] else 'is'} not "
        "checked. Only a lattice or evenly spread cilia have another size, only a lattice on a wall has other edges, "
        "and only a body has a resolution."
    ]


def notes(config: Config, on_lattice: bool, scanned: Collection[Config] = ()) -> list[str]:
    """What to tell the user of keys that were set to no effect, neither in the config nor at its `scanned` points."""
    reasons, at_points = {}, [without_effect(point) for point in scanned]
    if config.friction.wall == "exact":
        reasons[DISK] = "on the tables with friction.wall: exact, only on the disk that checks them"
    if not model_of(config).uses_beat(config):
        reasons |= dict.fromkeys(EDITS, "on a coupling that is not computed from the beat")
    reasons |= model_of(config).side_effects()
    reasons |= {key: why for key, why in without_effect(config).items() if all(key in one for one in at_points)}
    if config.tissue.imposed is not None:
        reasons |= dict.fromkeys(_only_of_free_beating(config), "on imposed beating")
    by_reason: dict[str, list[str]] = {}
    for key, reason in reasons.items():
        if value_of(config, key) != value_of(Config(), key):
            by_reason.setdefault(reason, []).append(key)
    no_effect = [f"{', '.join(keys)}: no effect {reason}." for reason, keys in by_reason.items()]
    return no_effect + _impossible_checks(config, on_lattice)
