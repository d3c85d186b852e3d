"""From Snakemake's `config` to ours, whether the workflow runs by itself, as a module, or included in another."""

import difflib
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from metachron.errors import InputError
from metachron.files.text import read_text
from metachron.pipeline import internals
from metachron.pipeline.arguments import Arguments, require_utf8
from metachron.pipeline.config import Config
from metachron.pipeline.fingerprints import sources_in
from metachron.pipeline.loading import all_keys, load_config, read_config
from metachron.pipeline.places import PACKAGE, workflow_root


@contextmanager
def refusals() -> Iterator[None]:
    """Ends the command with a plain message, where Snakemake would show a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted before any job had started.")


def _as_typed(value: Any, parsed: Any, typed: Any) -> Any:
    """`value`, with the text that was `typed` wherever it is what Snakemake `parsed` from that text.

    Snakemake's YAML reads 045 as 37, and 1.10 as 1.1.
    """
    if all(isinstance(one, Mapping) for one in (value, parsed, typed)):
        names = dict(zip(parsed, typed, strict=True)) if len(parsed) == len(typed) else {}  # as of a condition `off`
        return {
            names.get(key, key): _as_typed(inner, parsed[key], typed[names[key]]) if key in names else inner
            for key, inner in value.items()
        }
    return typed if value == parsed else value


def _is_misspelt_block(key: str, value: Any) -> bool:
    close = difflib.get_close_matches(key.lower(), Config.model_fields, n=1)
    return bool(close) and isinstance(value, Mapping) and any(f"{close[0]}.{inner}" in all_keys() for inner in value)


class WorkflowSource:
    """Where the Snakefile lies, and how it is used. `root` holds the config/ and scripts/ that go with it."""

    def __init__(self, workflow: Any, snakefile: str) -> None:
        self.workflow, self.notes = workflow, list[str]()
        beside = Path(snakefile).absolute().parents[1]
        # A Snakefile that comes from a URL has no folder around it, and uses the installed package's.
        self.root = beside if (beside / "scripts").is_dir() else workflow_root()
        self._is_module = internals.is_module(workflow)
        own_snakefiles = [(self.root / name).resolve() for name in ("Snakefile", "workflow/Snakefile")]
        self._is_alone = not self._is_module and Path(workflow.main_snakefile).resolve() in own_snakefiles
        # Where we are included, our file would undo what the including workflow has set.
        self.reads_configfile = self._is_alone or self._is_module

    def configfile(self) -> str:
        """config/config.yaml, after a check that gives a plainer error than Snakemake would."""
        file = self.root / "config" / "config.yaml"
        with refusals():
            if not read_config(file):
                raise InputError(f"{file}: holds no key. Restore it, or write at least `run: default`.")
            require_utf8(file)
        return str(file)

    def _with_typed_text(self, config: Mapping[str, Any]) -> Mapping[str, Any]:
        for file in map(Path, self.workflow.configfiles):
            with suppress(InputError, yaml.YAMLError):  # another workflow's file need not suit our reader
                config = _as_typed(config, yaml.safe_load(read_text(file)), read_config(file))
        return config

    def _our_part(self, config: Mapping[str, Any]) -> Mapping[str, Any]:
        """Without the keys of a parent workflow. One that looks like a slip for ours is left in, to be refused."""
        theirs = [key for key in config if key not in Config.model_fields and not _is_misspelt_block(key, config[key])]
        if theirs:
            self.notes.append(f"{', '.join(theirs)}: no keys of Metachron, so they are left to the parent workflow.")
        return {key: value for key, value in config.items() if key not in theirs}

    def resolve(self, config: Mapping[str, Any]) -> Config:
        self._note_another_library()
        layers = [self._with_typed_text(config)]
        if not self._is_module:
            layers.insert(0, read_config(self.root / "config" / "config.yaml"))
        if not self._is_alone:
            return load_config(*map(self._our_part, layers))
        # Snakemake keeps only the last of several --config or --configfile flags, and we take them all.
        arguments = Arguments.of_this_command()
        last = list(map(Path, self.workflow.overwrite_configfiles or []))  # these are found even after --directory
        if arguments.files:
            arguments.files[-len(last) :] = last
        given = arguments.layers()
        if given and not arguments.entries:
            given.append(self.workflow.config_settings.config)  # from a profile
        return load_config(*layers, *given)

    def _note_another_library(self) -> None:
        beside = self.root / "src" / "metachron"
        if beside.is_dir() and not beside.samefile(PACKAGE) and sources_in(beside) != sources_in(PACKAGE):
            self.notes.append(
                f"{beside} differs from the library that is in use, {PACKAGE}. To use it: pip install -e {self.root}"
            )
