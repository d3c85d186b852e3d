"""The config that a command line asks for.

Snakemake keeps only the last of several `--config` flags and reads run=1.10 as a number, so we read them ourselves.
"""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.files.text import read_bytes
from metachron.pipeline.loading import nested, parse_yaml, read_config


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
        parser = argparse.ArgumentParser("metachron run", add_help=False, allow_abbrev=False)
        parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", type=Path, default=[])
        parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
        end = given.index("--") if "--" in given else len(given)
        found, others = parser.parse_known_args(given[:end])
        return cls(found.configfile, found.config, [*others, *given[end:]])

    @classmethod
    def of_this_command(cls) -> "Arguments":
        """None, if Snakemake was started through its Python interface by a program with arguments of its own."""
        program = Path(sys.argv[0])
        is_snakemake = "snakemake" in (program.stem, program.parent.name if program.stem == "__main__" else "")
        return cls.split(sys.argv[1:]) if is_snakemake else cls()

    def has(self, *flags: str) -> bool:
        return any(word.partition("=")[0] in flags for word in self.others)

    def with_value_replaced(self, flag: str, old: str, new: str) -> list[str]:
        """The `others`, with a flag's value replaced, whether it was given as `--flag old` or as `--flag=old`."""
        words = list(self.others)
        for index, word in enumerate(words):
            if word == f"{flag}={old}":
                words[index] = f"{flag}={new}"
            elif word == old and words[index - 1 : index] == [flag]:
                words[index] = new
        return words

    def layers(self) -> list[dict[str, Any]]:
        return [*map(read_config, self.files), *map(_layer, self.entries)]


def require_utf8(file: Path) -> None:
    if b"\0" in read_bytes(file):
        raise InputError(f"{file}: Snakemake reads only UTF-8. Save it as that, or give it to metachron run.")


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
            require_utf8(file)
    except InputError as error:
        sys.exit(f"Error: {error}")


def slurm_keeps_no_accounts() -> bool:
    """Called by the profile `slurm`. A dry run does not ask the cluster."""
    if not shutil.which("scontrol") or Arguments.split(sys.argv[1:]).has("-n", "--dry-run", "--dryrun"):
        return False
    settings = subprocess.run(["scontrol", "show", "config"], capture_output=True, text=True).stdout
    return bool(re.search(r"^AccountingStorageType\s*= (accounting_storage/none|\(null\))", settings, re.MULTILINE))
