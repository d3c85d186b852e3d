"""The values that a config key may take, in words. They follow from its JSON schema."""

from functools import cache
from typing import Any

from pydantic import BaseModel

from metachron.base.display import joined

_MILLION, _HUGE = 1e6, 1e12  # such limits only guard against slips, and are not worth stating
_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_NAMES = {"number": "number", "integer": "integer", "string": "text", "boolean": "true or false"}
_PLURALS = {"number": "numbers", "integer": "integers", "list of": "lists of", "mapping": "mappings"}


def _bounds(schema: dict[str, Any]) -> str:
    stated = {words: schema[name] for name, words in _LIMITS.items() if abs(schema.get(name, _HUGE)) < _HUGE}
    limits = {words: f"{limit:,}".removesuffix(".0") for words, limit in stated.items() if abs(limit) != _MILLION}
    steps = f" in steps of {schema['multipleOf']:g}" if "multipleOf" in schema else ""
    if limits.keys() == {"≥", "≤"}:
        return f"{limits['≥']} to {limits['≤']}{steps}"
    return " and ".join(f"{words}{limit}" for words, limit in limits.items()) + steps


def _plural(words: str) -> str:
    return next((words.replace(one, many, 1) for one, many in _PLURALS.items() if words.startswith(one)), words)


def _options(schema: dict[str, Any]) -> list[str]:
    if "anyOf" in schema:
        return list(dict.fromkeys(option for one in schema["anyOf"] for option in _options(one)))
    if "enum" in schema or "const" in schema:
        return list(map(str, schema.get("enum", [schema.get("const")])))
    if "$ref" in schema:
        return ["wave" if schema["$ref"].endswith("PlaneWave") else "mapping"]
    if schema.get("type") == "array":
        count = f"{schema['minItems']} " if schema.get("minItems", -1) == schema.get("maxItems") else ""
        return [f"list of {count}{joined([_plural(one) for one in _options(schema.get('items', {}))], 'or')}"]
    if schema.get("type") in _NAMES:
        return [f"{_NAMES[schema['type']]} {_bounds(schema)}".strip()]
    return [] if schema.get("type") == "null" else ["mapping"]


@cache
def ranges_in_words(section: type[BaseModel]) -> dict[str, str]:
    """For each of its keys, such as "number 0 to 1". That a key may be null shows in its default."""
    return {name: joined(_options(schema), "or") for name, schema in section.model_json_schema()["properties"].items()}
