"""Loaded into every Python process of a benchmarked run, to time its start, imports and compilation."""

import atexit
import importlib._bootstrap as bootstrap
import json
import os
import resource
import sys
import time
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

_booted = time.process_time()
_began, _overhead, _depth = time.perf_counter() - _booted, _booted, 0


def _counted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the function's time to the overhead, once however such calls nest."""

    @wraps(function)
    def timed(*args: Any, **keywords: Any) -> Any:
        global _overhead, _depth
        start, _depth = time.perf_counter(), _depth + 1
        try:
            return function(*args, **keywords)
        finally:
            _depth -= 1
            _overhead += (time.perf_counter() - start) * (_depth == 0)

    return timed


_load = _counted(bootstrap._find_and_load)


def _import(name: str, *args: Any) -> Any:
    module = _load(name, *args)
    if name == "numba.core.dispatcher":
        module.Dispatcher.compile = _counted(module.Dispatcher.compile)  # compiling, or loading from the cache
    return module


@atexit.register
def _record() -> None:
    record = {
        "script": Path(sys.argv[0]).stem,
        "seconds": time.perf_counter() - _began,
        "cpu": time.process_time(),
        "overhead": _overhead,
        "peak_gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6),
    }
    Path(os.environ["METACHRON_PROBE"], f"{os.getpid()}.json").write_text(json.dumps(record))


bootstrap._find_and_load = _import
