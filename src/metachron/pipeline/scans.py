"""The points of a scan: their configs, their folders, and the stages that they share with the main run."""

from metachron.errors import InputError
from metachron.pipeline import build, keys
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, load_config, nested, subset, suggestion
from metachron.pipeline.models import model_of


def scan_points(config: Config) -> dict[str, Config]:
    """The config at each point of the scan, by the name of its folder. A lattice.size stands for every axis."""
    scan = config.scan
    if scan.key not in all_keys():
        raise InputError(f"scan.key: {scan.key!r} is no config key. {suggestion(scan.key)}")
    if scan.cycles is not None and len(scan.cycles) != len(scan.values):
        raise InputError(f"scan.cycles: needs one number for each of the {len(scan.values)} values. Correct it.")
    for changed in (name for series in scan.series for name in series):
        if changed not in _upstream(config, "tissue") + _upstream(config, "basins") or changed == "coupling.model":
            raise InputError(f"scan.series: {changed!r} is no key that a series can change, such as lattice.boundary.")
    points = {}
    for number, series in enumerate(scan.series or [{}], 1):
        for value in build.scanned_values(config):
            changes = {"tissue.checks": ["smoothing"]} if config.tissue.checks == "auto" else {}
            layers = [nested(name, setting) for name, setting in (changes | series).items()]
            if scan.cycles is not None:
                layers.append(nested("tissue.cycles", scan.cycles[scan.values.index(value)]))
            layers.append(nested(scan.key, [value] * len(config.lattice.size) if scan.key == "lattice.size" else value))
            name = f"{value:.12g}_series{number}" if scan.series else f"{value:.12g}"
            try:
                points[name] = load_config(config.model_dump(), *layers)
            except InputError as error:
                raise InputError(f"scan.values: {name} cannot be used. {error}") from None
    return points


def _upstream(config: Config, stage: str) -> tuple[str, ...]:
    """All the keys that a stage's files depend on."""
    of = {"beat": keys.BEAT, "responses": keys.BEAT + keys.RESPONSES, "samples": keys.BEAT + keys.samples(config)}
    of["tables"] = (*of["samples"], "friction.order")
    of["model"] = of[model_of(config).stage]
    of["waves"] = (*of["model"], *keys.group("lattice"), *keys.coupling(config))
    of["basins"] = (*of["waves"], "seed", "shortcuts", "basins.trajectories", "basins.max_cycles")
    of["tissue"] = (*of["waves"], *keys.LAYOUT, "tissue.starts", "tissue.cycles", "tissue.start", "tissue.checks")
    of["tissue"] += ("tissue.imposed",)
    return of[stage]


def shares(point: Config, main: Config, stage: str) -> bool:
    """Whether a stage's files would be the same at the point as in the main run."""
    upstream = _upstream(point, stage)
    return subset(point, upstream) == subset(main, upstream)


def require_effect(config: Config, stage: str) -> None:
    """`stage` is what the scan gathers: basins or tissue."""
    key = config.scan.key
    reasons = [keys.without_effect(point).get(key) for point in scan_points(config).values()]
    reason = reasons[0] if all(reasons) else None
    if config.tissue.imposed is not None and key.startswith("mechanics.") and key != "mechanics.viscosity_mpa_s":
        reason = "on imposed beating"
    if reason or key not in _upstream(config, stage):
        raise InputError(f"scan.key: {key} has no effect {reason or 'on the ' + stage}. Scan another key.")
