"""The `metachron` command."""

import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from metachron.errors import InputError
from metachron.files.stored import atomic, write_text
from metachron.pipeline.arguments import Arguments
from metachron.pipeline.fingerprints import SCRATCH, digest, workflow_root
from metachron.pipeline.loading import load_config, overlay
from metachron.pipeline.stage import by_hand

USAGE = """usage: metachron init [FILE]       write a commented config (default: config.yaml)
       metachron examples          copy the shipped configs to ./config, where the manual's commands expect them
       metachron run [ARGUMENTS]   run the workflow here, with Snakemake's arguments:
                                   [TARGET] [--cores N] [--configfile FILE] [--config KEY=VALUE] [--profile slurm]
       metachron stage STAGE ...   run one script by hand
       metachron --version

Without --configfile, `run` uses ./config.yaml if there is one. Without --cores it uses them all.
--verbose shows every job.
Targets: beat, friction, hydrodynamics, waves, basins, disorder, validation, pumping, infinite,
and on request only: reach, tissue, video, film, packing, noise, scan, animation.
With no target: the paper's figures, or those of the tissue or the video that the config names."""


def _init(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists already and was left as it is. Name another file: metachron init FILE.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes((workflow_root() / "config" / "config.yaml").read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Name a file in a folder that you can write to.") from None
    flag = "" if path == Path("config.yaml") else f" --configfile {path}"
    print(f"Wrote {path}. Edit it, then: metachron run{flag}")


def _copy_examples() -> None:
    """Files that are there already may have been edited, so they stay."""
    shipped = workflow_root() / "config"
    examples = [shipped / "paper.yaml", shipped / "test.yaml", *sorted((shipped / "examples").iterdir())]
    written = 0
    for example in examples:
        copy = Path("config") / example.relative_to(shipped)
        try:
            if not copy.exists():
                with atomic(copy) as scratch:
                    scratch.write_bytes(example.read_bytes())
                written += 1
            elif copy.read_bytes() != example.read_bytes():
                print(f"{copy} differs from the shipped file and was left as it is. Move it away for a new copy.")
        except OSError as error:
            raise InputError(f"{copy}: {error.strerror}. Change to an empty folder that you can write to.") from None
    print(f"Wrote {written} files to config/. Try: metachron run --configfile config/examples/paramecium-patch.yaml")


def _merged_copy(arguments: Arguments) -> str:
    """All that the files and entries set, as one file that Snakemake can read and that no one edits while jobs wait."""
    merged: dict[str, Any] = {}
    for layer in arguments.layers():
        load_config(layer)
        merged = overlay(merged, layer)
    text = yaml.safe_dump(merged)
    copy = (SCRATCH / f"{digest(text.encode())}.yaml").absolute()
    write_text(copy, text)
    return str(copy)


def snakemake_arguments(given: list[str]) -> list[str]:
    arguments, workflow = Arguments.split(given), workflow_root() / "workflow"
    if not arguments.files and Path("config.yaml").exists():
        arguments.files.append(Path("config.yaml"))
    words = arguments.others
    for index in range(1, len(words)):
        if words[index - 1 : index + 1] == ["--profile", "slurm"]:
            words[index] = str(workflow / "profiles" / "slurm")
    if not any(word.startswith(("--cores", "-c", "--jobs", "-j", "--profile")) for word in words):
        words = ["--cores", "all", *words]
    # Snakemake would take any folder here that is named `default` for the profile.
    ours = ["--workflow-profile", str(workflow / "profiles" / "default"), "--snakefile", str(workflow / "Snakefile")]
    return ["--configfile", _merged_copy(arguments), *ours, *words]


def _run(arguments: list[str]) -> None:
    command = [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)]
    if os.name == "nt":  # where exec returns to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)


def main() -> None:
    command, *rest = sys.argv[1:] or [""]
    try:
        if command == "stage":
            by_hand(rest)
        elif command in ("-h", "--help") or rest in (["-h"], ["--help"]):
            print(USAGE)
        elif command == "--version":
            print(version("metachron"))
        elif command == "init" and len(rest) < 2:
            _init(Path(*rest or ["config.yaml"]))
        elif command == "examples" and not rest:
            _copy_examples()
        elif command == "run":
            _run(rest)
        else:
            sys.exit(USAGE)
    except InputError as error:
        sys.exit(f"Error: {error}")
