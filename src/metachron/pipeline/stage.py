"""Runs one script, for the workflow or by hand, and records what made its results."""

import argparse
import json
import os
import runpy
import sys
import time
import traceback
import warnings
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from threadpoolctl import threadpool_limits

from metachron.errors import InputError
from metachron.pipeline import fingerprints


class _Declared(SimpleNamespace):
    """The keys that a rule declared. A script can read no others, so it cannot depend on one unnoticed."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"The script reads the config key {name!r}. Add it to the settings of its rule.")


def _named(entries: list[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for name, _, path in (entry.partition("=") for entry in entries):
        files.setdefault(name, []).append(Path(path))
    return files


def _run_script(stage: str, config: Any, files: dict[str, list[Path]], item: str, identity: str) -> list[str]:
    """Gives the job's accounts of the user's files."""
    from metachron.pipeline.job import Job

    job = Job(config, files, item, identity)
    script = runpy.run_path(str(fingerprints.workflow_root() / "scripts" / f"{stage}.py"))
    script["main"](job)
    return job.accounts


def _code_used(stage: str) -> dict[str, str]:
    """The script, every module of ours that is loaded by now, and the data that lie beside those."""
    loaded = [Path(module.__file__ or "") for name, module in sys.modules.items() if name.split(".")[0] == "metachron"]
    names = {path.relative_to(fingerprints.PACKAGE.parent).as_posix() for path in loaded} | {f"scripts/{stage}.py"}
    names |= {name for name in fingerprints.sources() if name.split("/data/")[0] + "/sources.py" in names}
    return {name: fingerprints.of_code(name) for name in sorted(names)}


def _run_ordered(
    order: dict[str, Any], inputs: dict[str, list[Path]], outputs: dict[str, list[Path]], said: list[str]
) -> None:
    from metachron.pipeline.records import Record, fingerprinted, record_path

    start, folder = time.perf_counter(), order["folder"]
    code = fingerprints.of_library()
    data = fingerprints.of_user_data(order["files"])
    read = fingerprinted(folder, (path for paths in inputs.values() for path in paths))
    identity = fingerprints.digest(json.dumps([order, data, read, code]).encode())
    config = json.loads(json.dumps(order["settings"]), object_hook=lambda keys: _Declared(**keys))
    accounts = _run_script(order["stage"], config, inputs | outputs, order["item"], identity)
    made = fingerprinted(folder, (path for paths in outputs.values() for path in paths))
    seconds = round(time.perf_counter() - start, 1)
    used = _code_used(order["stage"])
    record = Record(order["keys"], order["settings"], data, used, read, made, said, seconds, order["files"], accounts)
    record.write(record_path(folder, order["job"]))


def _limit_threads(count: int) -> None:
    """Snakemake caps those of BLAS, but not numba's, and a warm job has loaded BLAS before that."""
    os.environ["NUMBA_NUM_THREADS"] = str(count)
    threadpool_limits(count)


def for_workflow() -> int:
    """Gives the exit status. Warnings and errors go to the terminal and the log; only a bug shows a traceback."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--threads", type=int)
    parser.add_argument("--log", type=Path)
    parser.add_argument("--inputs", nargs="+")
    parser.add_argument("--outputs", nargs="+")
    args, start = parser.parse_args(), time.perf_counter()
    _limit_threads(args.threads)
    inputs, said = _named(args.inputs), list[str]()
    inputs.pop("after", None)  # these only set the order of jobs
    order = json.loads(inputs.pop("settings")[0].read_text(encoding="utf-8"))
    with args.log.open("w", encoding="utf-8", buffering=1) as log:

        def warn(message: object, *_: object, **__: object) -> None:
            said.append(str(message))
            for stream in (sys.stderr, log):
                print(f"Warning: {message}", file=stream)

        print(json.dumps(sys.argv[1:]), json.dumps(order), sep="\n", file=log)
        warnings.showwarning = warn
        try:
            _run_ordered(order, inputs, _named(args.outputs), said)
        except Exception as error:
            message = f"Error: {error}" if isinstance(error, InputError) else traceback.format_exc()
            for stream in (sys.stderr, log):
                print(message, file=stream)
            return 1
        print(f"Done in {time.perf_counter() - start:.1f} s.", file=log)
    return 0


def by_hand(words: list[str]) -> None:
    """`metachron stage`. It leaves no record, so the workflow does not take its files for its own."""
    from metachron.pipeline.loading import load_config, read_config

    scripts = fingerprints.workflow_root() / "scripts"
    stages = sorted(path.relative_to(scripts).with_suffix("").as_posix() for path in scripts.glob("*/*.py"))
    parser = argparse.ArgumentParser("metachron stage", description="Run one script. Without files, list them.")
    parser.add_argument("stage", choices=stages, metavar="STAGE", help=", ".join(stages))
    parser.add_argument("files", nargs="*", metavar="NAME=PATH", help="inputs and outputs")
    parser.add_argument("--configfile", type=Path, help="overlays the default config")
    parser.add_argument("--item", default="", help="the chunk, size or figure to make")
    args = parser.parse_intermixed_args(words)
    if args.files:
        config = load_config(read_config(args.configfile) if args.configfile else {})
        for line in _run_script(args.stage, config, _named(args.files), args.item, str(time.time())):
            print(line)
    else:
        print(runpy.run_path(str(scripts / f"{args.stage}.py"))["__doc__"])
