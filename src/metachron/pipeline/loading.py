"""Reading, overlaying and validating configs, with errors in plain words."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any, ClassVar

import yaml
from pydantic import ValidationError
from pydantic.fields import FieldInfo

from metachron.base.values import explain
from metachron.errors import InputError
from metachron.files.text import read_text
from metachron.pipeline.config import Config
from metachron.pipeline.declare import KeyGroups, Section


class _Loader(yaml.SafeLoader):
    """Leaves every value as text, where YAML would read 045 as 37 and 1.10 as 1.1. Refuses a repeated key, of which
    YAML would silently keep the last."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value!r} appears twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def parse_yaml(text: str, path: Path | str) -> Any:
    """`path` says in an error where the text came from."""
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: {error.problem}. Indent with spaces, give each key once, and quote text with special signs."
        ) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML ({error}). Compare it with the file from `metachron init`.") from None


def read_config(path: Path) -> dict[str, Any]:
    content = parse_yaml(read_text(path), path)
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


def _fields() -> dict[str, FieldInfo]:
    fields = dict(Config.model_fields)
    for block, field in Config.model_fields.items():
        if isinstance(field.default, Section):
            fields |= {f"{block}.{name}": inner for name, inner in type(field.default).model_fields.items()}
    return fields


def all_keys() -> list[str]:
    """Every key and block, with dots."""
    return list(_fields())


@cache
def group(*wanted: str) -> tuple[str, ...]:
    """The keys of these groups, and of the groups within them."""
    within = tuple(f"{name}/" for name in wanted)
    found = []
    for key, field in _fields().items():
        own = [name for note in field.metadata if isinstance(note, KeyGroups) for name in note.names]
        if any(f"{name}/".startswith(within) for name in own):
            found.append(key)
    return tuple(found)


def value_of(config: Config, key: str) -> Any:
    return attrgetter(key)(config)


def nested(key: str, value: Any) -> dict[str, Any]:
    """A layer that sets one key, which is written with a dot."""
    block, dot, inner = key.partition(".")
    return {block: {inner: value} if dot else value}


def suggestion(key: str) -> str:
    keys = all_keys()
    if key in keys:
        return "Write it nested, as `{}: {{{}: ...}}`.".format(*key.split("."))
    close = [known for known in keys if known.split(".")[-1] == key.split(".")[-1].lower()]
    close += difflib.get_close_matches(key.lower(), keys, n=1)
    return f"Did you mean {close[0]}?" if close else "The commented default config lists every key."


def _meaning(key: str) -> str:
    """A sentence on what the key is for, which may show the user what went wrong."""
    block, _, name = key.rpartition(".")
    field = getattr(getattr(Config(), block, None), "__pydantic_fields__", {}).get(name)
    return f" It sets {field.description}." if field and field.description.startswith(("the ", "whether ")) else ""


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
            lines.append(explain(key, found) + _meaning(key))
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


def subset(config: Config, keys: Iterable[str]) -> dict[str, Any]:
    """The named keys and blocks, nested as in the config."""
    whole: dict[str, Any] = config.model_dump(mode="json")
    chosen: dict[str, Any] = {}
    for key in keys:
        block, _, inner = key.partition(".")
        chosen[block] = {**chosen.get(block, {}), inner: whole[block][inner]} if inner else whole[block]
    return chosen
