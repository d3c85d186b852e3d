"""Keeping the two pools of threads, numba's and that of BLAS, out of each other's way."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class _Limit:
    lock = threading.Lock()
    users = 0
    limiter: Any = None


@contextmanager
def serial_blas() -> Iterator[None]:
    """For loops that alternate matrix products with threaded kernels.

    The idle threads of each pool spin for a while and hold the cores that the other needs, which slows such a loop
    several times over.
    """
    with _Limit.lock:  # the limit is the whole process's, so the first thread in sets it and the last one out lifts it
        _Limit.users += 1
        if _Limit.users == 1:
            _Limit.limiter = _blas().limit(limits=1)
    try:
        yield
    finally:
        with _Limit.lock:
            _Limit.users -= 1
            if not _Limit.users:
                _Limit.limiter.restore_original_limits()
