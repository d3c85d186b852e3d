"""Which config keys reach which stage, and which have no effect in a given config."""

from metachron.pipeline.config import BeatConfig, Config, LatticeConfig, MeshConfig
from metachron.pipeline.loading import load_config, subset

BEAT = tuple(f"beat.{key}" for key in BeatConfig.model_fields if key != "frequency_hz")
GEOMETRY = ("lattice.type", "lattice.spacing_um", "lattice.rotation_deg", "lattice.basis")
RESPONSES = ("mesh", "friction.phases", "friction.wall", "friction.quadrature")
METHOD = (*RESPONSES, "friction.background", "friction.tolerance")
DISK = "friction.wall_refinement"
MANY_BODY = ("mesh", "coupling.tolerance", "coupling.smoothing_um")
TISSUE_FILE = ("tissue.um_per_unit", "tissue.y_axis", "tissue.cilia_per_cell", "tissue.spacing_um")
TISSUE = ("tissue.path", *TISSUE_FILE, "tissue.jitter_um", "tissue.jitter_deg", "seed", "beat.frequency_hz")
NOISE = ("noise.quality_factor", "noise.diffusion_per_ms", "noise.replicas", "noise.cycles")

_TRACING: tuple[str, ...] = ("beat.top_path", "beat.period", "beat.order", "beat.y_axis", "beat.wall_angle_deg")
_TRACING += ("beat.cilium", "beat.min_likelihood", "beat.rows")
_SOLVING = (
    *(f"mesh.{key}" for key in MeshConfig.model_fields),
    *METHOD[1:],
    *(DISK, "friction.order", "friction.pairwise_draws"),
)


def samples(config: Config) -> tuple[str, ...]:
    """The keys of the solves that the tables are fitted to."""
    disk = (DISK,) if config.friction.wall == "disk" else ()
    return (*GEOMETRY, *METHOD, *disk, "friction.neighbours")


def coupling(config: Config) -> tuple[str, ...]:
    """The keys that a job needs to make the configured model from its files."""
    own = {"kuramoto": ("coupling.strength", "coupling.phase_shift_rad"), "many-body": MANY_BODY}
    return ("coupling.model", "coupling.steps", "mechanics", "beat.frequency_hz", *own.get(config.coupling.model, ()))


def without_effect(config: Config) -> dict[str, str]:
    """Each key that changes no result of this config, and why."""
    beat, model = config.beat, config.coupling.model
    stored = beat.path.lower().endswith(".json") if beat.path else beat.example == "paramecium"
    cases = [
        (model != "kuramoto", ("coupling.strength", "coupling.phase_shift_rad"), "without coupling.model: kuramoto"),
        (
            model == "kuramoto",
            (*_SOLVING, "friction.neighbours", "coupling.tolerance"),
            "with coupling.model: kuramoto",
        ),
        (config.friction.tables, _SOLVING, "with ready friction.tables"),
        (beat.source != "traces", _TRACING, f"with beat.source: {beat.source}"),
        (beat.source != "traces" and stored, ("beat.harmonics", "beat.modes", "beat.columns"), "on a stored beat"),
        (not beat.path, (*_TRACING, "beat.columns", "beat.angle_unit"), "on a bundled beat (beat.path: null)"),
        (model != "many-body", ("coupling.smoothing_um",), "without coupling.model: many-body"),
        (config.tissue.cilia_per_cell == 1, ("tissue.spacing_um",), "with one cilium in a cell"),
        (not config.tissue.path, TISSUE_FILE, "without tissue.path"),
        (config.tissue.path, tuple(f"lattice.{key}" for key in LatticeConfig.model_fields), "with tissue.path"),
        (beat.path, ("beat.example",), "with beat.path"),
        (config.noise.diffusion_per_ms, ("noise.quality_factor",), "with noise.diffusion_per_ms"),
    ]
    return {key: reason for applies, keys, reason in cases if applies for key in keys}


def effective(config: Config) -> Config:
    """The config with the keys that have no effect at their defaults, so that changing them reruns nothing."""
    return load_config(config.model_dump(), subset(Config(), without_effect(config)))


def notes(config: Config) -> list[str]:
    """What to tell the user of keys that were set to no effect."""
    reasons = {}
    if config.friction.wall == "exact":
        reasons[DISK] = "on the tables with friction.wall: exact, only on the disk that checks them"
    if config.coupling.model == "many-body":
        of_pairs = ("friction.background", "friction.neighbours", "friction.order", "friction.tolerance", DISK)
        reasons |= dict.fromkeys(of_pairs, "on the many-body model, only on the pair tables of the target reach")
    by_reason: dict[str, list[str]] = {}
    for key, reason in (reasons | without_effect(config)).items():
        if subset(config, [key]) != subset(Config(), [key]):
            by_reason.setdefault(reason, []).append(key)
    return [f"{', '.join(keys)}: no effect {reason}." for reason, keys in by_reason.items()]
