"""Reading, overlaying and validating configs, with errors in plain words."""

import difflib
import re
import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from metachron.errors import InputError
from metachron.pipeline.config import Config, Section
from metachron.text import read_text


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value!r} appears twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def read_config(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: {error.problem}. Indent with spaces, give each key once, and quote text with special signs."
        ) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML ({error}). Compare it with the file from `metachron init`.") from None
    if not isinstance(content, dict | None):
        raise InputError(
            f"{path}: a config is made of `key: value` lines. Compare it with the file from `metachron init`."
        )
    return content or {}


def overlay(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with the keys of `changes` replaced, block by block. An empty block changes nothing."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(base.get(key), Mapping) and isinstance(value, Mapping | None):
            value = {**base[key], **(value or {})}
        merged[key] = value
    return merged


def all_keys() -> list[str]:
    """Every key and block, with dots."""
    blocks = {name: type(field.default) for name, field in Config.model_fields.items()}
    inner = [f"{name}.{key}" for name, kind in blocks.items() if issubclass(kind, Section) for key in kind.model_fields]
    return [*blocks, *inner]


def suggestion(key: str) -> str:
    keys = all_keys()
    if key in keys:
        return "Write it nested, as `{}: {{{}: ...}}`.".format(*key.split("."))
    close = [known for known in keys if known.split(".")[-1] == key.split(".")[-1].lower()]
    close += difflib.get_close_matches(key.lower(), keys, n=1)
    return f"Did you mean {close[0]}?" if close else "The commented default config lists every key."


def _explain(error: ValidationError) -> str:
    problems: dict[str, list[Any]] = {}
    for problem in error.errors():
        problems.setdefault(".".join(map(str, problem["loc"][:2])), []).append(problem)
    lines = []
    for key, found in problems.items():
        given = reprlib.repr(found[-1]["input"])
        if found[0]["type"] in ("extra_forbidden", "invalid_key"):
            lines.append(f"{key}: unknown key. {suggestion(key)}")
        elif key == "run":
            lines.append(
                f"run: {given} cannot name a folder in results/. Use up to 64 letters, digits, '_', '-' or '.'."
            )
        elif found[0]["type"] == "model_type":
            lines.append(f"{key}: should be a block of keys, not {given}. Indent its keys under it.")
        else:
            wanted = [re.sub(r"^(Input|Value error,) | after validation", "", problem["msg"]) for problem in found]
            hint = "Write decimals with a point." if re.fullmatch(r"'-?\d+,\d+'", given) else "Correct it."
            lines.append(f"{key}: {', or '.join(dict.fromkeys(wanted))}; found {given}. {hint}")
    return "\n".join(lines)


def load_config(*layers: Mapping[str, Any]) -> Config:
    """The defaults overlaid by each layer in turn, with every key checked on its own."""
    merged = Config().model_dump()
    for layer in layers:
        merged = overlay(merged, layer)
    try:
        return Config.model_validate(merged)
    except ValidationError as error:
        raise InputError(_explain(error)) from None


def subset(config: Config, keys: tuple[str, ...]) -> dict[str, Any]:
    """The named keys and blocks, nested as in the config."""
    whole: dict[str, Any] = config.model_dump()
    chosen: dict[str, Any] = {}
    for key in keys:
        block, _, inner = key.partition(".")
        chosen[block] = {**chosen.get(block, {}), inner: whole[block][inner]} if inner else whole[block]
    return chosen


def scan_points(config: Config) -> dict[float, Config]:
    """The config at each value of the scan. A value of lattice.size stands for every axis."""
    key = config.scan.key
    if key not in all_keys():
        raise InputError(f"scan.key: {key!r} is no config key. {suggestion(key)}")
    block, _, inner = key.partition(".")
    if key != "seed" and (block not in ("beat", "lattice", "coupling", "mesh", "friction", "basins") or not inner):
        raise InputError(f"scan.key: {key} has no effect on waves or basins. Scan a key such as lattice.spacing_um.")
    points = {}
    for value in sorted(set(config.scan.values)):
        setting = [value] * len(config.lattice.size) if key == "lattice.size" else value
        try:
            points[value] = load_config(config.model_dump(), {block: {inner: setting} if inner else setting})
        except InputError as error:
            raise InputError(f"scan.values: {value:g} cannot be used. {error}") from None
    return points
