"""Configs that follow from the run's own: those of its further beats, of its refit, and of its conditions."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

from metachron.errors import InputError
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, group, load_config, nested, overlay, suggestion

# These decide what jobs there are, so a scan or a condition cannot change them.
FIXED = ("coupling.model", "coupling.cut_off")
_WITH_NAMED_PARTS = {"beats": 3, "tissue.beat_shares": 3}  # by the number of parts in the key of one value
_OF_A_FILE = ("path", "top_path", "y_path", "z_path", "cilium", "period", "length_um", "frequency_hz")
_EDITS = [key.removeprefix("beat.") for key in group("beat/edits") if key != "beat.refit"]


def declared_key(key: str) -> str:
    """The config key that holds this one: "beats" for beats.stiff.amplitude."""
    holders = [
        name for name, parts in _WITH_NAMED_PARTS.items() if key.startswith(f"{name}.") and key.count(".") >= parts - 1
    ]
    return holders[0] if holders else key


def _set(whole: dict[str, Any], key: str, value: Any) -> None:
    """In a dumped config. The other beats, or the other shares, stay."""
    holder = declared_key(key)
    if holder == "beats" and key != holder:
        name, _, inner = key.removeprefix("beats.").rpartition(".")
        if name not in whole["beats"]:
            raise InputError(f"{key}: `beats` has no beat {name!r}. Add it there, or check its spelling.")
        whole["beats"][name] = _without_prefix(whole["beats"][name]) | {inner: value}
    elif (
        key == "beats" and isinstance(value, Mapping) and all(isinstance(one, Mapping | None) for one in value.values())
    ):
        for name, changes in value.items():  # which may add a beat
            whole["beats"][name] = _without_prefix(whole["beats"].get(name)) | _without_prefix(changes)
    elif holder != key:
        whole["tissue"]["beat_shares"] = {**whole["tissue"]["beat_shares"], key.removeprefix(f"{holder}."): value}
    else:
        whole.update(overlay(whole, nested(key, value)))


def changed(config: Config, changes: Mapping[str, Any]) -> Config:
    """With these values for keys that are written with dots. It has no conditions of its own."""
    whole: dict[str, Any] = config.model_dump() | {"conditions": {}}
    for key, value in changes.items():
        _set(whole, key, value)
    return load_config(whole)


def fewer_checks(config: Config) -> dict[str, Any]:
    """The change by which each of many runs checks only its smoothing, unless the user chose the checks."""
    return {"tissue.checks": ["smoothing"]} if config.tissue.checks == "auto" else {}


def folder_name(name: str) -> str:
    """A user's name as that of a folder. One that is not plain gets a fingerprint, so that it stays its own."""
    if re.fullmatch(r"[a-z0-9]([a-z0-9_.-]*[a-z0-9])?", name):
        return name
    plain = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-")


def _without_prefix(changes: Mapping[str, Any] | None) -> dict[str, Any]:
    return {key.removeprefix("beat."): value for key, value in (changes or {}).items()}


def beat_changes(config: Config, name: str) -> dict[str, Any]:
    return _without_prefix(config.beats[name])


def with_beat(config: Config, name: str) -> Config:
    """The config whose only beat is this one of its `beats`.

    A beat that names its own file or example takes its length and frequency from there before those of the main beat,
    and takes none of the main beat's edits.
    """
    changes, dropped = beat_changes(config, name), dict[str, Any]()
    if "path" in changes or "example" in changes:
        dropped = {key: getattr(Config().beat, key) for key in (*_OF_A_FILE, *_EDITS)}
    try:
        found = load_config(config.model_dump(), {"beat": dropped | changes, "tissue": {"beat_shares": {}}})
    except InputError as error:
        raise InputError(f"beats.{name}: {error}") from None
    return found.model_copy(update={"beats": {}})


def with_refit(config: Config) -> Config:
    """With every beat refitted within its tracing error, by another draw than its own."""
    beats = {
        name: beat_changes(config, name) | {"refit": with_beat(config, name).beat.refit + 1} for name in config.beats
    }
    return load_config(config.model_dump(), {"beat": {"refit": config.beat.refit + 1}, "beats": beats})


def _with_dots(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Keys may also be nested, as in the config."""
    flat: dict[str, Any] = {}
    for key, value in changes.items():
        if key != "beats" and "." not in key and isinstance(value, Mapping):
            flat |= {f"{key}.{inner}": one for inner, one in value.items()}
        else:
            flat[key] = value
    return flat


def condition_changes(config: Config) -> dict[str, dict[str, Any]]:
    """The keys, with dots, that each condition changes."""
    return {name: _with_dots(changes or {}) for name, changes in config.conditions.items()}


def _condition(config: Config, changes: Mapping[str, Any]) -> Config:
    for key in changes:
        if declared_key(key) not in all_keys():
            raise InputError(f"{key!r} is no config key. {suggestion(key)}")
        if key in (*FIXED, "friction.wall"):
            raise InputError(f"a condition cannot change {key}. Make a run for each of its values.")
    return changed(config, fewer_checks(config) | dict(changes))


def conditions_of(config: Config) -> dict[str, Config]:
    """The config of each condition, by its name."""
    found = {}
    for name, changes in condition_changes(config).items():
        try:
            found[name] = _condition(config, changes)
        except InputError as error:
            raise InputError(f"conditions.{name}: {error}") from None
    return found
