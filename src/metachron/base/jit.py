"""Numba compilation with a cache that is safe to share."""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.codegen import get_host_cpu_features

from metachron.base.ensembles import ThreadedKernel

_PACKAGE = Path(__file__).parents[1]
# A module of ours, and the names that are taken from it, which may be modules too.
_IMPORT = re.compile(r"^ *(?:from|import) metachron((?:\.\w+)*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def _imported(file: Path) -> list[Path]:
    found = []
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        folder = _PACKAGE.joinpath(*module.split("."))
        found += [folder.with_suffix(".py"), folder / "__init__.py"]
        found += [folder / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [path for path in found if path.is_file()]


def sources_behind(file: Path) -> list[Path]:
    """The file and all of ours that it imports, directly or not. Numba may freeze any constant or helper of theirs."""
    found = [file]
    for known in found:
        found += [path for path in dict.fromkeys(_imported(known)) if path not in found]
    return sorted(found)


@cache
def _sources(file: Path) -> bytes:
    return b"".join(path.read_bytes() for path in sources_behind(file))


def _target() -> tuple[Any, ...]:
    """The processor that code is compiled for, and numba's settings that change the code."""
    settings = vars(numba.config)
    processor = settings["CPU_NAME"] or llvm.get_host_cpu_name(), settings["CPU_FEATURES"] or get_host_cpu_features()
    switches = [settings.get(name) for name in ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "BOUNDSCHECK", "ENABLE_AVX")]
    return *processor, *switches, numba.__version__, llvm.llvm_version_info


def compiled(function: Callable[..., Any], variant: str = "", **options: Any) -> Any:
    """Compile an entry point and cache it on disk.

    Numba only watches the function's own file, and writes one index for all variants and processors without a lock.
    So the cache is named after the variant, the processor, the options and every source that it can draw on.
    """
    target = _target()
    build = repr((target, sorted(options.items()))).encode() + _sources(Path(inspect.getfile(function)))
    function.__qualname__ = f"{function.__name__}_{variant}_{target[0]}_{hashlib.sha256(build).hexdigest()[:10]}"
    return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into its callers. It may not allocate, which spares its arrays the reference counting.

    Sums may be reordered, so that loops over them can be vectorised.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, error_model="numpy", fastmath={"contract", "reassoc"}, **options)(function)


def called(function: Callable[..., Any]) -> Any:
    """Like `inlined`, for a long helper with several callers, whose copies would take long to compile."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", fastmath={"contract", "reassoc"}, **options)(function)


PARTS = 8  # of threaded work. It is fixed, so that sums do not depend on the number of threads.


def threaded(function: Callable[..., Any], variant: str = "") -> Any:
    """`compiled`, with its `prange` loops, and nothing else, spread over the threads. Only Python may call it."""
    serial = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    only_loops = dict.fromkeys(["comprehension", "reduction", "inplace_binop", "setitem", "numpy", "stencil"], False)
    parallel = compiled(function, variant, parallel=only_loops | {"prange": True, "fusion": False})
    return ThreadedKernel(parallel, cache(lambda: compiled(serial, variant)))


@inlined
def share_of(part: int, count: int) -> range:
    """The numbers, of `count`, that one of the PARTS deals with."""
    return range(count * numba.intp(part) // PARTS, count * numba.intp(part + 1) // PARTS)
