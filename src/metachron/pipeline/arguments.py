"""The config that a command line asks for.

Snakemake keeps only the last of several `--config` flags and reads run=1.10 as a number, so we read them ourselves.
"""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.files.text import read_bytes
from metachron.pipeline.loading import nested, parse_yaml, read_config

_FILE_FLAGS, _ENTRY_FLAGS = ("--configfile", "--configfiles"), ("--config", "-C")


def _layer(entry: str) -> dict[str, Any]:
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config {entry}: should be KEY=VALUE. Name targets before --config.")
    return nested(key, parse_yaml(text, f"--config {key}"))


@dataclass
class Arguments:
    """The `files` after each `--configfile`, the `entries` after each `--config`, and all `others` words."""

    files: list[Path] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @classmethod
    def split(cls, given: Sequence[str]) -> "Arguments":
        words = []
        for word in given:
            words += word.split("=", 1) if word.startswith("--") else [word]
        found, flag = cls(), ""
        for word in words:
            if word.startswith("-"):
                flag = word
            if flag not in _FILE_FLAGS + _ENTRY_FLAGS:
                found.others.append(word)
            elif word != flag and flag in _FILE_FLAGS:
                found.files.append(Path(word))
            elif word != flag:
                found.entries.append(word)
        return found

    def layers(self) -> list[dict[str, Any]]:
        return [*map(read_config, self.files), *map(_layer, self.entries)]


def refuse_what_snakemake_cannot_read() -> None:
    """Called by the default profile, which is read before Snakemake would answer these with a traceback."""
    arguments = Arguments.split(sys.argv[1:])
    try:
        arguments.layers()
        for key, _, value in (entry.partition("=") for entry in arguments.entries):
            if "." in key:
                block, inner = key.split(".", 1)
                remedy = f"--config '{block}={{{inner}: {value}}}'"
                raise InputError(
                    f"Plain snakemake takes no dot in --config {key}. Write {remedy}, or use metachron run."
                )
        for file in arguments.files:
            if b"\0" in read_bytes(file):
                raise InputError(f"{file}: plain snakemake reads only UTF-8. Save it as that, or use metachron run.")
    except InputError as error:
        sys.exit(f"Error: {error}")
