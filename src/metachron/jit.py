"""Numba compilation with a cache that is safe to share."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba


@cache
def _digest(folder: Path) -> str:
    sources = [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    return hashlib.sha256(b"".join(text for text in sources if b"numba" in text or b".jit " in text)).hexdigest()[:10]


def compiled(function: Callable[..., Any], variant: str = "", **options: Any) -> Any:
    """Compile an entry point and cache it on disk.

    Numba only watches the function's own file, and jobs that add different variants to one cache index can
    overwrite each other. So the cache is named after the variant and all compiled sources in the same folder.
    """
    function.__qualname__ = f"{function.__name__}_{variant}_{_digest(Path(inspect.getfile(function)).parent)}"
    return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into its callers. It may not allocate, which spares its arrays the reference counting.

    Sums may be reordered, so that loops over them can be vectorised.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, error_model="numpy", fastmath={"contract", "reassoc"}, **options)(function)
