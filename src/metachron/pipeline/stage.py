"""Runs one script for the workflow, and records what made its results.

Only the standard library is imported at the top, so that Ctrl-C and the number of threads are dealt with first.
"""

import argparse
import gc
import json
import os
import platform
import re
import runpy
import signal
import sys
import time
import traceback
import warnings
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from metachron.errors import InputError, ScaleWarning

# These keep the books, and cannot change a result.
_BOOKKEEPING = {f"metachron/pipeline/{name}.py" for name in ("fingerprints", "records", "places")}


class _Declared(SimpleNamespace):
    """The keys that a rule declared. A script can read no others, so it cannot depend on one unnoticed."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"The script reads the config key {name!r}. Add it to the settings of its rule.")


def _code_used(stage: str, sources: list[str]) -> list[str]:
    """The script, every module of ours that is loaded by now, and the data that lie beside those."""
    modules = [name.replace(".", "/") for name in sys.modules if name.split(".")[0] == "metachron"]
    names = {f"{module}{ending}" for module in modules for ending in (".py", "/__init__.py")} | {f"scripts/{stage}.py"}
    names |= {name for name in sources if name.split("/data/")[0] + "/sources.py" in names}
    return [name for name in sources if name in names - _BOOKKEEPING]


def _versions() -> dict[str, str]:
    """Of Python, of Metachron, and of the libraries that it requires."""
    required = [line for line in metadata.requires("metachron") or [] if "extra ==" not in line]
    found = {"python": platform.python_version(), "platform": platform.platform()}
    for name in ["metachron", *(re.split(r"[^\w.-]", line)[0] for line in required)]:
        with suppress(metadata.PackageNotFoundError):  # not all of them exist on every machine
            found[name] = metadata.version(name)
    return found


def _run(spec_file: Path, messages: list[str]) -> None:
    from metachron.pipeline.fingerprints import Code, digest
    from metachron.pipeline.job import Job
    from metachron.pipeline.records import JobSpec, record_before

    start, spec = time.perf_counter(), JobSpec(**json.loads(spec_file.read_text(encoding="utf-8")))
    code, record = Code(Path(spec.scripts)), record_before(spec)
    identity = digest(
        json.dumps([spec.stage, spec.item, spec.settings, record.data, record.inputs, code.of_all()]).encode()
    )
    config = json.loads(json.dumps(spec.settings), object_hook=lambda keys: _Declared(**keys))
    files = {name: list(map(Path, paths)) for name, paths in (spec.inputs | spec.outputs).items()}
    job = Job(config, files, spec.item, identity)
    runpy.run_path(str(Path(spec.scripts, f"{spec.stage}.py")))["main"](job)
    replace(
        record,
        code={name: code.of(name) for name in _code_used(spec.stage, list(code.sources))},
        outputs=spec.fingerprinted(spec.outputs),
        warnings=messages,
        accounts=job.accounts,
        seconds=round(time.perf_counter() - start, 1),
        versions=_versions(),
        library=code.of_all(),
    ).write(spec.record_path)


def main() -> int:
    """Gives the exit status. Warnings and errors go to the terminal and the log; only a bug shows a traceback."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # ends a compiled kernel too, and without a traceback
    gc.set_threshold(100_000)  # the collector would spend a fifth of the time of the imports on objects that stay
    parser = argparse.ArgumentParser()
    parser.add_argument("spec", type=Path)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--log", type=Path)
    args, start, messages = parser.parse_args(), time.perf_counter(), list[str]()
    os.environ["NUMBA_NUM_THREADS"] = str(args.threads)  # Snakemake caps only those of BLAS and OpenMP
    with args.log.open("w", encoding="utf-8", buffering=1) as log:

        def warn(message: object, *_: object, **__: object) -> None:
            messages.append(str(message))
            for stream in (sys.stderr, log):
                print(f"Warning: {message}", file=stream)

        print(args.spec.read_text(encoding="utf-8"), file=log)
        warnings.showwarning = warn
        warnings.simplefilter("ignore", ScaleWarning)  # the plan says these, and knows whether the config set the value
        try:
            _run(args.spec, messages)
        except Exception as error:
            message = f"Error: {error}" if isinstance(error, InputError) else traceback.format_exc()
            for stream in (sys.stderr, log):
                print(message, file=stream)
            if isinstance(error, InputError) and error.__cause__:  # what a library made of a damaged file
                traceback.print_exception(error.__cause__, file=log)
            return 1
        print(f"Done in {time.perf_counter() - start:.1f} s.", file=log)
    gc.freeze()  # so that Python does not search everything for garbage as it exits
    return 0


if __name__ == "__main__":
    sys.exit(main())
