"""The `metachron` command."""

import argparse
import os
import runpy
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from metachron.errors import InputError
from metachron.files.stored import atomic, write_text
from metachron.pipeline.arguments import Arguments
from metachron.pipeline.fingerprints import digest
from metachron.pipeline.job import Job
from metachron.pipeline.loading import load_config, overlay, read_config
from metachron.pipeline.places import SCRATCH, workflow_root

_EARLIER_NAMES = {  # of scripts, which users' own programs may still call
    "tissue/follow": "tissue/integrate",
    "tissue/halve": "tissue/smoothing_check",
    "tissue/vary": "tissue/variant",
    "tissue/lattice_check": "tissue/variant",
}
_RUN_HELP = """Runs the workflow in this folder. It takes Snakemake's arguments, such as
  metachron run [TARGET ...] [--cores N] [--configfile FILE] [--config KEY=VALUE] [--profile slurm]

Without --configfile it uses ./config.yaml if there is one, and without --cores all cores. --verbose shows every job.
Targets: fig1 to fig3, figS1 to figS4, beat, friction, hydrodynamics, waves, basins, disorder, validation, pumping,
infinite, and on request only: retrieve, reach, tissue, sphere, body, imposed, fields, feeding, locking,
experiments, video, film, packing, noise, scan, compare, animation.
With no target: the paper's figures, or those of the tissue, the body or the video that the config names."""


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
    configs = [path for path in sorted(shipped.glob("*.yaml")) if path.name != "config.yaml"]  # which `init` writes
    examples = [*configs, *sorted((shipped / "examples").iterdir())]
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
    text = yaml.safe_dump(merged, sort_keys=False)  # the first of the conditions is the reference
    copy = (SCRATCH / f"{digest(text.encode())}.yaml").absolute()
    write_text(copy, text)
    return str(copy)


def snakemake_arguments(given: list[str]) -> list[str]:
    is_checkout = Path("workflow", "Snakefile").exists() and Path("src", "metachron").is_dir()
    arguments, workflow = Arguments.split(given), (Path.cwd() if is_checkout else workflow_root()) / "workflow"
    if not arguments.files and Path("config.yaml").exists():
        arguments.files.append(Path("config.yaml"))
    words = arguments.with_value_replaced("--profile", "slurm", str(workflow / "profiles" / "slurm"))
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


def _by_hand(args: argparse.Namespace) -> None:
    """A script run by hand leaves no record, so the workflow does not take its files for its own."""
    script, files = workflow_root() / "scripts" / f"{args.stage}.py", dict[str, list[Path]]()
    if not args.files:
        print(runpy.run_path(str(script))["__doc__"])
        return
    for name, _, path in (entry.partition("=") for entry in args.files):
        files.setdefault(name, []).append(Path(path))
    config = load_config(read_config(args.configfile) if args.configfile else {})
    job = Job(config, files, args.item, identity=str(time.time()))
    runpy.run_path(str(script))["main"](job)
    for line in job.accounts:
        print(line)


def _parser() -> argparse.ArgumentParser:
    scripts, as_written = workflow_root() / "scripts", argparse.RawDescriptionHelpFormatter
    stages = sorted(path.relative_to(scripts).with_suffix("").as_posix() for path in scripts.glob("*/*.py"))
    parser = argparse.ArgumentParser(
        "metachron", allow_abbrev=False, epilog=f"metachron run: {_RUN_HELP}", formatter_class=as_written
    )
    parser.add_argument("--version", action="version", version=version("metachron"))
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented config")
    init.add_argument("file", nargs="?", type=Path, default=Path("config.yaml"))
    commands.add_parser("examples", help="copy the shipped configs to ./config, where the manual expects them")
    commands.add_parser(
        "run", help="run the workflow here", allow_abbrev=False, description=_RUN_HELP, formatter_class=as_written
    )
    stage = commands.add_parser("stage", help="run one script by hand; without files, list them")
    stage.add_argument(
        "stage",
        type=lambda name: _EARLIER_NAMES.get(name, name),
        choices=stages,
        metavar="STAGE",
        help=", ".join(stages),
    )
    stage.add_argument("files", nargs="*", metavar="NAME=PATH", help="inputs and outputs")
    stage.add_argument("--configfile", type=Path, help="overlays the default config")
    stage.add_argument("--item", default="", help="the chunk, size or figure to make")
    return parser


def main() -> None:
    parser = _parser()
    args, others = parser.parse_known_args()
    try:
        if args.command == "run":
            _run(sys.argv[2:])
        elif args.command == "stage" and not any(word.startswith("-") for word in others):
            args.files += others  # those that follow a flag
            _by_hand(args)
        elif others:
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        elif args.command == "init":
            _init(args.file)
        else:
            _copy_examples()
    except InputError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
