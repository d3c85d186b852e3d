"""The points of a scan: their configs, their folders, and the stages that they share with the main run."""

import json
from typing import Any

from metachron.errors import InputError
from metachron.pipeline import build, keys
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, subset, suggestion
from metachron.pipeline.models import model_of
from metachron.pipeline.variants import FIXED, changed, declared_key, fewer_checks

MAX_POINTS = 2500
MAX_CURVES = 8
_POINTS_IN_A_CHUNK = 6  # of the averaged model, whose points take about as long as a job needs to start


def scanned_keys(config: Config) -> dict[str, str]:
    """The one or two that are scanned, by the keys that name them."""
    named = {"scan.key": config.scan.key, "scan.second_key": config.scan.second_key}
    return {name: key for name, key in named.items() if key is not None}


def _check_scan(config: Config) -> None:
    scan = config.scan
    for name, key in scanned_keys(config).items():
        if declared_key(key) not in all_keys():
            raise InputError(f"{name}: {key!r} is no config key. {suggestion(key)}")
        if key in FIXED:
            raise InputError(f"{name}: a scan cannot change {key}. Make a run for each of its values.")
    if scan.cycles is not None and len(scan.cycles) != len(scan.values):
        raise InputError(
            f"scan.cycles: needs one number for each of the {len(scan.values)} values. Add some, or remove the key."
        )
    for key in (name for series in scan.series for name in series):
        if declared_key(key) not in upstream(config, "tissue") + upstream(config, "basins") or key in FIXED:
            raise InputError(f"scan.series: {key!r} is no key that a series can change, such as lattice.boundary.")
    if (scan.second_key is None) != (scan.second_values is None):
        raise InputError("scan.second_key and scan.second_values go together. Give both or neither.")
    if scan.second_key and (scan.series or scan.second_key == scan.key):
        raise InputError("scan.second_key: a map has two different keys and no scan.series. Change or remove one.")
    if (count := len(build.scan_rows(config))) > MAX_POINTS:
        raise InputError(f"scan.second_values: {count:,} points are over the limit of {MAX_POINTS:,}. Take fewer.")


def _setting(config: Config, key: str, value: float) -> dict[str, Any]:
    """A lattice.size stands for every axis."""
    return {key: [value] * len(config.lattice.size) if key == "lattice.size" else value}


def scan_changes(config: Config) -> dict[str, dict[str, Any]]:
    """The keys that change at each point, by the name of its folder and in the order of `scan_rows`."""
    scan = config.scan
    curves: dict[str, dict[str, Any]] = {"": {}}
    if scan.second_key:
        curves = {f"_{one:.12g}": _setting(config, scan.second_key, one) for one in build.second_values(config)}
    elif scan.series:
        curves = {f"_series{number}": series for number, series in enumerate(scan.series, 1)}
    points = {}
    for suffix, of_curve in curves.items():
        for value in build.scanned_values(config):
            changes = fewer_checks(config) | of_curve
            if scan.cycles is not None:
                changes["tissue.cycles"] = scan.cycles[scan.values.index(value)]
            points[f"{value:.12g}{suffix}"] = changes | _setting(config, scan.key, value)
    return points


def scan_points(config: Config) -> dict[str, Config]:
    """The config at each point of the scan, by the name of its folder."""
    _check_scan(config)
    points = {}
    for name, changes in scan_changes(config).items():
        try:
            points[name] = changed(config, changes)
        except InputError as error:
            raise InputError(f"scan.values: {name} cannot be used. {error}") from None
    return points


def scan_chunks(config: Config) -> list[list[int]]:
    """The points of each job. They are dealt out in turn, so that jobs take about equally long."""
    points = len(build.scan_rows(config))
    jobs = points if model_of(config).is_exact else max(min(points, 2), -(-points // _POINTS_IN_A_CHUNK))
    jobs = min(jobs, 1000)
    return [list(range(job, points, jobs)) for job in range(jobs)]


def upstream(config: Config, stage: str) -> tuple[str, ...]:
    """All the keys that a stage's files depend on."""
    of = {"beat": keys.BEAT, "responses": keys.BEAT + keys.RESPONSES, "samples": keys.BEAT + keys.samples(config)}
    of["tables"] = (*of["samples"], "friction.order", "friction.tables")
    of["traces"] = ("beat.example",)
    of["model"] = of[model_of(config).stage]
    of["waves"] = (*of["model"], *keys.group("lattice"), *keys.coupling(config))
    of["basins"] = (*of["waves"], *keys.LAYOUT, "shortcuts", "basins.trajectories", "basins.max_cycles")
    of["tissue"] = (*of["waves"], *keys.LAYOUT, "tissue.starts", "tissue.cycles", "tissue.start", "tissue.checks")
    of["tissue"] += ("tissue.imposed",)
    return of[stage]


def identity_of(config: Config, stage: str) -> str:
    """It is the same for two configs if a stage's files would be."""
    return json.dumps(subset(config, upstream(config, stage)), sort_keys=True)


def idle_reason(config: Config, key: str, stage: str) -> str | None:
    """Why a key changes nothing of what a scan or a comparison gathers from the `stage`, whatever the other keys."""
    if config.tissue.imposed is not None and key.startswith("mechanics.") and key != "mechanics.viscosity_mpa_s":
        return "on imposed beating"
    if key.startswith("mouth.") and stage == "tissue" and config.mouth.centre:
        return None
    if key in keys.BEAT and not model_of(config).uses_beat(config):
        return "on a coupling that is not computed from the beat"
    return None if declared_key(key) in upstream(config, stage) else f"on the {stage}"


def require_effect(config: Config, stage: str) -> None:
    """`stage` is what the scan gathers: basins or tissue."""
    at_points = [keys.without_effect(point) for point in scan_points(config).values()]
    for name, key in scanned_keys(config).items():
        is_idle = all(declared_key(key) in reasons for reasons in at_points)
        if reason := at_points[0][declared_key(key)] if is_idle else idle_reason(config, key, stage):
            raise InputError(f"{name}: {key} has no effect {reason}. Scan another key.")
    if stage == "tissue" and len(build.second_values(config)) > MAX_CURVES:
        raise InputError(f"scan.second_values: a tissue gets a curve for each, so give at most {MAX_CURVES}.")
