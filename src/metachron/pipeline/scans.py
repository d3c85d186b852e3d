"""The points of a scan: their configs, their folders, and the stages that they share with the main run."""

from typing import Any

from metachron.errors import InputError
from metachron.pipeline import build, keys
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, load_config, nested, subset, suggestion
from metachron.pipeline.models import model_of

MAX_POINTS = 2500
MAX_CURVES = 8
_FIXED = ("coupling.model", "coupling.cut_off")  # which decide what jobs there are
_POINTS_IN_A_CHUNK = 6  # of the averaged model, whose points take about as long as a job needs to start


def scanned_keys(config: Config) -> dict[str, str]:
    """The one or two that are scanned, by the keys that name them."""
    named = {"scan.key": config.scan.key, "scan.second_key": config.scan.second_key}
    return {name: key for name, key in named.items() if key is not None}


def _check_scan(config: Config) -> None:
    scan = config.scan
    for name, key in scanned_keys(config).items():
        if key not in all_keys():
            raise InputError(f"{name}: {key!r} is no config key. {suggestion(key)}")
        if key in _FIXED:
            raise InputError(f"{name}: a scan cannot change {key}. Make a run for each of its values.")
    if scan.cycles is not None and len(scan.cycles) != len(scan.values):
        raise InputError(f"scan.cycles: needs one number for each of the {len(scan.values)} values. Correct it.")
    for changed in (name for series in scan.series for name in series):
        if changed not in _upstream(config, "tissue") + _upstream(config, "basins") or changed in _FIXED:
            raise InputError(f"scan.series: {changed!r} is no key that a series can change, such as lattice.boundary.")
    if (scan.second_key is None) != (scan.second_values is None):
        raise InputError("scan.second_key and scan.second_values go together. Give both or neither.")
    if scan.second_key and (scan.series or scan.second_key == scan.key):
        raise InputError("scan.second_key: a map has two different keys and no scan.series. Change or remove one.")
    if (count := len(build.scan_rows(config))) > MAX_POINTS:
        raise InputError(f"scan.second_values: {count:,} points are over the limit of {MAX_POINTS:,}. Take fewer.")


def _setting(config: Config, key: str, value: float) -> dict[str, Any]:
    """A lattice.size stands for every axis."""
    return nested(key, [value] * len(config.lattice.size) if key == "lattice.size" else value)


def scan_changes(config: Config) -> dict[str, list[dict[str, Any]]]:
    """The layers that change the config at each point, by the name of its folder and in the order of `scan_rows`."""
    scan = config.scan
    curves: dict[str, list[dict[str, Any]]] = {"": []}
    if scan.second_key:
        curves = {f"_{one:.12g}": [_setting(config, scan.second_key, one)] for one in build.second_values(config)}
    elif scan.series:
        curves = {
            f"_series{number}": [nested(key, setting) for key, setting in series.items()]
            for number, series in enumerate(scan.series, 1)
        }
    points = {}
    for suffix, of_curve in curves.items():
        for value in build.scanned_values(config):
            layers = [nested("tissue.checks", ["smoothing"])] if config.tissue.checks == "auto" else []
            layers += of_curve
            if scan.cycles is not None:
                layers.append(nested("tissue.cycles", scan.cycles[scan.values.index(value)]))
            points[f"{value:.12g}{suffix}"] = [*layers, _setting(config, scan.key, value)]
    return points


def scan_points(config: Config) -> dict[str, Config]:
    """The config at each point of the scan, by the name of its folder."""
    _check_scan(config)
    points, whole = {}, config.model_dump()
    for name, layers in scan_changes(config).items():
        try:
            points[name] = load_config(whole, *layers)
        except InputError as error:
            raise InputError(f"scan.values: {name} cannot be used. {error}") from None
    return points


def scan_chunks(config: Config) -> list[list[int]]:
    """The points of each job. They are dealt out in turn, so that jobs take about equally long."""
    points = len(build.scan_rows(config))
    jobs = points if model_of(config).is_exact else max(min(points, 2), -(-points // _POINTS_IN_A_CHUNK))
    jobs = min(jobs, 1000)
    return [list(range(job, points, jobs)) for job in range(jobs)]


def _upstream(config: Config, stage: str) -> tuple[str, ...]:
    """All the keys that a stage's files depend on."""
    of = {"beat": keys.BEAT, "responses": keys.BEAT + keys.RESPONSES, "samples": keys.BEAT + keys.samples(config)}
    of["tables"] = (*of["samples"], "friction.order")
    of["model"] = of[model_of(config).stage]
    of["waves"] = (*of["model"], *keys.group("lattice"), *keys.coupling(config))
    of["basins"] = (*of["waves"], *keys.LAYOUT, "shortcuts", "basins.trajectories", "basins.max_cycles")
    of["tissue"] = (*of["waves"], *keys.LAYOUT, "tissue.starts", "tissue.cycles", "tissue.start", "tissue.checks")
    of["tissue"] += ("tissue.imposed",)
    return of[stage]


def shares(point: Config, main: Config, stage: str) -> bool:
    """Whether a stage's files would be the same at the point as in the main run."""
    upstream = _upstream(point, stage)
    return subset(point, upstream) == subset(main, upstream)


def require_effect(config: Config, stage: str) -> None:
    """`stage` is what the scan gathers: basins or tissue."""
    at_points = [keys.without_effect(point) for point in scan_points(config).values()]
    for name, key in scanned_keys(config).items():
        reason = at_points[0][key] if all(key in reasons for reasons in at_points) else None
        if config.tissue.imposed is not None and key.startswith("mechanics.") and key != "mechanics.viscosity_mpa_s":
            reason = "on imposed beating"
        if reason or key not in _upstream(config, stage):
            raise InputError(f"{name}: {key} has no effect {reason or 'on the ' + stage}. Scan another key.")
    if stage == "tissue" and len(build.second_values(config)) > MAX_CURVES:
        raise InputError(f"scan.second_values: a tissue gets a curve for each, so give at most {MAX_CURVES}.")
