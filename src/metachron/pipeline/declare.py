"""How a config key is declared, and the commented config file that follows from the declarations."""

import re
import textwrap
from dataclasses import dataclass
from typing import Annotated, Any

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from metachron.pipeline.ranges import ranges_in_words

Text = Annotated[str, Field(min_length=1, max_length=4096, pattern=r"^[^\x00]*$")]

_EXPONENT = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+\s*")
_HEADING = """\
# Every key with its default. Edit this file, or put only the keys you change in one of your own and pass it with
# --configfile. Paths start from the folder you run in. Lengths are in µm, and ω0 is the beat's own angular
# frequency. The values that a key may take are in square brackets; null means that it is not set.
"""


@dataclass(frozen=True)
class KeyGroups:
    """The names under which stages ask for a key. A stage that asks for "beat" gets "beat/traces" too."""

    names: tuple[str, ...]


def key(default: Any, meaning: str = "", *groups: str, **limits: Any) -> Any:
    """A key with its comment, its groups, and the limits that a run adds to those of its type."""
    field = Field(default, description=meaning or None, **limits)
    field.metadata.append(KeyGroups(groups))
    return field


def _from_text(value: Any, exponents: bool, depth: int = 0) -> Any:
    if isinstance(value, bool):
        raise ValueError("takes no yes/no value (put text in quotes)")
    if isinstance(value, list) and depth < 2:
        return [_from_text(item, exponents, depth + 1) for item in value]
    if isinstance(value, str) and value in ("null", "None", "~"):
        return None
    if isinstance(value, str) and exponents and _EXPONENT.fullmatch(value):
        return float(value)
    return value


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _as_typed(cls, value: Any, validate: Any, info: ValidationInfo) -> Any:
        """Values arrive as the text that was typed. Pydantic reads all but null, and 1e3 as a whole number."""
        if cls.model_fields[info.field_name or ""].annotation is bool:
            return validate(value)
        try:
            return validate(_from_text(value, exponents=False))
        except ValidationError:
            return validate(_from_text(value, exponents=True))


def _commented_keys(section: Section, indent: str) -> list[str]:
    lines = []
    for name, field in type(section).model_fields.items():
        value, entry = getattr(section, name), f"{indent}{name}:"
        if isinstance(value, Section):
            lines.append("")
        else:
            in_a_list = yaml.safe_dump([value], default_flow_style=True, width=1000).strip()
            entry += " " + in_a_list[1:-1].replace("'", "")
        allowed = "" if isinstance(value, Section) else f" [{ranges_in_words(type(section))[name]}]"
        comment = textwrap.wrap(f"{field.description}{allowed}", 116 - max(24, len(entry)))
        lines.append(f"{entry:24}  # {comment[0]}" if comment else entry)
        lines += [f"{'':{max(24, len(entry))}}  # {more}" for more in comment[1:]]
        if isinstance(value, Section):
            lines += _commented_keys(value, indent + "  ")
    return lines


def commented(config: Section) -> str:
    """The text of config/config.yaml."""
    return "\n".join([_HEADING, *_commented_keys(config, ""), ""])
