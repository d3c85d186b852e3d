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
from metachron.pipeline.loading import parse_yaml, read_config


def _layer(entry: str) -> dict[str, Any]:
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config {entry}: should be KEY=VALUE. Name targets before --config.")
    value = parse_yaml(text, f"--config {key}")
    block, dot, inner = key.partition(".")
    return {block: {inner: value} if dot else value}


@dataclass
class Arguments:
    """The `files` after each `--configfile`, the `entries` after each `--config`, and all `others` words."""

    files: list[Path] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @classmethod
    def split(cls, given: Sequence[str]) -> "Arguments":
        words = [part for word in given for part in (word.split("=", 1) if word.startswith("--") else [word])]
        found, flag = cls(), ""
        for word in words:
            flag = word if word.startswith("-") else flag
            if flag in ("--configfile", "--configfiles"):
                found.files += [] if word == flag else [Path(word)]
            elif flag in ("--config", "-C"):
                found.entries += [] if word == flag else [word]
            else:
                found.others.append(word)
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
                nested = f"--config '{block}={{{inner}: {value}}}'"
                raise InputError(
                    f"Plain snakemake takes no dot in --config {key}. Write {nested}, or use metachron run."
                )
        for file in arguments.files:
            if b"\0" in read_bytes(file):
                raise InputError(f"{file}: plain snakemake reads only UTF-8. Save it as that, or use metachron run.")
    except InputError as error:
        sys.exit(f"Error: {error}")
