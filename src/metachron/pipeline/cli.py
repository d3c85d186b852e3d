"""The `metachron` command."""

import os
import sys
from importlib.metadata import version
from pathlib import Path

from metachron.errors import InputError
from metachron.pipeline.sources import fingerprint, workflow_root

USAGE = """usage: metachron init [FILE]       write a commented config (default: config.yaml)
       metachron run [ARGUMENTS]   run the workflow here, with Snakemake's arguments:
                                   [TARGET] [--cores N] [--configfile FILE] [--config KEY=VALUE] [--profile slurm]
       metachron --version

Without --configfile, `run` uses ./config.yaml if there is one. Without --cores it uses them all.
Targets: beat, friction, hydrodynamics, waves, basins, disorder, validation, pumping, infinite,
and on request only: noise, scan, animation. With no target, every figure but those three."""

_CONFIG_FLAGS = ("--configfile", "--configfiles")


def _init(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists already and was left as it is. Name another file: metachron init FILE.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes((workflow_root() / "config" / "config.yaml").read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Name a file in a folder that you can write to.") from None
    print(f"Wrote {path}. Edit it, then: metachron run" + f" --configfile {path}" * (path != Path("config.yaml")))


def _plain_copy(path: Path) -> str:
    """The config as JSON. Snakemake's own reader takes only UTF-8, and answers a typing error with a traceback."""
    import json

    from metachron.files import write_text
    from metachron.pipeline.loading import load_config, read_config

    content = read_config(path)
    load_config(content)
    copy = Path(".snakemake", "configs", f"{fingerprint([path])}.json").absolute()
    write_text(copy, json.dumps(content, default=str))
    return str(copy)


def snakemake_arguments(given: list[str]) -> list[str]:
    words = [part for word in given for part in (word.split("=", 1) if word.startswith("--") else [word])]
    snakefile = ["--snakefile", str(workflow_root() / "workflow" / "Snakefile")]
    if not set(words) & set(_CONFIG_FLAGS) and Path("config.yaml").exists():
        words = ["--configfile", "config.yaml", *snakefile, *words]
    else:
        words = [*snakefile, *words]
    if not any(word.startswith(("--cores", "-c", "--jobs", "-j", "--profile")) for word in words):
        words = ["--cores", "all", *words]
    arguments, flag = [], ""
    for word in words:
        if word.startswith("-"):
            flag = word
        elif flag in _CONFIG_FLAGS:
            word = _plain_copy(Path(word))
        elif flag == "--profile" and word == "slurm":
            word = str(workflow_root() / "workflow" / "profiles" / "slurm")
        arguments.append(word)
    return arguments


def main() -> None:
    command, *rest = sys.argv[1:] or [""]
    try:
        if command in ("-h", "--help") or rest in (["-h"], ["--help"]):
            print(USAGE)
        elif command == "--version":
            print(version("metachron"))
        elif command == "init" and len(rest) < 2:
            _init(Path(*rest or ["config.yaml"]))
        elif command == "run":
            os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_arguments(rest)])
        else:
            sys.exit(USAGE)
    except InputError as error:
        sys.exit(f"Error: {error}")
