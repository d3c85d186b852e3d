"""The points of a scan: their configs, their folders, and the stages that they share with the main run."""

from typing import Any

from metachron.errors import InputError
from metachron.pipeline import keys
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, load_config, subset, suggestion


def scan_points(config: Config) -> dict[float, Config]:
    """The config at each value of the scan. A value of lattice.size stands for every axis."""
    key = config.scan.key
    if key not in all_keys():
        raise InputError(f"scan.key: {key!r} is no config key. {suggestion(key)}")
    block, _, inner = key.partition(".")
    if key != "seed" and (
        block not in ("beat", "lattice", "tissue", "coupling", "mesh", "friction", "basins") or not inner
    ):
        raise InputError(f"scan.key: {key} has no effect on waves or basins. Scan a key such as lattice.spacing_um.")
    cycles = config.scan.cycles
    if cycles is not None and len(cycles) != len(config.scan.values):
        raise InputError(f"scan.cycles: needs one number for each of the {len(config.scan.values)} values. Correct it.")
    points = {}
    for value in sorted(set(config.scan.values)):
        setting = [value] * len(config.lattice.size) if key == "lattice.size" else value
        own: dict[str, Any] = {"checks": ["smoothing"]} if config.tissue.checks == "auto" else {}
        if cycles is not None:
            own["cycles"] = cycles[config.scan.values.index(value)]
        try:
            scanned = {block: {inner: setting} if inner else setting}
            points[value] = load_config(config.model_dump(), {"tissue": own}, scanned)
        except InputError as error:
            raise InputError(f"scan.values: {value:g} cannot be used. {error}") from None
    return points


def _upstream(config: Config, stage: str) -> tuple[str, ...]:
    """All the keys that a stage's files depend on."""
    samples = (*keys.BEAT, *keys.samples(config))
    responses = (*keys.BEAT, *keys.RESPONSES)
    model = responses if config.coupling.model == "many-body" else (*samples, "friction.order")
    waves = (*model, "lattice", *keys.coupling(config))
    basins = (*waves, "seed", "shortcuts", "basins.trajectories", "basins.max_cycles")
    stages = {"beat": keys.BEAT, "responses": responses, "samples": samples, "model": model, "waves": waves}
    return (stages | {"basins": basins, "tissue": (*waves, *keys.TISSUE, "tissue")})[stage]


def shares(point: Config, main: Config, stage: str) -> bool:
    """Whether a stage's files would be the same at the point as in the main run."""
    upstream = _upstream(point, stage)
    return subset(point, upstream) == subset(main, upstream)


def require_effect(config: Config, stage: str) -> None:
    """`stage` is what the scan gathers: basins or tissue."""
    key, upstream = config.scan.key, _upstream(config, stage)
    reason = keys.without_effect(config).get(key)
    if reason or not (key in upstream or key.split(".")[0] in upstream):
        raise InputError(f"scan.key: {key} has no effect {reason or 'on the ' + stage}. Scan another key.")
